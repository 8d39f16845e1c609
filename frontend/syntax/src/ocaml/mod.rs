//! OCaml text to the surface tree: `lexer`, `simplify`, then `grammar`, whose actions are in
//! `builder`, `chain`, `expressions`, `patterns` and `types`.

mod builder;
mod chain;
mod errors;
mod expressions;
mod lexer;
mod literals;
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
use crate::{Diagnostic, FileId, Span};
use builder::Builder;
use token::{Kind, Token};

/// Parses an `.ml` file.
pub fn parse_structure(file: FileId, text: &str) -> Result<Parsed<Structure>, Diagnostic> {
    let Parsed { tree, spec_comments } = parse(file, text, Kind::StartStructure)?;
    let Tree::Structure(tree) = tree else { unreachable!("the first token picks the rule") };
    Ok(Parsed { tree, spec_comments })
}

/// Parses an `.mli` file.
pub fn parse_signature(file: FileId, text: &str) -> Result<Parsed<Signature>, Diagnostic> {
    let Parsed { tree, spec_comments } = parse(file, text, Kind::StartSignature)?;
    let Tree::Signature(tree) = tree else { unreachable!("the first token picks the rule") };
    Ok(Parsed { tree, spec_comments })
}

pub fn parse_expression(file: FileId, text: &str) -> Result<Parsed<Expr>, Diagnostic> {
    let Parsed { tree, spec_comments } = parse(file, text, Kind::StartExpression)?;
    let Tree::Expression(tree) = tree else { unreachable!("the first token picks the rule") };
    Ok(Parsed { tree, spec_comments })
}

pub enum Tree {
    Structure(Structure),
    Signature(Signature),
    Expression(Expr),
}

fn parse(file: FileId, text: &str, start: Kind) -> Result<Parsed<Tree>, Diagnostic> {
    let (raw, spec_comments) = lexer::lex(file, text)?;
    let simplified = simplify::simplify(text, &raw)?;
    let builder = Builder::new(file, &raw, &simplified);
    let span = Span { file, start: 0, end: 0 };
    let start = Token { kind: start, text: "", span, after_attribute: false };
    let tokens = [start].into_iter().chain(simplified.tokens.iter().copied());
    let tokens = tokens.map(|token| (token.span.start, token, token.span.end));
    let result = grammar::TreeParser::new().parse(&builder, tokens);
    if let Some(error) = builder.error() {
        return Err(error.clone());
    }
    let tree = result.map_err(|error| errors::unexpected(file, text, &simplified.tokens, error))?;
    Ok(Parsed { tree, spec_comments })
}
