//! A Formulog engine: Datalog with first-order functions, SMT formulas and rule sets as values.
//!
//! Load a [`Program`] once, and run it as often as needed:
//!
//! ```
//! use catalyst_rules::{Program, Source, Term};
//!
//! let program = Program::load(&[Source::new(
//!     "reach.flg",
//!     "@host fun is_open(node: i32) : bool
//!      @edb rel edge(i32, i32)
//!      rel reach(i32)
//!      reach(1).
//!      reach(Y) :- reach(X), edge(X, Y), is_open(Y).",
//! )])?;
//!
//! let mut asked = 0;
//! let mut run = program.run();
//! run.add("edge", &[1.into(), 2.into()])?;
//! run.add("edge", &[2.into(), 3.into()])?;
//! run.function("is_open", |args| {
//!     asked += 1;
//!     Ok(Term::Bool(args[0] != Term::I32(3)))
//! })?;
//! let model = run.finish()?;
//! assert_eq!(model.rows("reach")?, [[Term::I32(1)], [Term::I32(2)]]);
//! assert_eq!(asked, 2);
//! # Ok::<(), catalyst_rules::Error>(())
//! ```
//!
//! The text goes through `syntax`, `check` and `plan` when it is loaded. A run is `eval`, on the
//! hash-consed values of `value` and the relations of `table`.
//!
//! Invariant: the facts of a run do not depend on the number of threads or on the order of joins.

mod builtin;
mod check;
mod definitions;
mod error;
mod eval;
mod ir;
mod model;
mod plan;
mod print;
mod program;
mod read;
mod run;
mod solver;
mod stack;
mod syntax;
mod table;
mod term;
mod threads;
mod types;
mod value;
mod why;

pub use error::{Error, ErrorKind, Place};
pub use model::Model;
pub use program::{Declaration, Program, Source};
pub use run::Run;
pub use term::Term;
pub use why::{Basis, Binding, Derivation, Pattern, Premise, Reason, Step};
