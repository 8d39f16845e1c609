//! The words of OCaml's syntax errors.

use super::token::Token;
use crate::expected::{self, Phrase, Stuck};
use crate::{Diagnostic, FileId, Span};

/// A terminal that can come next shows that a whole phrase can. The first that fits is used.
const PHRASES: &[Phrase] = &[
    Phrase { terminals: &["external", "include"], words: "a definition" },
    Phrase { terminals: &["if"], words: "an expression" },
    Phrase { terminals: &["number", "_"], words: "a pattern" },
    Phrase { terminals: &["type variable", "<"], words: "a type" },
    Phrase { terminals: &["struct"], words: "a module" },
    Phrase { terminals: &["sig"], words: "a module type" },
];

/// The terminals that end a phrase or lead to the next part of a construct.
const LANDMARKS: &[&str] =
    &[")", "]", "|]", "}", "end", "done", "in", "then", "with", "do", "to", "->", "="];

pub fn unexpected(file: FileId, source: &str, tokens: &[Token], error: Stuck<Token>) -> Diagnostic {
    let last = tokens.last().map_or(Span { file, start: 0, end: 0 }, |token| token.span);
    let (found, next) = expected::parts(file, error);
    let error = expected::unexpected(source, found, last, &next, PHRASES, LANDMARKS);
    let mut open = vec![];
    for token in tokens.iter().take_while(|token| Some(token.span) != found) {
        if token.kind.closer().is_some() && token.span.range().len() == token.text.len() {
            open.push(token);
        } else if token.kind.is_closer() {
            open.pop();
        }
    }
    let wants_closer = next.iter().any(|it| LANDMARKS[..6].contains(&it.trim_matches('"')));
    match open.pop() {
        Some(opener) if wants_closer => {
            error.with_label(opener.span, format!("this `{}` is still open", opener.text))
        }
        _ => error,
    }
}

pub fn unclosed(opener: Token, found: Option<Token>) -> Diagnostic {
    let opening = opener.text;
    match found {
        None => {
            Diagnostic::error("syntax", opener.span, format!("this `{opening}` is never closed"))
        }
        Some(found) => misplaced(found, &format!("a `{opening}` is still open"))
            .with_label(opener.span, "opened here"),
    }
}

pub fn misplaced(token: Token, why: &str) -> Diagnostic {
    Diagnostic::error("syntax", token.span, format!("syntax error at `{}`: {why}", token.text))
}
