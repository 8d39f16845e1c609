//! The surface tree, shared by OCaml and Standard ML.
//!
//! Invariants:
//! - No tree is deeper than [`crate::MAX_NESTING`], so later passes may recurse on it.
//! - Nothing is resolved. Operators are values called by their symbol (`+`, `&&`, `!`, `:=`,
//!   unary `~-` and `~-.`); `true`, `false`, `()`, `[]` and `::` are constructors.
//! - In SML a constructor is written as a variable or a value is: only its scope tells them apart.
//!   An infix call passes one pair. `raise e` calls the value `raise`, which no program can bind.
//! - Attributes are gone. Parentheses are gone too, but a span includes its node's parentheses.

mod expressions;
mod modules;
mod types;

use std::fmt;

pub use expressions::*;
pub use modules::*;
pub use types::*;

use crate::Span;

/// A tree, and the comments in its text that may hold specs.
#[derive(Clone, Debug, PartialEq)]
pub struct Parsed<T> {
    pub tree: T,
    /// In source order.
    pub spec_comments: Vec<SpecComment>,
}

/// A comment that opens with `(*:` and is not inside another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpecComment {
    pub span: Span,
    /// What lies between `(*:` and `*)`.
    pub inner: Span,
    /// Whether only blanks come before it on its line.
    pub begins_line: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `A.B.name`. A functor application, as in `Set.Make(String).t`, is the single component
/// `Make(String)`, which names no module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub modules: Vec<String>,
    pub name: String,
    pub span: Span,
}

/// How an argument is passed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Positional,
    /// `~name`
    Labelled(String),
    /// `?name`
    Optional(String),
}

/// Valid code outside the subset.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unsupported {
    /// Completes "it uses ...": `a polymorphic variant`.
    pub what: &'static str,
    pub span: Span,
    /// What a pattern or an item brings into scope.
    pub binds: Vec<(Namespace, Name)>,
    /// Whether it may also bind names that the text does not show, as an extension node may. It
    /// then need not bind those in `binds`.
    pub binds_unknown: bool,
    /// Every value that the code may mention, and more: some may be fields or local names.
    pub values: Vec<Path>,
    /// Every module that the code may open or pass on whole, and more: some may be constructors.
    pub modules: Vec<Path>,
}

/// Stands for the names of a module that unsupported code opens, includes or renames. In
/// [`Unsupported::values`], it ends the path of that module.
pub const ANY_NAME: &str = "(any)";

/// In [`Unsupported::values`], it ends each path that may be of a module that the code passes on.
pub const PASSED_MODULE: &str = "(passed)";

/// In [`Unsupported::values`] if the code has the keyword `module`, and so may make one.
pub const HAS_MODULE: &str = "(module)";

/// In [`Unsupported::values`] if the code has a `(module M)` or a `(val m)` with no type.
pub const INFERRED_PACKAGE: &str = "(package)";

/// Some values of [`Unsupported::what`].
pub const FIRST_CLASS_MODULE: &str = "a first-class module";
pub const SHARING: &str = "a sharing constraint";
pub const RECURSIVE_MODULE: &str = "a recursive module";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    Value,
    Constructor,
    Type,
    Module,
    ModuleType,
}

impl From<Name> for Path {
    fn from(name: Name) -> Path {
        Path { modules: vec![], name: name.text, span: name.span }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for module in &self.modules {
            write!(f, "{module}.")?;
        }
        f.write_str(&self.name)
    }
}
