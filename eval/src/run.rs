//! Evaluates an expression, for a user who wants to see its value.

use catalyst_common::stack;
use catalyst_frontend::core::{Expr, Program, UnitId};
use catalyst_specs::logic::Specs;

use crate::machine::{Definitions, Limits, Machine, Stop};
use crate::show::Printer;

/// How deep a run may go, and the room to spare for one more step and for printing.
const STACK: usize = 184 << 20;
const SPARE_STACK: usize = 8 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// What it would have written to standard output.
    pub output: Vec<u8>,
    /// The value, as source text.
    pub result: Result<String, Halt>,
    /// Whether it relied on something that the language leaves open, such as a random number.
    pub is_one_of_many: bool,
}

/// Why there is no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    /// With the exception, as source text.
    Raised(String),
    OutOfSteps,
    OutOfStack,
    OutOfMemory,
    /// What it uses that cannot be run, to follow "uses".
    Unrunnable(String),
}

/// Evaluates `expr` as if it stood at the end of `unit`, in at most `steps` steps.
pub fn run_expression(program: &Program, unit: UnitId, expr: &Expr, steps: u64) -> Run {
    stack::with_room(STACK + SPARE_STACK, || run(program, unit, expr, steps))
}

fn run(program: &Program, unit: UnitId, expr: &Expr, steps: u64) -> Run {
    let limits = Limits { steps, stack: STACK, cells: 1 << 25, shown: 5_000 };
    let specs = Specs::default();
    let mut definitions = Definitions::new(program);
    definitions.add_text(expr.span.file, program.unit(unit).language);
    let mut machine = Machine::new(&definitions, &specs, limits);
    let outcome = machine.trial(|machine| machine.eval_aloud(expr));
    let printer = Printer::new(program, unit);
    let result = match outcome {
        Ok(value) => Ok(printer.datum(&machine.snapshot(value))),
        Err(Stop::Raised) => Err(Halt::Raised(printer.datum(&machine.snapshot(machine.exception)))),
        Err(Stop::OutOfSteps) => Err(Halt::OutOfSteps),
        Err(Stop::OutOfStack) => Err(Halt::OutOfStack),
        Err(Stop::OutOfMemory) => Err(Halt::OutOfMemory),
        Err(Stop::Unrunnable) => Err(Halt::Unrunnable(machine.obstacle.describe(program))),
    };
    Run { output: machine.output, result, is_one_of_many: machine.is_inexact }
}
