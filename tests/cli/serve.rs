//! Who the browser's server lets in, and what it keeps on disk. The pages are tested in `tests/browser`.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::*;

/// Dropping it kills the program, which gets no chance to tidy up.
struct Served {
    child: Child,
    port: u16,
    token: String,
}

struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Served {
    fn start(desk: &Desk, words: &str) -> Self {
        let line = format!("serve {words} --no-open --json --iterations 2");
        let mut child = desk.command(WARDPLAN, &line).stdout(Stdio::piped()).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let printed: Value = serde_json::from_str(&line).unwrap();
        let url = printed["url"].as_str().unwrap().strip_prefix("http://127.0.0.1:").unwrap();
        let (port, token) = url.split_once("/?token=").unwrap();
        Self { child, port: port.parse().unwrap(), token: token.into() }
    }

    fn host(&self) -> String {
        format!("Host: 127.0.0.1:{}", self.port)
    }

    fn send(&self, line: &str, headers: &str, body: &[u8]) -> Response {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        let length = body.len();
        write!(
            stream,
            "{line} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n"
        )
        .unwrap();
        stream.write_all(body).unwrap();
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Response { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    fn get(&self, path: &str) -> Response {
        self.send(&format!("GET {path}?token={}", self.token), &self.host(), b"")
    }

    fn state(&self) -> Value {
        serde_json::from_str(&self.get("/api/state").body).unwrap()
    }

    /// `query` goes on from the token and the revision.
    fn post(&self, action: &str, query: &str, body: &[u8]) -> Response {
        let revision = &self.state()["revision"];
        let line = format!("POST /api/{action}?token={}&revision={revision}{query}", self.token);
        self.send(&line, &self.host(), body)
    }

    #[track_caller]
    fn act(&self, action: &str, body: Value) -> Value {
        let response = self.post(action, "", body.to_string().as_bytes());
        assert_eq!(response.status, 200, "{}", response.body);
        serde_json::from_str(&response.body).unwrap()
    }

    /// The first person's first day.
    fn first_cell(&self) -> Value {
        self.state()["ward"]["board"]["cells"][0][0]["text"].clone()
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

fn typing(text: &str) -> Value {
    json!({"do": "type", "entries": [{"cell": {"person": 0, "date": "2027-01-01"}, "text": text}]})
}

#[test]
fn nothing_of_the_ward_is_shown_or_changed_without_the_token() {
    let desk = Desk::with_template();
    let (served, other) = (Served::start(&desk, "ward"), Served::start(&desk, ""));
    assert!(served.token.len() == 32 && served.token != other.token);
    for token in ["", &served.token[..31], &format!("{}0", served.token), &other.token] {
        for path in ["/", "/print", "/api/state", "/api/progress", "/api/workbook", "/api/calendars"] {
            let response = served.send(&format!("GET {path}?token={token}"), &served.host(), b"");
            assert!(response.status == 403 && !response.body.contains("Amara"), "{path}");
        }
        let line = format!("POST /api/edit?token={token}&revision=0");
        assert_eq!(served.send(&line, &served.host(), typing("N").to_string().as_bytes()).status, 403);
    }
    assert_eq!(served.first_cell(), "");
    assert!(served.get("/print").body.contains("Amara"));
}

#[test]
fn a_foreign_host_or_origin_is_refused_even_with_the_token() {
    let desk = Desk::with_template();
    let served = Served::start(&desk, "ward");
    let (port, host) = (served.port, served.host());
    let status = |headers: String| {
        let line = format!("POST /api/edit?token={}&revision=0", served.token);
        served.send(&line, &headers, typing("N").to_string().as_bytes()).status
    };
    assert_eq!(status(format!("Host: ward.example:{port}")), 403);
    assert_eq!(status(format!("Host: 127.0.0.1.ward.example:{port}")), 403);
    assert_eq!(status("Host: 127.0.0.1".into()), 403);
    for origin in ["http://ward.example", "null", "http://127.0.0.1", &format!("https://127.0.0.1:{port}")] {
        assert_eq!(status(format!("{host}\r\nOrigin: {origin}")), 403, "{origin}");
    }
    assert_eq!(served.first_cell(), "");
    assert_eq!(status(format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}")), 200);
    assert_eq!(served.first_cell(), "N");
}

#[test]
#[cfg(target_os = "linux")]
fn it_listens_on_the_loopback_address_alone() {
    let desk = Desk::new();
    let served = Served::start(&desk, "");
    let (table, port) = (fs::read_to_string("/proc/net/tcp").unwrap(), format!(":{:04X}", served.port));
    let sockets = table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    let listening = sockets.filter(|socket| socket[1].ends_with(&port) && socket[3] == "0A");
    assert_eq!(listening.map(|socket| socket[1]).collect::<Vec<_>>(), [format!("0100007F{port}")]);
}

#[test]
fn every_reply_has_a_strict_policy_and_no_address_leads_to_a_file() {
    let desk = Desk::with_template();
    let served = Served::start(&desk, "ward");
    for path in ["/", "/print", "/assets/main.js", "/api/state", "/nowhere"] {
        let head = served.get(path).head;
        assert!(
            head.contains("default-src 'none'; script-src 'self';") && !head.contains("unsafe"),
            "{head}"
        );
        assert!(head.contains("frame-ancestors 'none'") && head.contains("nosniff"), "{head}");
    }
    for path in ["/sce.txt", "/ward/Staff.csv", "/assets/../sce.txt", "/assets/%2e%2e/sce.txt"] {
        assert_eq!(served.get(path).status, 404, "{path}");
    }
}

#[test]
fn an_upload_has_the_readers_limits_and_its_name_is_no_path() {
    let desk = Desk::new();
    desk.run("template ward.xlsx --start 2027-01-01").ends(0);
    fs::create_dir(desk.path("inner")).unwrap();
    let (served, workbook) = (Served::start(&desk, ""), fs::read(desk.path("ward.xlsx")).unwrap());
    let large = served.post("upload", "&name=large.xlsx", &vec![b' '; (16 << 20) + 1]);
    assert!(large.status == 400 && large.body.contains("larger than the limit of 16 MB"));
    let cut = served.post("upload", "&name=cut.xlsx", &workbook[..workbook.len() / 2]);
    assert!(cut.status == 400 && cut.body.contains("cut.xlsx"), "{}", cut.body);

    assert_eq!(served.post("upload", "&name=inner/mine.xlsx", &workbook).status, 200);
    served.act("edit", typing("N"));
    assert_eq!(served.act("save", json!({}))["ward"]["file"], "mine.xlsx");
    assert!(!desk.has("inner/mine.xlsx") && !desk.has("mine.xlsx"));
}

#[test]
fn a_request_for_what_is_not_there_is_refused_and_changes_nothing() {
    let desk = Desk::with_template();
    let served = Served::start(&desk, "ward");
    let (nobody, never) =
        (json!({"person": 99, "date": "2027-01-01"}), json!({"person": 0, "date": "1999-01-01"}));
    for edit in [
        json!({"do": "type", "entries": [{"cell": nobody, "text": "N"}]}),
        json!({"do": "type", "entries": [{"cell": never, "text": "N"}]}),
        json!({"do": "lock", "cells": [nobody], "is_locked": true}),
        json!({"do": "enter", "spot": {"sheet": "staff", "row": 99, "field": "name"}, "text": "x"}),
        json!({"do": "enter", "spot": {"sheet": "staff", "row": 0, "field": "age"}, "text": "x"}),
        json!({"do": "remove_row", "sheet": "settings", "row": 0}),
        json!({"do": "remove_row", "sheet": "roster", "row": 99}),
        json!({"do": "add_row", "sheet": "rules"}),
        typing("no such code"),
        json!([]),
    ] {
        assert_eq!(served.post("edit", "", edit.to_string().as_bytes()).status, 400, "{edit}");
    }
    assert_eq!(served.state()["revision"], 0);
}

#[test]
fn a_port_that_is_taken_or_a_missing_file_is_an_error() {
    let (desk, taken) = (Desk::new(), TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap());
    let port = taken.local_addr().unwrap().port();
    desk.run(&format!("serve --no-open --port {port}"))
        .ends(2)
        .says(&format!("cannot listen on port {port}"));
    desk.run("serve none.xlsx --no-open").ends(2).says("none.xlsx");
    assert!(!desk.has(".wardplan"));
}

#[test]
fn two_servers_on_one_file_keep_a_draft_each() {
    let desk = Desk::with_template();
    let start = || [(); 2].map(|()| Served::start(&desk, "ward"));
    for (served, code) in start().iter().zip(["E", "N"]) {
        served.act("edit", typing(code));
    }
    assert_eq!(start().map(|served| served.first_cell()), ["E", "N"]);
}

#[test]
fn a_draft_does_not_overwrite_a_file_that_changed_while_no_server_ran() {
    let desk = Desk::with_template();
    Served::start(&desk, "ward").act("edit", typing("N"));
    desk.append("ward/Staff.csv", "Zoe,Full time\n");
    let served = Served::start(&desk, "ward");
    assert_eq!(served.first_cell(), "N");
    assert!(served.state()["ward"]["news"].to_string().contains("has changed since then"));
    assert_eq!(served.post("save", "", b"").status, 409);
    assert!(desk.read("ward/Staff.csv").contains("Zoe"));
}

fn desk_with_draft() -> Desk {
    let desk = Desk::new();
    fs::create_dir(desk.path(".wardplan")).unwrap();
    fs::copy(root().join("tests/stored/v1/draft.json"), desk.path(".wardplan/start page.1.json")).unwrap();
    desk
}

#[test]
fn a_draft_of_version_1_opens_with_its_cells_locks_and_mistakes() {
    let desk = desk_with_draft();
    let served = Served::start(&desk, "");
    let ward = &served.state()["ward"];
    assert_eq!(ward["board"]["cells"][0][0], json!({"text": "N", "look": "unread", "is_locked": true}));
    assert_eq!(ward["slips"][0]["link"], json!({"sheet": "staff", "row": 1, "field": "fte"}));
    assert!(ward["slips"][0]["message"].as_str().unwrap().contains("`most`"));

    let mended = served.act("edit", json!({"do": "enter", "spot": ward["slips"][0]["link"], "text": "80%"}));
    assert_eq!(mended["ward"]["board"]["cells"][0][0]["look"], "night");
    let draft = |text: &str| serde_json::from_str::<Value>(text).unwrap()["form"]["tables"].clone();
    let mut stored = draft(&fs::read_to_string(root().join("tests/stored/v1/draft.json")).unwrap());
    stored["staff"][1]["fte"] = 0.8.into();
    assert_eq!(draft(&desk.read(".wardplan/start page.1.json")), stored);
}

#[test]
fn a_damaged_or_later_draft_is_left_alone() {
    for (from, to) in [("\"version\":1", "\"version\":2"), ("\"form\":{", "\"form\":")] {
        let desk = desk_with_draft();
        desk.edit(".wardplan/start page.1.json", from, to);
        let (before, served) = (desk.read(".wardplan/start page.1.json"), Served::start(&desk, ""));
        assert!(served.state()["warning"].as_str().unwrap().contains("An earlier draft was left alone"));
        served.act("example", json!({"example": "plain", "start": "2027-01-01", "people": 8}));
        served.act("edit", typing("E"));
        assert_eq!(desk.read(".wardplan/start page.1.json"), before);
    }
}
