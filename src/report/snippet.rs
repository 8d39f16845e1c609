//! One diagnostic with its source lines, drawn by codespan-reporting.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

use catalyst_syntax::{Diagnostic, FileId, Severity, Span};
use codespan_reporting::diagnostic::{self as drawn, Label, LabelStyle};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::{Buffer, ColorSpec, WriteColor};
use codespan_reporting::term::{self, Config, DisplayStyle};

use crate::output::{is_control, visible};
use crate::sources::{Source, Sources};

/// A longer line would fill the screen, so only its place is given.
const MAX_LINE_LENGTH: usize = 1_000;

/// The sources as they are drawn for one diagnostic.
struct Drawn<'s> {
    sources: &'s Sources,
    /// Other texts for the files that have a control character on a labelled line.
    masked: Vec<(FileId, String)>,
}

/// Takes colors from the drawing alone, and never from the text that is drawn.
struct Canvas(Buffer);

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
    let mut canvas = Canvas(if color { Buffer::ansi() } else { Buffer::no_color() });
    let config = Config { display_style, ..Config::default() };
    match term::emit(&mut canvas, &config, &Drawn::new(sources, &diagnostic.labels), diagnostic) {
        Ok(()) => format!("{}\n\n", String::from_utf8_lossy(canvas.0.as_slice()).trim_end()),
        Err(_) => format!("{}\n\n", visible(&diagnostic.message)),
    }
}

impl<'s> Drawn<'s> {
    fn new(sources: &'s Sources, labels: &[Label<FileId>]) -> Self {
        let mut masked: Vec<(FileId, String)> = Vec::new();
        for Label { file_id, range, .. } in labels {
            let Some(source) = sources.get(*file_id) else { continue };
            let [first, last] =
                [range.start, range.end].map(|at| source.line_range(source.line_index(at)));
            let has_controls =
                matches!(visible(&source.text[first.start..last.end]), Cow::Owned(_));
            if has_controls && masked.iter().all(|(file, _)| file != file_id) {
                masked.push((*file_id, mask(&source.text)));
            }
        }
        Drawn { sources, masked }
    }

    fn find(&self, id: FileId) -> Result<&Source, Error> {
        self.sources.get(id).ok_or(Error::FileMissing)
    }
}

/// With a mark of one column, and as many bytes, for each control character, so that labels stay in place.
fn mask(text: &str) -> String {
    let masked = |(at, c): (usize, char)| match c.len_utf8() {
        _ if !is_control(c) || text[at..].starts_with("\r\n") => c,
        1 => '?',
        2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.char_indices().map(masked).collect()
}

impl Write for Canvas {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(visible(&String::from_utf8_lossy(bytes)).as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl WriteColor for Canvas {
    fn supports_color(&self) -> bool {
        self.0.supports_color()
    }

    fn set_color(&mut self, color: &ColorSpec) -> io::Result<()> {
        self.0.set_color(color)
    }

    fn reset(&mut self) -> io::Result<()> {
        self.0.reset()
    }
}

impl<'a> Files<'a> for Drawn<'_> {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.find(id)?.name)
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, Error> {
        let masked = self.masked.iter().find(|(file, _)| *file == id);
        Ok(masked.map_or(&self.find(id)?.text, |(_, text)| text))
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self.find(id)?.line_index(offset))
    }

    fn line_range(&'a self, id: FileId, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.find(id)?.line_range(index))
    }
}
