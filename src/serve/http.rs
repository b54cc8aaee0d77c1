//! The socket, and what every request and reply goes through.

use std::collections::HashMap;
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oxhttp::model::{Body, Request, Response};
use serde_json::json;

use super::guard::{Guard, secret};
use super::refusal::Verdict;
use super::routes::{self, Call, Reply};
use super::{Session, assets};
use crate::error::{Error, Result};
use crate::formats::files;

/// Nothing inline, nothing from elsewhere, and no text that becomes markup.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

/// It answers on threads of its own. Dropping it ends the session.
pub struct Server(Arc<Shared>);

struct Shared {
    guard: Guard,
    session: Mutex<Session>,
}

impl Server {
    pub fn start(session: Session, port: u16) -> Result<Self> {
        let refused = |cause| Error::input(format_args!("cannot listen on port {port}: {cause}"));
        // The HTTP library does not tell which port it was given, so a free one is found first.
        let free = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).and_then(|probe| probe.local_addr());
        let address = free.map_err(refused)?;
        let guard = Guard { port: address.port(), token: secret() };
        let server = Self(Arc::new(Shared { guard, session: Mutex::new(session) }));
        let shared = server.0.clone();
        oxhttp::Server::new(move |request| shared.respond(request)).bind(address).spawn().map_err(refused)?;
        Ok(server)
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.0.guard.port, self.0.guard.token)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.session().end();
    }
}

impl Shared {
    /// An edit takes effect in one step at its end, so a request that panicked has left the session whole.
    fn session(&self) -> MutexGuard<'_, Session> {
        self.session.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn respond(&self, request: &mut Request<Body>) -> Response<Body> {
        let (status, reply) = match self.answer(request) {
            Ok(reply) => (200, reply),
            Err(refusal) if request.uri().path().starts_with("/api/") => {
                (refusal.ground.status(), Reply::json(&json!(refusal)))
            }
            Err(refusal) => {
                (refusal.ground.status(), Reply::new("text/plain; charset=utf-8", refusal.message))
            }
        };
        let policy = match &reply.style_nonce {
            Some(nonce) => POLICY.replace("style-src 'self'", &format!("style-src 'nonce-{nonce}'")),
            None => POLICY.into(),
        };
        Response::builder()
            .status(status)
            .header("content-type", reply.kind)
            .header("content-security-policy", policy)
            .header("x-content-type-options", "nosniff")
            .header("cross-origin-resource-policy", "same-origin")
            .header("cross-origin-opener-policy", "same-origin")
            .header("referrer-policy", "same-origin")
            .header("cache-control", "no-store")
            .body(reply.bytes.into())
            .expect("the headers are plain ASCII")
    }

    fn answer(&self, request: &mut Request<Body>) -> Verdict<Reply> {
        self.guard.check_sender(request.headers())?;
        let (method, uri) = (request.method().clone(), request.uri().clone());
        // The scripts and styles are the same for every ward.
        if let Some((kind, text)) = assets::find(uri.path()).filter(|_| method == "GET") {
            return Ok(Reply::new(kind, text));
        }
        let query: HashMap<_, _> =
            form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes()).collect();
        let word = |key: &str| query.get(key).map_or("", |word| word);
        self.guard.check_token(word("token"))?;
        let body = files::read_from(Path::new("The file"), request.body_mut())?;
        let (method, path, revision) = (method.as_str(), uri.path(), word("revision").parse().ok());
        routes::answer(&mut self.session(), Call { method, path, revision, name: word("name"), body })
    }
}
