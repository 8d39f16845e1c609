//! Recursion whose depth the input decides.

/// How deeply a term may nest in source text. Syntax trees are dropped by plain recursion.
pub const MAX_NESTING: usize = 2000;

/// Runs one level of a recursion, on a new stack segment if this one is nearly full.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
