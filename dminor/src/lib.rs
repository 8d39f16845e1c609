//! Semantic subtyping for Dminor, the core of the M language.
//!
//! This implements Bierman, Gordon, Hriţcu and Langworthy, "Semantic subtyping with an SMT solver"
//! (2012).
//!
//! ```
//! use catalyst_dminor::{Options, Status, check};
//! use catalyst_syntax::FileId;
//!
//! let text = "module Shop { less(n : Integer where value > 0) : Integer where value > 0 { n - 1 } }";
//! let report = check(text, FileId(0), &Options::default())?;
//! assert_eq!(report.definitions[0].status, Status::Refuted);
//! assert_eq!(report.definitions[0].counterexample.as_ref().unwrap().call, "less(1)");
//! # Ok::<(), catalyst_dminor::Error>(())
//! ```
//!
//! Invariants: [`Status::Verified`] rests on `unsat` answers alone, and [`Status::Refuted`] on a run of
//! the interpreter.

mod ast;
mod demand;
mod effects;
mod env;
mod eval;
mod inhabit;
mod logic;
mod messages;
mod module;
mod report;
mod syntax;
mod typing;
mod value;

use std::time::Duration;

use catalyst_common::stack;
use catalyst_smt::{CrossCheck, Solver, SolverChoice, SolverError};
use catalyst_syntax::{Diagnostic, FileId};

use crate::env::Env;
use crate::eval::Interpreter;
use crate::messages::Messages;
use crate::module::Module;
pub use crate::report::{Counterexample, Definition, Hover, Report, Status};
pub use crate::syntax::is_module;

/// Room for the deepest tree and the deepest evaluation. Only the pages that are touched take memory.
const STACK_SIZE: usize = 256 << 20;

#[derive(Clone, Debug)]
pub struct Options {
    pub solver: SolverChoice,
    /// A second solver that must agree with the first.
    pub cross_check: Option<SolverChoice>,
    /// For each definition, and for each `elementof` of a run.
    pub timeout: Duration,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Bad syntax, an unknown name or a wrong number of arguments.
    #[error("{}", .0.message)]
    Input(Diagnostic),
    /// A run went wrong or did not end.
    #[error("{}", .0.message)]
    Run(Diagnostic),
    #[error(transparent)]
    Solver(#[from] SolverError),
    #[error("internal error: {0}")]
    Internal(String),
}

/// Checks every definition of every module in `text`.
pub fn check(text: &str, file: FileId, options: &Options) -> Result<Report, Error> {
    with_large_stack(|| {
        let program = syntax::parse(text, file).map_err(Error::Input)?;
        let messages = Messages { program: &program, texts: &[(text, file)] };
        Module::new(&program, &messages, options)?.check()
    })
}

/// Evaluates an expression over the definitions of a file, in at most `steps`. Gives the value as M text.
pub fn run(
    file: (&str, FileId),
    expression: (&str, FileId),
    steps: u64,
    options: &Options,
) -> Result<String, Error> {
    with_large_stack(|| {
        let (program, expr) =
            syntax::parse_with_expression(file, expression).map_err(Error::Input)?;
        let messages = Messages { program: &program, texts: &[file, expression] };
        // Only `elementof` needs a solver, and to know which functions are pure.
        let (mut module, mut failure) = (None, None);
        if program.exprs.iter().any(|(expr, _)| matches!(expr, ast::Expr::ElementOf(_))) {
            module.insert(Module::new(&program, &messages, options)?).check()?;
        }
        let mut choose = |ty, env: &Env<_>| {
            module
                .as_mut()?
                .element(ty, env)
                .unwrap_or_else(|error| failure.replace(error).and(None))
        };
        let mut interpreter = Interpreter::new(&program, steps);
        interpreter.chooser = Some(&mut choose);
        let value = interpreter.eval(expr, &Env::default());
        let value = value.map_err(|halt| Error::Run(messages.halted(&halt, program.span(expr))));
        failure.map_or(value.map(|value| value.text(1 << 26)), Err)
    })
}

impl Default for Options {
    fn default() -> Self {
        Options {
            solver: SolverChoice::Builtin,
            cross_check: None,
            timeout: Duration::from_secs(10),
        }
    }
}

impl Options {
    fn start_solver(&self) -> Result<Box<dyn Solver>, SolverError> {
        let solver = self.solver.start()?;
        Ok(match &self.cross_check {
            Some(second) => Box::new(CrossCheck::new(solver, second.start()?)),
            None => solver,
        })
    }
}

fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    stack::on_thread(STACK_SIZE, work)
        .map_err(|error| Error::Internal(format!("cannot start a thread: {error}")))?
}
