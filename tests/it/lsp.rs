//! `catalyst lsp`, over its real protocol.

use std::io::{BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::{Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use crate::samples::{CLIENT, COPY, HEAD, HEAD_NEEDS_AN_ITEM, LOSSY_COPY, WITH_HELPER};
use crate::support::Project;

struct Editor {
    project: Project,
    server: Child,
    replies: Receiver<Message>,
    count: i32,
}

impl Editor {
    fn start(files: &[(&str, &str)]) -> Self {
        let project = Project::new(files);
        let mut command = project.command(&["lsp"]);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, replies) = mpsc::channel();
        std::thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut output) {
                let _ = sender.send(message);
            }
        });
        let mut editor = Self { project, server, replies, count: 0 };
        let answer = editor.ask("initialize", json!({ "capabilities": {} })).result.unwrap();
        assert_eq!(answer["capabilities"]["hoverProvider"], true);
        editor.tell("initialized", json!({}));
        editor
    }

    fn uri(&self, file: &str) -> String {
        format!("file://{}", self.project.path(file).display()).replace(' ', "%20")
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.into(), params).into());
    }

    fn wait<T>(&self, mut pick: impl FnMut(Message) -> Option<T>) -> T {
        let next = || self.replies.recv_timeout(Duration::from_secs(120)).ok();
        std::iter::from_fn(next).find_map(&mut pick).expect("the server did not answer")
    }

    fn ask(&mut self, method: &str, params: Value) -> Response {
        self.count += 1;
        let id = RequestId::from(self.count);
        self.send(Request::new(id.clone(), method.into(), params).into());
        self.wait(|message| match message {
            Message::Response(response) if response.id == id => Some(response),
            _ => None,
        })
    }

    fn open(&mut self, file: &str, text: &str) -> Value {
        let document = json!({ "uri": self.uri(file), "version": 1, "text": text });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics(file)
    }

    fn change(&mut self, file: &str, text: &str) -> Value {
        let document = json!({ "uri": self.uri(file), "version": 2 });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.tell("textDocument/didChange", params);
        self.diagnostics(file)
    }

    fn diagnostics(&self, file: &str) -> Value {
        self.wait(|message| match message {
            Message::Notification(note) if note.params["uri"] == self.uri(file) => {
                Some(note.params["diagnostics"].clone())
            }
            _ => None,
        })
    }

    fn hover(&mut self, file: &str, line: u32, character: u32) -> String {
        let position = json!({ "line": line, "character": character });
        let params = json!({ "textDocument": { "uri": self.uri(file) }, "position": position });
        let result = self.ask("textDocument/hover", params).result.unwrap_or_default();
        result["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

#[test]
fn diagnostics_follow_the_unsaved_text() {
    let mut editor = Editor::start(&[]);
    assert_eq!(editor.open("new.ml", COPY), json!([]));
    assert_eq!(editor.change("new.ml", "let rec copy =")[0]["code"], "syntax");

    let text = LOSSY_COPY.replace("let rec", "(* 🐫 *) let rec").replace('\n', "\r\n");
    let error = &editor.change("new.ml", &text)[0];
    assert_eq!(error["code"], "postcondition");
    assert_eq!(error["range"]["start"], json!({ "line": 1, "character": 55 }));

    editor
        .tell("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("new.ml") } }));
    assert_eq!(editor.diagnostics("new.ml"), json!([]));
}

#[test]
fn editing_a_spec_checks_the_open_callers() {
    let mut editor = Editor::start(&[("store.ml", HEAD), ("store.spec", ""), ("main.ml", CLIENT)]);
    assert_eq!(editor.open("main.ml", CLIENT), json!([]));
    assert_eq!(editor.open("store.spec", HEAD_NEEDS_AN_ITEM), json!([]));
    assert_eq!(editor.diagnostics("main.ml")[0]["code"], "precondition");
    assert!(editor.hover("main.ml", 1, 20).contains("{l | Rmem(l) <> {}}"));
}

#[test]
fn hover_shows_written_and_inferred_specs() {
    let mut editor = Editor::start(&[]);
    editor.open("a.ml", WITH_HELPER);
    assert_eq!(editor.hover("a.ml", 3, 5), "```\nrev : l -> {v | Rmem(v) = Rmem(l)}\n```");
    for (line, character) in [(0, 8), (3, 13)] {
        let hover = editor.hover("a.ml", line, character);
        assert!(hover.contains("go : ") && hover.ends_with("Inferred."), "{hover}");
    }
    assert_eq!(editor.hover("a.ml", 1, 0), "");
    assert_eq!(editor.hover("a.ml", 99, 99), "");
    assert_eq!(editor.hover("closed.ml", 0, 0), "");
}

#[test]
fn an_m_file_has_diagnostics_and_shows_a_value_of_a_type() {
    let mut editor = Editor::start(&[]);
    assert_eq!(editor.open("shop.m", crate::m::GOOD), json!([]));
    for (line, character) in [(1, 10), (2, 15)] {
        assert!(editor.hover("shop.m", line, character).ends_with("For example: `1`"));
    }
    assert_eq!(editor.change("shop.m", &crate::m::bad())[0]["code"], "postcondition");
}

#[test]
fn odd_messages_are_survived_and_the_session_ends_cleanly() {
    let mut editor = Editor::start(&[]);
    editor.tell("textDocument/didOpen", json!({ "textDocument": 7 }));
    assert!(editor.ask("textDocument/rename", json!({})).error.is_some());
    assert!(editor.ask("textDocument/hover", json!([])).error.is_none());
    assert!(editor.ask("shutdown", Value::Null).error.is_none());
    editor.tell("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));

    let mut editor = Editor::start(&[]);
    drop(editor.server.stdin.take());
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

/// The replies to these bytes, which come between the start and the end of a session that must
/// end well. Each is its id and its error code, if it has one.
fn replies_to(input: &[u8]) -> Vec<Value> {
    let start = frame(br#"{"id":"start","method":"initialize","params":{}}"#);
    let end = [frame(br#"{"id":"end","method":"shutdown"}"#), frame(br#"{"method":"exit"}"#)];
    let project = Project::new(&[]);
    project.write("input", [&start, input, &end.concat()].concat());
    let run = project.shell("catalyst lsp < input");
    assert_eq!(run.exit, Some(0), "{run:#?}");
    let frames = run.stdout.split("Content-Length: ").skip(1);
    let reply = |frame: &str| {
        let reply: Value = serde_json::from_str(frame.split_once("\r\n\r\n").unwrap().1).unwrap();
        json!([reply.as_object().unwrap()["id"], reply["error"]["code"]])
    };
    let replies: Vec<Value> = frames.map(reply).collect();
    assert_eq!(replies.last(), Some(&json!(["end", null])));
    replies[1..replies.len() - 1].to_vec()
}

fn frame(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

#[test]
fn a_malformed_message_gets_the_protocols_error() {
    let deep = "[".repeat(10_000);
    for body in [&b"{\"id\": 1,"[..], b"", b"\xff\xfe", b"\"\\ud800", b"\"\\", deep.as_bytes()] {
        assert_eq!(replies_to(&frame(body)), [json!([null, -32700])]);
    }
    for (body, id) in [
        ("[]", json!(null)),
        ("7", json!(null)),
        (r#"{"method":7}"#, json!(null)),
        (r#"{"id":{},"method":"shutdown"}"#, json!(null)),
        (r#"{"id":1}"#, json!(1)),
        (r#"{"id":"a","method":7}"#, json!("a")),
        (r#"{"id":2,"method":"initialize"}"#, json!(2)),
    ] {
        assert_eq!(replies_to(&frame(body.as_bytes())), [json!([id, -32600])], "{body}");
    }
    assert!(replies_to(&frame(br#"{"id":1,"result":null}"#)).is_empty());
}

#[test]
fn the_message_after_a_bad_header_is_read() {
    for header in
        ["Content-Length: many", "Content-Length: -1", "Content-Length: 3", "Size: 8", "?"]
    {
        let input = format!("{header}\r\n\r\n{{\"id\":1}}");
        assert_eq!(replies_to(input.as_bytes()), [json!([null, -32700])], "{header}");
    }
    assert_eq!(replies_to(b"Content-Length: 99999999999999\r\n\r\n"), [json!([null, -32700])]);
    let lenient = b"\r\ncontent-length:21\nContent-Type: any\n\n{\"id\":1,\"method\":\"m\"}";
    assert_eq!(replies_to(lenient), [json!([1, -32601])]);
}

#[test]
fn half_a_character_keeps_its_column() {
    let mut editor = Editor::start(&[]);
    let text = LOSSY_COPY.replace("let rec", "(* # *) let rec");
    let document = json!({ "uri": editor.uri("new.ml"), "version": 1, "text": text });
    let open = json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } });
    for (escapes, units) in
        [(r"\ud83d", 1), (r"\udc2b\ud83d", 2), (r"\ud83d\ud83d\udc2b", 3), (r"\\ud83d", 6)]
    {
        let body = open.to_string().replace('#', escapes);
        editor.server.stdin.as_mut().unwrap().write_all(&frame(body.as_bytes())).unwrap();
        let start = &editor.diagnostics("new.ml")[0]["range"]["start"];
        assert_eq!(*start, json!({ "line": 1, "character": 53 + units }), "{escapes}");
    }
    let position = json!({ "line": u64::MAX, "character": 0 });
    let params = json!({ "textDocument": { "uri": editor.uri("new.ml") }, "position": position });
    assert!(editor.ask("textDocument/hover", params).error.is_none());
}
