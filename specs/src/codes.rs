//! The codes of this crate's diagnostics.

/// Text that is not in the spec language.
pub const SYNTAX: &str = "spec-syntax";
/// An item past a limit on size.
pub const LIMIT: &str = "spec-limit";
/// A warning: a comment that looks like a spec and has no effect.
pub const IGNORED: &str = "spec-ignored";
/// A warning: the specs of a module type that nothing has.
pub const UNUSED: &str = "spec-unused";
/// A warning: operators that the author, or the Catalyst paper's tool, may read differently.
pub const GROUPING: &str = "spec-grouping";
/// A spec that names no definition.
pub const TARGET: &str = "spec-target";
/// An unknown variable, relation, constructor or field.
pub const UNBOUND: &str = "spec-unbound";
/// Types, columns or numbers of arguments that do not fit.
pub const SORT: &str = "spec-sort";
/// Recursion that is not on parts of the matched value.
pub const RECURSION: &str = "spec-recursion";
/// A read of something mutable.
pub const MUTABLE: &str = "spec-mutable";
/// A measure that lacks a case.
pub const CASES: &str = "spec-cases";
/// A warning: a closure that does not reach the subterms that its author may expect.
pub const CLOSURE: &str = "spec-closure";
