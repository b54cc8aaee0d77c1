//! What each address does. None of them takes a path.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::guard::secret;
use super::refusal::{Ground, Verdict, invalid};
use super::{Session, assets};

const HTML: &str = "text/html; charset=utf-8";

/// A request that has passed the guard.
pub struct Call<'a> {
    pub method: &'a str,
    pub path: &'a str,
    /// That of the state which the page shows.
    pub revision: Option<u64>,
    /// What an uploaded file is called, for showing.
    pub name: &'a str,
    pub body: Vec<u8>,
}

pub struct Reply {
    pub kind: &'static str,
    pub bytes: Vec<u8>,
    /// Lets the page's own style element through the content security policy.
    pub style_nonce: Option<String>,
}

impl Reply {
    pub fn new(kind: &'static str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { kind, bytes: bytes.into(), style_nonce: None }
    }

    pub fn json(value: &Value) -> Self {
        Self::new("application/json", serde_json::to_vec(value).unwrap_or_default())
    }

    fn self_contained(page: &str) -> Self {
        let nonce = secret();
        let page = page.replacen("<style>", &format!("<style nonce=\"{nonce}\">"), 1);
        Self { style_nonce: Some(nonce), ..Self::new(HTML, page) }
    }
}

pub fn answer(session: &mut Session, call: Call) -> Verdict<Reply> {
    session.catch_up();
    Ok(match (call.method, call.path) {
        ("GET", "/") => Reply::new(HTML, assets::PAGE),
        ("GET", "/print") => Reply::self_contained(&session.desk()?.page()?),
        ("GET", "/api/state") => Reply::json(&session.state()),
        ("GET", "/api/progress") => Reply::json(&session.progress()),
        ("GET", "/api/workbook") => Reply::new("application/octet-stream", session.desk()?.copy()?),
        ("GET", "/api/calendars") => Reply::new("application/zip", session.desk()?.calendars()?),
        ("POST", "/api/stop") => {
            session.stop();
            Reply::json(&session.state())
        }
        ("POST", path) if path.starts_with("/api/") => {
            session.change(call.revision, |session| change(session, call))?;
            Reply::json(&session.state())
        }
        _ => return Err(Ground::Missing.because("There is no such page.")),
    })
}

fn change(session: &mut Session, call: Call) -> Verdict<()> {
    match &call.path["/api/".len()..] {
        "example" => session.open_example(read(&call.body)?),
        "upload" => session.open_upload(call.name, call.body),
        "close" => session.close(),
        "compare" => session.contest()?.start(),
        "edit" => session.desk()?.edit(&read(&call.body)?),
        "undo" => session.desk()?.undo(),
        "redo" => session.desk()?.redo(),
        "ask" => session.desk()?.ask(read(&call.body)?),
        "accept" => session.desk()?.accept(),
        "discard" => session.desk().map(|desk| desk.discard()),
        "save" => session.desk()?.save(false),
        "overwrite" => session.desk()?.save(true),
        "reread" => session.desk()?.reread(),
        _ => Err(Ground::Missing.because("There is no such action.")),
    }
}

fn read<T: DeserializeOwned>(body: &[u8]) -> Verdict<T> {
    serde_json::from_slice(body).map_err(|cause| invalid(format_args!("The request cannot be read: {cause}")))
}
