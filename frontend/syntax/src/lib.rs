//! Source text, lexers and grammars for OCaml and Standard ML.

pub mod ast;
mod cursor;
mod decode;
mod diagnostic;
mod expected;
mod nodes;
mod ocaml;
mod sml;
mod span;

pub use decode::{DecodeError, MAX_FILE_SIZE, decode};
pub use diagnostic::{Diagnostic, Severity};
pub use ocaml::{parse_expression, parse_signature, parse_structure};
pub use sml::{parse_sml, parse_sml_expression};
pub use span::{FileId, Span};

/// The deepest tree that a parser returns. Lists, arrays, cases, sequences and runs of
/// `let ... in` are flat, so their length does not count.
pub const MAX_NESTING: usize = 5_000;
