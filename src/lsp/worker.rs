//! Keeps the open documents, and checks them whenever the editor pauses.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use lsp_server::{Notification, RequestId, Response};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::document::Document;
use super::transport::send;
use crate::check::Flags;
use crate::project::Unsaved;

/// Keystrokes closer together than this are checked as one.
const PAUSE: Duration = Duration::from_millis(30);

pub enum Event {
    Text {
        uri: String,
        version: Option<i64>,
        text: String,
    },
    Close(String),
    /// Some file on disk has changed.
    Saved,
    Hover(RequestId, Value),
}

pub struct Worker {
    flags: Flags,
    documents: FxHashMap<String, Document>,
    /// The documents to check, the one being edited first.
    stale: VecDeque<String>,
}

impl Worker {
    pub fn new(flags: Flags) -> Self {
        Self { flags, documents: FxHashMap::default(), stale: VecDeque::new() }
    }

    pub fn run(mut self, inbox: &Receiver<Event>) {
        loop {
            match inbox.recv_timeout(if self.stale.is_empty() { Duration::MAX } else { PAUSE }) {
                Ok(event) => self.handle(event),
                Err(RecvTimeoutError::Timeout) => {
                    self.stale.front().cloned().inspect(|uri| self.refresh(uri));
                }
                Err(RecvTimeoutError::Disconnected) => return,
            }
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Text { uri, version, text } => {
                if let Some(document) = Document::new(&uri, version, &text) {
                    self.documents.insert(uri.clone(), document);
                }
                self.invalidate(Some(&uri));
            }
            Event::Close(uri) => {
                self.documents.remove(&uri);
                publish(json!({ "uri": uri, "diagnostics": [] }));
                self.invalidate(None);
            }
            Event::Saved => self.invalidate(None),
            Event::Hover(id, params) => {
                let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
                self.refresh(uri);
                let hover = self.documents.get_mut(uri).and_then(|d| d.hover(&params["position"]));
                send(Response::new_ok(id, hover));
            }
        }
    }

    /// Any document may use the one that changed.
    fn invalidate(&mut self, first: Option<&str>) {
        let mut uris: Vec<_> = self.documents.keys().cloned().collect();
        uris.sort_by_key(|uri| Some(uri.as_str()) != first);
        self.stale = uris.into();
    }

    fn refresh(&mut self, uri: &str) {
        let Some(index) = self.stale.iter().position(|stale| stale == uri) else { return };
        self.stale.remove(index);
        let unsaved: Unsaved = self.documents.values().map(Document::unsaved).collect();
        let Some(document) = self.documents.get_mut(uri) else { return };
        let diagnostics = document.check(&self.flags, unsaved);
        let mut params = json!({ "uri": uri, "diagnostics": diagnostics });
        if let Some(version) = document.version {
            params["version"] = version.into();
        }
        publish(params);
    }
}

fn publish(params: Value) {
    send(Notification::new("textDocument/publishDiagnostics".into(), params));
}
