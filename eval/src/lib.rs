//! Runs core programs and specs on values, and finds counterexamples. Knows nothing of solvers.
//!
//! Invariant: a counterexample is reported only after a run has shown it, and only if that run
//! relied on nothing that the language leaves open. Whatever is in doubt shows nothing.

mod counterexample;
mod datum;
mod logic;
mod machine;
mod run;
mod search;
mod show;

pub use counterexample::{Breach, Counterexample, Ending};
pub use run::{Halt, Run, run_expression};
pub use search::{Hint, Options, SpotChecker, check_assumption, find_counterexample};
