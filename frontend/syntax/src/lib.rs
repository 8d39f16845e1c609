//! Source text, lexers and grammars for OCaml and Standard ML.

pub mod ast;
mod cursor;
mod decode;
mod diagnostic;
mod expected;
mod names;
mod nodes;
mod ocaml;
mod saved;
mod sml;
mod span;

pub use decode::{DecodeError, MAX_FILE_SIZE, decode};
pub use diagnostic::{Diagnostic, Severity};
pub use names::{is_accent, module_name, normalized};
pub use ocaml::{Attribute, ocaml_comments, parse_expression, parse_signature, parse_structure};
pub use saved::Saved;
pub use sml::{are_simultaneous, parse_sml, parse_sml_expression, sml_comments, sml_fixity_names};
pub use span::{FileId, Span};

/// The deepest tree that a parser returns. Lists, arrays, cases, sequences and runs of
/// `let ... in` are flat, so their length does not count.
pub const MAX_NESTING: usize = 5_000;
