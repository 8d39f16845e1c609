//! SMT terms, a pipe to any SMT-LIB solver, and a built-in solver.
//!
//! Build formulas in a [`Terms`], start a [`Solver`] from a [`SolverChoice`], and check:
//!
//! ```
//! use catalyst_smt::{Answer, Limit, SolverChoice, Sort, Terms};
//!
//! let mut terms = Terms::new();
//! let (x, y) = (terms.constant("x", Sort::Int), terms.constant("y", Sort::Int));
//! let (less, more) = (terms.lt(x, y), terms.lt(y, x));
//! let mut solver = SolverChoice::Builtin.start()?;
//! solver.assert(&terms, less);
//! assert_eq!(solver.check(&terms, &[more], Limit::NONE)?, Answer::Unsat);
//! assert_eq!(solver.check(&terms, &[], Limit::NONE)?, Answer::Sat);
//! assert!(solver.value(&terms, x)? < solver.value(&terms, y)?);
//! # Ok::<(), catalyst_smt::SolverError>(())
//! ```
//!
//! For theories that [`Terms`] lacks, a [`Session`] takes SMT-LIB text.
//!
//! Invariant: [`Answer::Unsat`] comes only from a finished search or a solver's own `unsat`, after
//! it has acknowledged every command.

mod builtin;
mod choice;
mod cross_check;
mod model;
mod pipe;
mod print;
mod solver;
mod terms;

pub use builtin::Builtin;
pub use choice::SolverChoice;
pub use cross_check::CrossCheck;
pub use num_bigint::BigInt;
pub use pipe::{Session, Sexp, SolverCommand, numeral, string_literal, symbol};
pub use solver::{Answer, Limit, Solver, SolverError, Unknown, Value};
pub use terms::{Function, Op, Sort, Term, Terms};
