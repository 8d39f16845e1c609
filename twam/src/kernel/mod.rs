//! The trusted part: the LF checker and the TWAM checker.
//!
//! Nothing here may use the rest of the crate, `error` aside; a test holds it to that.

pub mod check;
pub mod lf;
pub mod syntax;
pub mod term;
mod types;
pub mod unify;
