//! Spec text to a tree.

pub mod ast;
mod comments;
mod errors;
mod items;
mod keywords;
mod lexer;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, clippy::pedantic)]
    grammar,
    "/syntax/grammar.rs"
);

pub use comments::{Comment, may_have_near_miss};
pub use items::{Parser, modules_named};
