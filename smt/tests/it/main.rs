//! Tests of the solvers through their public interface. They need z3 and cvc5.

mod builtin;
mod generate;
mod pipe;
mod random;
mod session;
mod text;

use catalyst_smt::{Solver, SolverChoice};

fn start(name: &str) -> Box<dyn Solver> {
    name.parse::<SolverChoice>().unwrap().start().unwrap()
}
