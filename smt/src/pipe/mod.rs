//! Any SMT-LIB solver, in a process of its own.

mod command;
mod process;
mod session;
mod solver;
mod text;

pub use command::SolverCommand;
pub use session::Session;
pub(crate) use solver::Pipe;
pub use text::{Sexp, numeral, string_literal, symbol};
