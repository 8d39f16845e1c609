//! One solver for each thread, kept from task to task.

use std::cell::RefCell;

use catalyst_infer::Error;
use catalyst_smt::{CrossCheck, Solver, SolverChoice};

use super::Options;

type Choices = (SolverChoice, Option<SolverChoice>);

thread_local! {
    static IDLE: RefCell<Option<(Choices, Box<dyn Solver>)>> = const { RefCell::new(None) };
}

/// A solver that failed, or whose user panicked, is not kept.
pub(super) fn with_solver<T>(
    options: &Options,
    action: impl FnOnce(&mut dyn Solver) -> Result<T, Error>,
) -> Result<T, Error> {
    let choices = (options.solver.clone(), options.cross_check.clone());
    let mut solver = match (IDLE.take().filter(|(own, _)| *own == choices), &choices.1) {
        (Some((_, solver)), _) => solver,
        (None, None) => choices.0.start()?,
        (None, Some(second)) => Box::new(CrossCheck::new(choices.0.start()?, second.start()?)),
    };
    let result = action(&mut *solver)?;
    IDLE.set(Some((choices, solver)));
    Ok(result)
}
