//! T-Prolog to LF and TWAM. None of this is trusted: the kernel checks what it makes.

pub mod elaborate;
mod emit;
pub mod parse;
pub mod translate;
