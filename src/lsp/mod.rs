//! The language server. This thread reads the protocol, and another does the checking, so that a
//! slow proof never delays the end of the session.

mod document;
mod hover;
mod worker;

use std::sync::mpsc;
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use serde_json::json;

use self::worker::{Event, Worker};
use crate::check::Flags;
use crate::exit::{Exit, Failure};
use crate::workers;

/// The editor sends the whole text after each change.
const FULL_SYNC: u8 = 1;

pub fn serve(flags: Flags) -> Result<Exit, Failure> {
    let (connection, threads) = Connection::stdio();
    let broken = |error| format!("the editor does not follow the protocol: {error}");
    let (id, _) = connection.initialize_start().map_err(broken)?;
    let answer = json!({
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": FULL_SYNC, "save": true },
            "hoverProvider": true,
        },
        "serverInfo": { "name": "catalyst", "version": env!("CARGO_PKG_VERSION") },
    });
    connection.initialize_finish(id, answer).map_err(broken)?;

    let (events, inbox) = mpsc::channel();
    let sender = connection.sender.clone();
    let send = Box::new(move |message| drop(sender.send(message)));
    workers::spawn(move || Worker::new(flags, send).run(&inbox))?;

    let mut is_shut_down = false;
    for message in &connection.receiver {
        let response = match message {
            Message::Request(request) if is_shut_down => {
                refusal(request.id, ErrorCode::InvalidRequest, "the server is shut down")
            }
            Message::Request(request) => match request.method.as_str() {
                "shutdown" => {
                    is_shut_down = true;
                    Response::new_ok(request.id, ())
                }
                "textDocument/hover" => {
                    let _ = events.send(Event::Hover(request.id, request.params));
                    continue;
                }
                _ => refusal(request.id, ErrorCode::MethodNotFound, "catalyst has no such method"),
            },
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => {
                let _ = event(notification).map(|event| events.send(event));
                continue;
            }
            Message::Response(_) => continue,
        };
        let _ = connection.sender.send(response.into());
    }
    drop((events, connection));
    // The last replies are still being written, but a check that is under way is not waited for.
    let (finished, end) = mpsc::channel();
    workers::spawn(move || drop(finished.send(threads.join())))?;
    let _ = end.recv_timeout(Duration::from_millis(200));
    Ok(if is_shut_down { Exit::Success } else { Exit::Failed })
}

fn event(Notification { method, params }: Notification) -> Option<Event> {
    let document = &params["textDocument"];
    let uri = || Some(document["uri"].as_str()?.to_owned());
    let text = match method.as_str() {
        "textDocument/didOpen" => &document["text"],
        "textDocument/didChange" => &params["contentChanges"].as_array()?.last()?["text"],
        "textDocument/didClose" => return Some(Event::Close(uri()?)),
        "textDocument/didSave" | "workspace/didChangeWatchedFiles" => return Some(Event::Saved),
        _ => return None,
    };
    Some(Event::Text {
        uri: uri()?,
        version: document["version"].as_i64(),
        text: text.as_str()?.to_owned(),
    })
}

fn refusal(id: lsp_server::RequestId, code: ErrorCode, text: &str) -> Response {
    Response::new_err(id, code as i32, text.to_owned())
}
