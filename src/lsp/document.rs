//! One open file, and its findings in the protocol's terms.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use catalyst_syntax::decode;
use serde_json::{Value, json};

use super::hover;
use crate::check::{Analysis, Check, Flags, Looks, Settings};
use crate::exit::Failure;
use crate::project::{Kind, Unsaved, real_path};
use crate::report::{Message, Place};
use crate::sources::{Position, Sources};
use crate::{uri, workers};

pub struct Document {
    pub version: Option<i64>,
    path: PathBuf,
    text: Arc<str>,
    checked: Option<(Check, Analysis)>,
}

impl Document {
    /// There is none unless it is a file of a kind that catalyst reads.
    pub fn new(uri: &str, version: Option<i64>, text: &str) -> Option<Self> {
        let path = real_path(&uri::to_path(uri).filter(|path| Kind::of(path).is_some())?);
        Some(Self { version, path, text: decode(text.as_bytes()).ok()?.into(), checked: None })
    }

    pub fn unsaved(&self) -> (PathBuf, Arc<str>) {
        (self.path.clone(), self.text.clone())
    }

    /// Gives the diagnostics to publish.
    pub fn check(&mut self, flags: &Flags, unsaved: Unsaved) -> Vec<Value> {
        let fault = |text: &str| vec![Message::fault("internal", "", text)];
        let messages = match workers::catch_panic(|| self.messages(flags, unsaved)) {
            Ok(Ok(messages)) => messages,
            Ok(Err(Failure::ClosedPipe)) => vec![],
            Ok(Err(Failure::Message(text))) => fault(&text),
            Err(panic) => fault(&format!("internal error: {panic}")),
        };
        messages.iter().map(|message| self.diagnostic(message)).collect()
    }

    pub fn hover(&mut self, position: &Value) -> Option<Value> {
        let (check, _) = self.checked.as_ref()?;
        let sources = &check.project.sources;
        let mut files = check.given.iter().flat_map(|&id| check.project.module(id).files());
        let file = files.find(|&file| self.is(sources.name(file)))?;
        let source = sources.get(file)?;

        let line = source.line_range(u32::try_from(position["line"].as_u64()?).ok()? as usize);
        let mut units = position["character"].as_u64()?;
        let before = source.text[line.clone()].chars().take_while(|c| {
            units.checked_sub(c.len_utf16() as u64).map(|rest| units = rest).is_some()
        });
        let offset = line.start + before.map(char::len_utf8).sum::<usize>();

        let (check, analysis) = self.checked.as_mut()?;
        let found = workers::catch_panic(|| hover::spec_at(analysis, check, file, offset as u32));
        let (span, text) = found.ok()??;
        let place = Place::new(&check.project.sources, span);
        Some(json!({
            "contents": { "kind": "markdown", "value": text },
            "range": self.range(&place),
        }))
    }

    fn messages(&mut self, flags: &Flags, unsaved: Unsaved) -> Result<Vec<Message>, Failure> {
        let mut paths = vec![self.path.clone()];
        let settings = match Settings::new(&paths, flags.clone(), Looks::default()) {
            Ok(settings) => settings,
            Err(message) => return Ok(vec![*message]),
        };
        // The calls that give a function its precondition may be anywhere in the project.
        let whole = settings.root.clone().filter(|_| settings.closed);
        paths.extend(whole.clone());
        let mut check = Check::new(&paths, settings, unsaved);
        let (mut findings, analysis) = check.inspect()?;
        self.checked = Some((check, analysis));
        // A fault in another file is shown only if it may be why this one is not checked.
        let broken = findings.broken;
        findings.messages.retain(|found| self.is(&found.place.file) || broken && found.is_error);
        Ok(findings.messages)
    }

    fn diagnostic(&self, message: &Message) -> Value {
        let Place { file, start, .. } = &message.place;
        let (place, text) = match self.is(file) || file.is_empty() {
            true => (message.place.clone(), message.text.clone()),
            false => (Place::start_of(""), format!("{file}:{}: {}", start.line, message.text)),
        };
        let in_files = message.labels.iter().filter(|(place, _)| !place.file.starts_with('<'));
        let related = in_files.map(|(place, label)| {
            let uri = uri::from_path(&real_path(Path::new(&place.file)));
            json!({ "location": { "uri": uri, "range": self.range(place) }, "message": label })
        });
        json!({
            "range": self.range(&place),
            "severity": if message.is_error { 1 } else { 2 },
            "code": message.code,
            "source": "catalyst",
            "message": text,
            "relatedInformation": related.collect::<Vec<_>>(),
        })
    }

    /// The protocol counts from 0, and in UTF-16 units.
    fn range(&self, place: &Place) -> Value {
        let sources: Option<&Sources> = self.checked.as_ref().map(|last| &last.0.project.sources);
        let source = sources.and_then(|sources| sources.named(&place.file));
        let position = |Position { line, column }| {
            let text = source.map_or("", |source| &source.text[source.line_range(line - 1)]);
            let units: usize = text.chars().take(column - 1).map(char::len_utf16).sum();
            json!({ "line": line - 1, "character": units })
        };
        json!({ "start": position(place.start), "end": position(place.end) })
    }

    fn is(&self, name: &str) -> bool {
        real_path(Path::new(name)) == self.path
    }
}
