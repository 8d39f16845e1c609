//! Standard ML text to the surface tree: `lexer`, `fixity`, then `grammar`, whose actions are in
//! `builder`, `clauses` and `modules`.

mod builder;
mod clauses;
mod fixity;
mod lexer;
mod literals;
mod modules;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/sml/grammar.rs"
);

use std::sync::Arc;

use crate::ast::{Expr, ExprKind, ItemKind, Parsed, Step, Structure};
use crate::cursor::spec_comments;
use crate::expected::{self, Phrase};
use crate::{Diagnostic, FileId, Saved, Span};
use builder::Builder;
pub use modules::are_simultaneous;

const PHRASES: &[Phrase] = &[
    Phrase { terminals: &["val", "exception"], words: "a declaration" },
    Phrase { terminals: &["let", "number"], words: "an expression" },
    Phrase { terminals: &["_"], words: "a pattern" },
    Phrase { terminals: &["type variable", "{"], words: "a type" },
];

const LANDMARKS: &[&str] = &[")", "]", "}", "end", "in", "then", "else", "of", "do", "=>", "="];

/// Parses an expression, which declarations and a `;` may come before, as at a prompt.
pub fn parse_sml_expression(file: FileId, text: &str) -> Result<Parsed<Expr>, Diagnostic> {
    let Parsed { mut tree, spec_comments } = parse_sml(file, text)?;
    let span = Span { file, start: 0, end: text.len() as u32 };
    let last = match tree.pop().map(|item| item.kind) {
        // Only the `it` that an expression stands for has no text.
        Some(ItemKind::Let { mut bindings, .. }) if bindings[0].pattern.span.range().is_empty() => {
            bindings.remove(0).value
        }
        _ => return Err(Diagnostic::error("syntax", span, "syntax error: expected an expression")),
    };
    let tree = match tree.into_iter().map(Step::Item).collect::<Vec<_>>() {
        steps if steps.is_empty() => last,
        steps => Expr { kind: ExprKind::Block(steps, Box::new(last)), span },
    };
    Ok(Parsed { tree, spec_comments })
}

/// Parses an `.sml` file.
pub fn parse_sml(file: FileId, text: &str) -> Result<Parsed<Structure>, Diagnostic> {
    Saved::default().parse_sml(file, text)
}

/// Every comment of an `.sml` file that is not inside another. There are none after an error.
pub fn sml_comments(file: FileId, text: &str) -> Vec<Span> {
    lexer::lex(file, text).map(|(_, comments)| comments).unwrap_or_default()
}

/// The names that an `.sml` file gives another fixity than the Basis does, in any of its scopes.
pub fn sml_fixity_names(file: FileId, text: &str) -> Vec<String> {
    lexer::lex(file, text).map(|(tokens, _)| fixity::changed_names(&tokens)).unwrap_or_default()
}

impl Saved {
    /// As [`parse_sml`], for a file that was saved in this way.
    pub fn parse_sml(&self, file: FileId, text: &str) -> Result<Parsed<Structure>, Diagnostic> {
        parse(file, text, self, &mut |_| None)
    }

    /// The same, with the fixities of the files that it names in a `use`. `used` gives their text.
    pub fn parse_sml_using(
        &self,
        file: FileId,
        text: &str,
        used: &mut dyn FnMut(&str) -> Option<Arc<str>>,
    ) -> Result<Parsed<Structure>, Diagnostic> {
        parse(file, text, self, used)
    }
}

fn parse(
    file: FileId,
    text: &str,
    saved: &Saved,
    used: fixity::Used,
) -> Result<Parsed<Structure>, Diagnostic> {
    let (raw, comments) = lexer::lex(file, text)?;
    let spec_comments = spec_comments(text, comments);
    let tokens = fixity::resolve(&raw, used)?;
    let builder = Builder::new(file, &tokens, saved);
    let input = tokens.iter().map(|it| (it.span.start, *it, it.span.end));
    let result = grammar::ProgramParser::new().parse(&builder, input);
    if let Some(error) = builder.error() {
        return Err(error.clone());
    }
    result.map(|tree| Parsed { tree, spec_comments }).map_err(|error| {
        let (found, next) = expected::parts(file, error);
        let last = tokens.last().map_or(Span { file, start: 0, end: 0 }, |it| it.span);
        expected::unexpected(text, found, last, &next, PHRASES, LANDMARKS)
    })
}
