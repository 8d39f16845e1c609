//! One diagnostic with its source lines, drawn by codespan-reporting.

use std::ops::Range;

use catalyst_syntax::{Diagnostic, FileId, Severity, Span};
use codespan_reporting::diagnostic::{self as drawn, Label, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config, DisplayStyle};

use crate::sources::{Source, Sources};

/// A longer line would fill the screen, so only its place is given.
const MAX_LINE_LENGTH: usize = 1_000;

pub fn render(sources: &Sources, diagnostic: &Diagnostic, color: bool) -> String {
    let label = |span: Span, text: &str| {
        let source = sources.get(span.file)?;
        let start = source.boundary(span.start as usize);
        let range = start..source.boundary(span.end as usize).max(start);
        let style =
            if span == diagnostic.span { LabelStyle::Primary } else { LabelStyle::Secondary };
        Some(Label::new(style, span.file, range).with_message(text))
    };
    let mut labels: Vec<_> =
        diagnostic.labels.iter().filter_map(|(span, text)| label(*span, text)).collect();
    if labels.iter().all(|label| label.style != LabelStyle::Primary) {
        labels.extend(label(diagnostic.span, ""));
    }
    // Files are drawn in the order of their first labels.
    labels.sort_by_key(|label| label.style != LabelStyle::Primary);

    let on_long_line = |label: &Label<FileId>| {
        sources.get(label.file_id).is_some_and(|source| {
            let lines = source.line_index(label.range.start)..=source.line_index(label.range.end);
            lines.into_iter().any(|line| source.line_range(line).len() > MAX_LINE_LENGTH)
        })
    };
    let style =
        if labels.iter().any(on_long_line) { DisplayStyle::Medium } else { DisplayStyle::Rich };
    let whole = start(diagnostic.severity)
        .with_code(diagnostic.code)
        .with_message(&diagnostic.message)
        .with_labels(labels)
        .with_notes(diagnostic.notes.clone());
    draw(sources, &whole, style, color)
}

/// The lines of `text` after its first are notes.
pub fn render_bare(severity: Severity, code: &str, text: &str, color: bool) -> String {
    let mut lines = text.lines().map(str::to_owned);
    let message = lines.next().unwrap_or_default();
    let bare = start(severity).with_code(code).with_message(message).with_notes(lines.collect());
    draw(&Sources::default(), &bare, DisplayStyle::Rich, color)
}

fn start(severity: Severity) -> drawn::Diagnostic<FileId> {
    match severity {
        Severity::Error => drawn::Diagnostic::error(),
        Severity::Warning => drawn::Diagnostic::warning(),
    }
}

fn draw(
    sources: &Sources,
    diagnostic: &drawn::Diagnostic<FileId>,
    display_style: DisplayStyle,
    color: bool,
) -> String {
    let mut buffer = if color { Buffer::ansi() } else { Buffer::no_color() };
    let config = Config { display_style, ..Config::default() };
    match term::emit(&mut buffer, &config, sources, diagnostic) {
        Ok(()) => format!("{}\n\n", String::from_utf8_lossy(buffer.as_slice()).trim_end()),
        Err(_) => format!("{}\n\n", diagnostic.message),
    }
}

impl Sources {
    fn find(&self, id: FileId) -> Result<&Source, Error> {
        self.get(id).ok_or(Error::FileMissing)
    }
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.find(id)?.name)
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.find(id)?.text)
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.find(id)?.line_index(offset))
    }

    fn line_range(&'a self, id: FileId, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.find(id)?.line_range(index))
    }
}
