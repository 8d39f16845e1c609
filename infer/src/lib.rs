//! Solves the unknowns in constraints: the specs of helpers, the invariants of loops, and which
//! spec and instantiation a call meets. Each is a set of candidates, all assumed at first, of which
//! those that fail are dropped. The fixpoints are the Formulog rules in `rules/`.
//!
//! Invariant: a [`Solution`] is either empty or has been checked against every clause of its
//! unknowns. So a fault in the search can lose a proof but never make one.

mod candidates;
mod engine;
mod hull;
mod proposals;
mod relevance;
mod search;
mod solution;
mod strongest;
mod vocabulary;

pub use candidates::Breadth;
pub use engine::Rules;
pub use relevance::unknowns_bearing_on;
pub use search::{Error, Problem, candidates, solve};
pub use solution::Solution;
