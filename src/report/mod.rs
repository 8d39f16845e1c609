//! Results with their places spelt out, so that they can be stored or printed without the sources.

mod human;
mod json;
mod sarif;
mod snippet;

use std::collections::BTreeSet;

use catalyst_syntax::{Diagnostic, Severity};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::exit::Exit;
use crate::outcome::{Counterexample, Definition, Status};
use crate::sources::{Position, Sources};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    /// Messages with source lines, then a summary
    #[default]
    Human,
    /// One JSON document
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

/// What was found in some files, in source order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    pub files: usize,
    pub verdicts: Vec<Verdict>,
    pub messages: Vec<Message>,
    /// Whether there was bad input, a solver that cannot be run, or an internal error.
    pub broken: bool,
}

/// A [`Definition`] with its place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verdict {
    pub file: String,
    pub name: String,
    #[serde(flatten)]
    pub position: Position,
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Counterexample>,
}

/// A [`Diagnostic`] with its places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Message {
    pub is_error: bool,
    pub code: String,
    pub place: Place,
    /// Stands alone: it has the notes too.
    pub text: String,
    pub labels: Vec<(Place, String)>,
    plain: String,
    colored: String,
}

/// What is about a whole file is at its start. What is about no file has an empty `file`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Place {
    pub file: String,
    pub start: Position,
    pub end: Position,
}

/// How to print findings.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub format: Format,
    pub color: bool,
    /// Whether people are also shown each definition's status.
    pub verbose: bool,
}

impl Findings {
    pub fn of_error(message: Message) -> Self {
        Self { messages: vec![message], broken: true, ..Self::default() }
    }

    /// Adds an error that means exit 2.
    pub fn add_error(&mut self, message: Message) {
        self.append(Self::of_error(message));
    }

    pub fn append(&mut self, other: Findings) {
        self.files += other.files;
        self.verdicts.extend(other.verdicts);
        self.messages.extend(other.messages);
        self.broken |= other.broken;
    }

    /// A function that is checked through its callers has a verdict from each. The worst stands.
    pub fn merge_verdicts(&mut self) {
        let mut ranks = FxHashMap::default();
        for verdict in &self.verdicts {
            let next = ranks.len();
            ranks.entry(verdict.file.clone()).or_insert(next);
        }
        self.verdicts.sort_by_cached_key(|verdict| {
            (ranks[&verdict.file], verdict.position, verdict.name.clone(), verdict.status)
        });
        self.verdicts
            .dedup_by(|a, b| (&a.file, a.position, &a.name) == (&b.file, b.position, &b.name));
    }

    /// Keeps the first of equal messages. A solver that cannot start fails for every definition,
    /// so for it the definition does not count.
    pub fn drop_repeats(&mut self) {
        let mut seen = BTreeSet::new();
        self.messages.retain(|message| {
            seen.insert(match message.text.split_once("`: ") {
                Some((_, why)) if message.code == "solver" => (None, why.to_owned()),
                _ => (Some(message.place.clone()), message.text.clone()),
            })
        });
    }

    pub fn passes(&self) -> bool {
        self.verdicts.iter().all(|verdict| verdict.status.passes())
            && self.messages.iter().all(|message| !message.is_error)
    }

    /// Whether the run stopped before it had read any source.
    pub fn is_only_faults(&self) -> bool {
        self.broken && self.files == 0
    }

    pub fn exit(&self) -> Exit {
        match (self.broken, self.passes()) {
            (true, _) => Exit::Error,
            (false, false) => Exit::Failed,
            (false, true) => Exit::Success,
        }
    }

    pub fn render(&self, style: Style) -> String {
        match style.format {
            Format::Human => human::render(self, style),
            Format::Json => json::render(self),
            Format::Sarif => sarif::render(self),
        }
    }
}

impl Verdict {
    pub fn new(sources: &Sources, definition: Definition) -> Self {
        let Definition { name, span, status, counterexample } = definition;
        let place = Place::new(sources, span);
        Self { file: place.file, name, position: place.start, status, counterexample }
    }
}

impl Message {
    pub fn new(sources: &Sources, diagnostic: &Diagnostic) -> Self {
        let labels = diagnostic.labels.iter().filter(|(_, text)| !text.is_empty());
        let lines = [&diagnostic.message].into_iter().chain(&diagnostic.notes);
        Self {
            is_error: diagnostic.severity == Severity::Error,
            code: diagnostic.code.to_owned(),
            place: Place::new(sources, diagnostic.span),
            text: lines.map(String::as_str).collect::<Vec<_>>().join("\n"),
            labels: labels.map(|(span, text)| (Place::new(sources, *span), text.clone())).collect(),
            plain: snippet::render(sources, diagnostic, false),
            colored: snippet::render(sources, diagnostic, true),
        }
    }

    /// An error with no source to show. `text` names the file, if there is one.
    pub fn fault(code: &str, file: &str, text: &str) -> Self {
        Self::bare(Severity::Error, code, file, text)
    }

    /// A warning with no source to show.
    pub fn caution(code: &str, file: &str, text: &str) -> Self {
        Self::bare(Severity::Warning, code, file, text)
    }

    fn bare(severity: Severity, code: &str, file: &str, text: &str) -> Self {
        Self {
            is_error: severity == Severity::Error,
            code: code.to_owned(),
            place: Place::start_of(file),
            text: text.to_owned(),
            labels: vec![],
            plain: snippet::render_bare(severity, code, text, false),
            colored: snippet::render_bare(severity, code, text, true),
        }
    }

    /// The message as people read it, with its source lines.
    pub fn rendered(&self, color: bool) -> &str {
        if color { &self.colored } else { &self.plain }
    }

    fn severity(&self) -> &'static str {
        if self.is_error { "error" } else { "warning" }
    }
}

impl Place {
    pub fn new(sources: &Sources, span: catalyst_syntax::Span) -> Self {
        let Some(source) = sources.get(span.file) else { return Self::start_of("") };
        let start = source.position(span.start as usize);
        let end = source.position(span.end as usize).max(start);
        Self { file: source.name.clone(), start, end }
    }

    pub fn start_of(file: &str) -> Self {
        let start = Position { line: 1, column: 1 };
        Self { file: file.to_owned(), start, end: start }
    }
}
