//! The interpreter. It walks the core's own trees, so a search pays for no translation.
//!
//! It trusts no types: where a value has the wrong shape, the run stops as unrunnable.

mod apply;
mod caveats;
mod compare;
mod contracts;
mod definitions;
mod expr;
mod globals;
mod monitor;
mod order;
mod pattern;
mod primitives;
mod transfer;
mod value;

use catalyst_frontend::core::{Expr, ExprKind, Program, Role, VarId};
use catalyst_specs::logic::Specs;
use catalyst_syntax::Span;
use rustc_hash::FxHashMap;

use crate::datum::Shared;
pub use apply::arity;
use caveats::Guards;
pub use definitions::{Definitions, local_value};
use globals::Globals;
pub use monitor::{Call, Fault, Monitor, Scrutiny};
pub use order::Schedule;
use value::{Blame, Heap};
pub use value::{Env, Value};

pub struct Machine<'p> {
    pub program: &'p Program,
    pub definitions: &'p Definitions<'p>,
    pub specs: &'p Specs,
    pub limits: Limits,
    pub monitor: Monitor<'p>,
    pub schedule: Schedule,
    /// The steps that this trial has left.
    pub fuel: u64,
    /// The steps taken in all the trials before it.
    pub spent: u64,
    /// What goes with [`Stop::Raised`] and with [`Stop::Unrunnable`].
    pub exception: Value<'p>,
    pub obstacle: Obstacle<'p>,
    /// Whether the real program might have done something else.
    pub is_inexact: bool,
    /// Whether a value of this trial was too large to copy out or to judge.
    pub is_cut_short: bool,
    pub output: Vec<u8>,
    /// Whether a partial application has matched a pattern that may fail or read state.
    pub has_matched_early: bool,
    /// Whether the entry, while still exact, came to code that cannot be run.
    pub has_stuck: bool,
    /// How many exceptions this trial has raised.
    raises: u64,
    is_printing: bool,
    guards: Guards<'p>,
    heap: Heap<'p>,
    globals: Globals<'p>,
    /// The shared data that this trial has loaded, by their ids, which holding them keeps unique.
    shared: FxHashMap<usize, (Shared, Value<'p>)>,
    /// Operands that have been evaluated and not yet used.
    operands: Vec<Value<'p>>,
    blame: Blame,
    /// The latest call in the user's code.
    site: Span,
    /// Whether the latest call was in the library's code.
    is_in_library: bool,
    stack_base: usize,
    random: fastrand::Rng,
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: u64,
    /// Bytes of the Rust stack.
    pub stack: usize,
    pub cells: usize,
    /// The depth at which a value is cut short when it is taken out of the heap.
    pub shown: usize,
}

/// Why an evaluation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Raised,
    OutOfSteps,
    OutOfStack,
    OutOfMemory,
    Unrunnable,
}

pub type Outcome<'p> = Result<Value<'p>, Stop>;

#[derive(Clone, Copy, Debug)]
pub enum Obstacle<'p> {
    Variable(VarId),
    Code(&'p Expr),
    Other(&'static str),
}

impl<'p> Machine<'p> {
    pub fn new(definitions: &'p Definitions<'p>, specs: &'p Specs, limits: Limits) -> Machine<'p> {
        Machine {
            program: definitions.program,
            definitions,
            specs,
            limits,
            monitor: Monitor::default(),
            fuel: 0,
            spent: 0,
            exception: Value::Hidden,
            obstacle: Obstacle::Other(""),
            is_inexact: false,
            is_cut_short: false,
            output: Vec::new(),
            schedule: Schedule::Usual,
            has_matched_early: false,
            has_stuck: false,
            raises: 0,
            guards: Guards::default(),
            is_printing: false,
            heap: Heap::default(),
            globals: Globals::default(),
            shared: FxHashMap::default(),
            operands: Vec::new(),
            blame: Blame::Caller,
            site: Span::default(),
            is_in_library: false,
            stack_base: stack_address(),
            random: fastrand::Rng::with_seed(0),
        }
    }

    /// Runs `work` in the state that the program has once it is loaded. It is run again if it turns
    /// out to need top-level effects that were skipped.
    pub fn trial<T>(&mut self, mut work: impl FnMut(&mut Self) -> T) -> T {
        loop {
            self.heap.clear();
            self.operands.clear();
            self.shared.clear();
            self.output.clear();
            self.monitor.clear();
            self.guards = Guards::default();
            (self.has_matched_early, self.has_stuck, self.raises) = (false, false, 0);
            self.is_inexact = false;
            self.is_cut_short = false;
            self.fuel = self.limits.steps;
            self.blame = Blame::Caller;
            self.stack_base = stack_address();
            self.load_globals();
            let answer = work(self);
            self.refuel();
            if self.monitor.scrutiny == Scrutiny::Glance || !self.globals.learn(self.definitions) {
                return answer;
            }
        }
    }

    /// Evaluates a closed expression, and keeps what it prints.
    pub fn eval_aloud(&mut self, expr: &'p Expr) -> Outcome<'p> {
        self.is_printing = true;
        self.eval(expr, Env::default())
    }

    pub fn refuel(&mut self) {
        self.spent += self.limits.steps - std::mem::replace(&mut self.fuel, self.limits.steps);
    }

    /// Whether the latest trial did anything that another order of operands could change.
    pub fn had_effects(&self) -> bool {
        self.guards.writes + self.raises > 0
    }

    pub fn is_spent(&self) -> bool {
        self.fuel == 0
    }

    /// Pays for `steps`, and checks the stack.
    pub fn charge(&mut self, steps: usize) -> Result<(), Stop> {
        let left = self.fuel.checked_sub(steps as u64);
        self.fuel = left.unwrap_or(0);
        if left.is_none() {
            Err(Stop::OutOfSteps)
        } else if self.stack_base.abs_diff(stack_address()) > self.limits.stack {
            Err(Stop::OutOfStack)
        } else {
            Ok(())
        }
    }

    /// Checks that there is room for `cells` more.
    fn reserve(&mut self, cells: usize) -> Result<(), Stop> {
        let is_full = self.heap.size().saturating_add(cells) > self.limits.cells;
        if is_full { Err(Stop::OutOfMemory) } else { self.charge(cells / 8) }
    }

    fn stuck<T>(&mut self, obstacle: Obstacle<'p>) -> Result<T, Stop> {
        self.obstacle = obstacle;
        Err(Stop::Unrunnable)
    }

    fn confused<T>(&mut self) -> Result<T, Stop> {
        self.stuck(Obstacle::Other("the inside of a value that is hidden from it"))
    }

    fn raise<T>(&mut self, exception: Value<'p>) -> Result<T, Stop> {
        self.exception = exception;
        self.raises += 1;
        Err(Stop::Raised)
    }

    /// Raises a predefined exception, which is named for OCaml and then for SML.
    fn raise_named<T>(&mut self, names: [&str; 2], arg: Value<'p>) -> Result<T, Stop> {
        let sml = Some(names[1]).filter(|_| self.is_sml(self.site));
        let found =
            sml.into_iter().chain([names[0]]).find_map(|name| self.definitions.predefined(name));
        let Some(id) = found else { return self.confused() };
        let fields = vec![arg; self.program.constructor(id).fields.len()];
        let exception = self.construct(id, &fields, Env::default());
        self.raise(exception)
    }

    fn invalid_argument<T>(&mut self, message: &str) -> Result<T, Stop> {
        let message = self.heap.string(message.as_bytes());
        self.raise_named(["Invalid_argument", "Subscript"], message)
    }

    fn is_sml(&self, span: Span) -> bool {
        self.definitions.sml_files.contains(&span.file)
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.definitions.library_files.contains(&span.file)
    }
}

impl Obstacle<'_> {
    pub fn describe(self, program: &Program) -> String {
        match self {
            Obstacle::Variable(var) => {
                let variable = program.variable(var);
                let unit = program.unit(variable.unit);
                match unit.role == Role::Checked || &*unit.name == "Stdlib" {
                    true => format!("`{}`", variable.qualified_name()),
                    false => format!("`{}.{}`", unit.name, variable.qualified_name()),
                }
            }
            Obstacle::Code(expr) => match &expr.kind {
                ExprKind::Opaque(opaque) => opaque.reason.clone(),
                ExprKind::Foreign { name, .. } => format!("the unknown value `{name}`"),
                _ => "code outside the subset".to_owned(),
            },
            Obstacle::Other(text) => text.to_owned(),
        }
    }
}

fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker) as usize
}
