//! OCaml text to the surface tree: `lexer`, `simplify`, then `grammar`, whose actions are in
//! `builder`, `chain`, `expressions`, `patterns` and `types`.

mod builder;
mod chain;
mod embedded;
mod errors;
mod expressions;
mod lexer;
mod literals;
mod mentions;
mod patterns;
mod simplify;
mod token;
mod types;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports)]
    grammar,
    "/ocaml/grammar.rs"
);

use crate::ast::{Expr, Parsed, Signature, Structure};
use crate::cursor::spec_comments;
use crate::{Diagnostic, FileId, Saved, Span};
use builder::Builder;
pub use embedded::Attribute;
use token::{Kind, Token};

/// Parses an `.ml` file.
pub fn parse_structure(file: FileId, text: &str) -> Result<Parsed<Structure>, Diagnostic> {
    Saved::default().parse_structure(file, text)
}

/// Parses an `.mli` file.
pub fn parse_signature(file: FileId, text: &str) -> Result<Parsed<Signature>, Diagnostic> {
    Saved::default().parse_signature(file, text)
}

pub fn parse_expression(file: FileId, text: &str) -> Result<Parsed<Expr>, Diagnostic> {
    let Parsed { tree, spec_comments } =
        parse(file, text, &Saved::default(), Kind::StartExpression)?;
    let Tree::Expression(tree) = tree else { unreachable!("the first token picks the rule") };
    Ok(Parsed { tree, spec_comments })
}

/// Every comment of a file that is not inside another. There are none after an error.
pub fn ocaml_comments(file: FileId, text: &str, saved: &Saved) -> Vec<Span> {
    lexer::lex(file, text, saved).map(|(_, comments)| comments).unwrap_or_default()
}

impl Saved {
    /// As [`parse_structure`], for a file that was saved in this way.
    pub fn parse_structure(
        &self,
        file: FileId,
        text: &str,
    ) -> Result<Parsed<Structure>, Diagnostic> {
        let Parsed { tree, spec_comments } = parse(file, text, self, Kind::StartStructure)?;
        let Tree::Structure(tree) = tree else { unreachable!("the first token picks the rule") };
        Ok(Parsed { tree, spec_comments })
    }

    /// As [`parse_signature`], for a file that was saved in this way.
    pub fn parse_signature(
        &self,
        file: FileId,
        text: &str,
    ) -> Result<Parsed<Signature>, Diagnostic> {
        let Parsed { tree, spec_comments } = parse(file, text, self, Kind::StartSignature)?;
        let Tree::Signature(tree) = tree else { unreachable!("the first token picks the rule") };
        Ok(Parsed { tree, spec_comments })
    }
}

pub enum Tree {
    Structure(Structure),
    Signature(Signature),
    Expression(Expr),
}

fn parse(file: FileId, text: &str, saved: &Saved, start: Kind) -> Result<Parsed<Tree>, Diagnostic> {
    let (raw, comments) = lexer::lex(file, text, saved)?;
    let (spellings, spec_comments) = (lexer::Spellings::of(&raw), spec_comments(text, comments));
    let raw = spellings.apply(raw);
    Ok(Parsed { tree: parse_tokens(file, text, saved, &raw, start)?, spec_comments })
}

fn parse_tokens(
    file: FileId,
    text: &str,
    saved: &Saved,
    raw: &[Token],
    start: Kind,
) -> Result<Tree, Diagnostic> {
    let simplified = simplify::simplify(text, raw)?;
    let builder = Builder::new(file, raw, &simplified, saved);
    let span = Span { file, start: 0, end: 0 };
    let start = Token { kind: start, text: "", span, after_attribute: false };
    let tokens = [start].into_iter().chain(simplified.tokens.iter().copied());
    let tokens = tokens.map(|token| (token.span.start, token, token.span.end));
    let result = grammar::TreeParser::new().parse(&builder, tokens);
    if let Some(error) = builder.error() {
        return Err(error.clone());
    }
    result.map_err(|error| errors::unexpected(file, text, &simplified.tokens, error))
}
