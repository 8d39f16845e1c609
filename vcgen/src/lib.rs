//! Formulas over relations to quantifier-free SMT queries. Knows nothing of ML syntax.
//!
//! Invariant: everything asserted is true of the real values, so `unsat` is a proof. Leaving
//! something out, as the bounds on unfolding and instantiation do, can only lose one.

mod encoder;
mod query;
mod rewrite;
mod sample;
mod theory;

pub use query::{Effort, GoalId, Outcome, Query, quantified_script};
pub use rewrite::shorten;
pub use sample::Sample;
pub use theory::Theory;
