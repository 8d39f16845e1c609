//! Recursion whose depth the input decides.

pub use catalyst_common::stack::deeper;

/// How deeply a term may nest in source text. Syntax trees are dropped by plain recursion.
pub const MAX_NESTING: usize = 2000;
