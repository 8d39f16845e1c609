//! A place in source text, with the steps that both lexers take.

use crate::ast::SpecComment;
use crate::{Diagnostic, FileId, Span};

#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    file: FileId,
    text: &'t str,
    /// A byte offset. Inside a comment or a string it may be in the middle of a character.
    pub at: usize,
}

impl<'t> Cursor<'t> {
    pub fn new(file: FileId, text: &'t str) -> Self {
        Self { file, text, at: 0 }
    }

    pub fn rest(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    pub fn next_char(&self) -> Option<char> {
        self.text.get(self.at..)?.chars().next()
    }

    pub fn next_is(&self, one_of: &[u8]) -> bool {
        self.rest().first().is_some_and(|byte| one_of.contains(byte))
    }

    pub fn at_line_start(&self) -> bool {
        self.at == 0 || self.text.as_bytes()[self.at - 1] == b'\n'
    }

    pub fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected.as_bytes());
        if found {
            self.at += expected.len();
        }
        found
    }

    pub fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = self.rest();
        self.at += rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
    }

    pub fn text_from(&self, start: usize) -> &'t str {
        &self.text[start..self.at]
    }

    pub fn span_from(&self, start: usize) -> Span {
        self.span(start, self.at)
    }

    pub fn error(&self, start: usize, length: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error("syntax", self.span(start, start + length), message)
    }

    pub fn illegal_character(&self) -> Diagnostic {
        let found = self.next_char().unwrap_or_default();
        let shown = if found.is_ascii_graphic() {
            format!("`{found}`")
        } else {
            format!("U+{:04X}", u32::from(found))
        };
        let message = format!("the character {shown} can stand only in a string or a comment");
        let mut error = self.error(self.at, found.len_utf8(), message);
        let meant = match found {
            '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some("a plain space"),
            '“' | '”' => Some("`\"`"),
            '‘' | '’' => Some("`'`"),
            '–' | '—' | '−' => Some("`-`"),
            _ => None,
        };
        error.notes.extend(meant.map(|it| format!("it may have been pasted in place of {it}")));
        error
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }
}

/// Those of the comments that open with `(*:`.
pub fn spec_comments(text: &str, comments: Vec<Span>) -> Vec<SpecComment> {
    let specs = comments.into_iter().filter(|span| text[span.range()].starts_with("(*:"));
    let describe = |span: Span| {
        let before = text[..span.start as usize].trim_end_matches([' ', '\t', '\x0C']);
        SpecComment {
            span,
            inner: Span { start: span.start + 3, end: span.end - 2, ..span },
            begins_line: before.is_empty() || before.ends_with('\n'),
        }
    };
    specs.map(describe).collect()
}
