//! The language server. This thread reads the protocol, and another does the checking, so that a
//! slow proof never delays the end of the session.

mod document;
mod hover;
mod transport;
mod worker;

use std::io;
use std::sync::mpsc;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::worker::{Event, Worker};
use crate::check::Flags;
use crate::exit::{Exit, Failure};
use crate::workers;

/// The editor sends the whole text after each change.
const FULL_SYNC: u8 = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

pub fn serve(flags: Flags) -> Result<Exit, Failure> {
    let ((events, inbox), (finished, end)) = (mpsc::channel(), mpsc::channel());
    workers::spawn(move || {
        Worker::new(flags).run(&inbox);
        let _ = finished.send(());
    })?;

    let (mut input, mut stage) = (io::stdin().lock(), Stage::Starting);
    while let Some(message) = transport::receive(&mut input) {
        match message {
            Err(malformed) => transport::refuse(malformed),
            Ok(Message::Request(Request { id, method, params }))
                if stage == Stage::Running && method == "textDocument/hover" =>
            {
                let _ = events.send(Event::Hover(id, params));
            }
            Ok(Message::Request(request)) => transport::send(answer(request, &mut stage)),
            Ok(Message::Notification(notification)) if notification.method == "exit" => break,
            Ok(Message::Notification(notification)) if stage != Stage::Starting => {
                let _ = event(notification).map(|event| events.send(event));
            }
            Ok(_) => {}
        }
    }
    drop(events);
    // The last replies are still being written, but a check that is under way is not waited for.
    let _ = end.recv_timeout(Duration::from_millis(200));
    match stage {
        Stage::Starting => {
            Err("the editor does not follow the protocol: it never sent `initialize`"
                .to_owned()
                .into())
        }
        Stage::Running => Ok(Exit::Failed),
        Stage::ShutDown => Ok(Exit::Success),
    }
}

fn answer(Request { id, method, .. }: Request, stage: &mut Stage) -> Response {
    let (code, why) = match (*stage, method.as_str()) {
        (Stage::Starting, "initialize") => {
            *stage = Stage::Running;
            return Response::new_ok(id, capabilities());
        }
        (Stage::Running, "shutdown") => {
            *stage = Stage::ShutDown;
            return Response::new_ok(id, ());
        }
        (Stage::Starting, _) => (ErrorCode::ServerNotInitialized, "`initialize` must come first"),
        (Stage::Running, "initialize") => {
            (ErrorCode::InvalidRequest, "the server is running already")
        }
        (Stage::Running, _) => (ErrorCode::MethodNotFound, "catalyst has no such method"),
        (Stage::ShutDown, _) => (ErrorCode::InvalidRequest, "the server is shut down"),
    };
    Response::new_err(id, code as i32, why.to_owned())
}

fn capabilities() -> Value {
    json!({
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": FULL_SYNC, "save": true },
            "hoverProvider": true,
        },
        "serverInfo": { "name": "catalyst", "version": env!("CARGO_PKG_VERSION") },
    })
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
