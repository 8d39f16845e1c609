//! Spec text to a tree.

pub mod ast;
mod errors;
mod items;
mod keywords;
mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/syntax/grammar.rs"
);

pub use items::{Comment, modules_named, parse_comment, parse_items};
