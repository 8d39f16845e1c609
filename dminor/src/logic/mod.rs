//! M's values in quantifier-free logic.
//!
//! Named types, function calls and everything about collections are uninterpreted symbols at first.
//! When the solver finds a model, the instances of their definitions that the model rests on are
//! added, and it is asked again. Every instance is true of M's values, so `unsat` is a proof; a model is
//! believed only once the interpreter confirms it.

mod collections;
mod search;
mod shape;
mod simplify;
mod support;
mod values;
mod witness;

pub use collections::Fold;
pub use search::{Effort, Outcome, Triggers};
pub use values::Values;
