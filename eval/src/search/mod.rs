//! The search for a counterexample: a solver's hints, then every small input in order of size, then
//! larger random ones. It is bounded by counts, so its answer does not depend on the machine.

mod clues;
mod domain;
mod hints;
mod lambdas;
mod least;
mod random;
mod report;
mod shrink;
mod spot_check;
mod subject;
mod trial;

use std::time::Instant;

use catalyst_common::stack;
use catalyst_frontend::core::{Program, Type, VarId};
use catalyst_specs::logic::{Spec, Specs, Trust};

use crate::Counterexample;
use crate::datum::Datum;
use crate::machine::{Definitions, Limits, Machine};
use clues::Clues;
use domain::Domain;
pub use hints::Hint;
pub use spot_check::SpotChecker;
use subject::Subject;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Whether match failures, division by zero and the library's `safe` specs count.
    pub safety: bool,
    /// Whether arithmetic that wraps counts.
    pub overflow: bool,
    pub deadline: Option<Instant>,
    /// Tries only a few of the smallest inputs.
    pub is_brief: bool,
}

/// Looks for an input on which `target` breaks a spec or an obligation of its own. Each hint has one
/// entry for each argument. A local function is run through the top-level one around it.
pub fn find_counterexample(
    program: &Program,
    specs: &Specs,
    target: VarId,
    options: Options,
    hints: &[Vec<Hint>],
) -> Option<Counterexample> {
    let definitions = Definitions::new(program);
    let mut machine = machine_for(&definitions, specs, target)?;
    let claims = claims(&mut machine, target, options);
    search(machine, &claims, if options.is_brief { BRIEF } else { SEARCH }, options, hints)
}

/// Looks for a small input on which `target`'s body breaks a spec that is assumed of it.
pub fn check_assumption(program: &Program, specs: &Specs, target: VarId) -> Option<Counterexample> {
    let assumed: Vec<_> = of_trust(specs, target, Trust::Assumed).map(Some).collect();
    let definitions = Definitions::new(program);
    search(machine_for(&definitions, specs, target)?, &assumed, BRIEF, Options::default(), &[])
}

/// What one phase of a search may use.
#[derive(Clone, Copy)]
struct Budget {
    inputs: u64,
    steps: u64,
    /// More steps, for second runs of the small inputs whose values were too large to judge.
    spare: u64,
}

const SEARCH: Budget = Budget { inputs: 3_000, steps: 500_000, spare: 2_000_000 };
/// Less, since it is spent on files that are fine.
const BRIEF: Budget = Budget { inputs: 60, steps: 10_000, spare: 0 };
const SHRINKING: Budget = Budget { inputs: 300, steps: 300_000, spare: 0 };
const SMALL_RUN: Limits = Limits { steps: 10_000, stack: 1 << 20, cells: 1 << 20, shown: 200 };
/// A solver's numbers can be large.
const LONG_RUN: Limits = Limits { steps: 300_000, ..SMALL_RUN };
/// A small input can give a large value, such as a table that the code spells out.
const LARGE_RUN: Limits = Limits { steps: 4_000_000, stack: 32 << 20, shown: 2_000, ..SMALL_RUN };
/// How many definitions are read for clues, counting those that the entry uses.
const MOST_DEFINITIONS: usize = 12;
const LARGEST_SIZE: usize = 40;

struct Search<'m, 'p> {
    machine: &'m mut Machine<'p>,
    subject: Subject<'p>,
    domain: Domain<'p>,
    deadline: Option<Instant>,
    /// The inputs that this phase has left, and the machine's count of steps at which it ends.
    inputs: u64,
    last_step: u64,
    /// Whether the input that was found needs the limits of a large run.
    is_large: bool,
    /// Whether the latest input met the precondition, and what its run returned.
    is_allowed: bool,
    returned: Option<Datum>,
}

fn of_trust(specs: &Specs, target: VarId, trust: Trust) -> impl Iterator<Item = &Spec> {
    specs.of(target).iter().filter(move |spec| spec.trust == trust)
}

/// The specs that the target has to meet, or `None` alone. Tells the monitor what else it answers for.
fn claims<'p>(machine: &mut Machine<'p>, target: VarId, options: Options) -> Vec<Option<&'p Spec>> {
    let claims: Vec<_> = of_trust(machine.specs, target, Trust::Claimed).map(Some).collect();
    machine.monitor.safety = options.safety;
    machine.monitor.overflow = options.overflow;
    machine.monitor.asserts = options.safety || !claims.is_empty();
    machine.monitor.preconditions = true;
    if claims.is_empty() { vec![None] } else { claims }
}

fn machine_for<'p>(
    definitions: &'p Definitions<'p>,
    specs: &'p Specs,
    target: VarId,
) -> Option<Machine<'p>> {
    let entry = definitions.entry(target)?;
    let mut machine = Machine::new(definitions, specs, SMALL_RUN);
    machine.monitor.target = Some(target);
    machine.monitor.entry = Some(entry);
    Some(machine)
}

fn search<'p>(
    mut machine: Machine<'p>,
    claims: &[Option<&'p Spec>],
    budget: Budget,
    options: Options,
    hints: &[Vec<Hint>],
) -> Option<Counterexample> {
    // Those of a local target do not describe the arguments of the function around it.
    let hints = if machine.monitor.entry == machine.monitor.target { hints } else { &[] };
    let subjects: Vec<_> = claims.iter().flat_map(|claim| Subject::all(&machine, *claim)).collect();
    let share = |amount: u64| amount / subjects.len().max(1) as u64;
    let budget = Budget {
        inputs: share(budget.inputs),
        steps: share(budget.steps),
        spare: share(budget.spare),
    };
    subjects.into_iter().find_map(|subject| {
        let Clues { constants, shapes } = clues::collect(&machine, &subject, MOST_DEFINITIONS);
        let domain = Domain::new(machine.program, constants, options.overflow, budget.inputs);
        let mut search = Search::new(&mut machine, subject, domain, options.deadline);
        stack::with_room(2 * LARGE_RUN.stack, move || {
            let input = search.find(budget, hints, &shapes)?;
            search.report(&input)
        })
    })
}

impl<'m, 'p> Search<'m, 'p> {
    fn new(
        machine: &'m mut Machine<'p>,
        subject: Subject<'p>,
        domain: Domain<'p>,
        deadline: Option<Instant>,
    ) -> Self {
        machine.monitor.local_spec = subject.local_spec;
        machine.monitor.relations = subject.relations();
        Search {
            machine,
            subject,
            domain,
            deadline,
            inputs: 0,
            last_step: 0,
            is_large: false,
            is_allowed: false,
            returned: None,
        }
    }

    fn find(&mut self, budget: Budget, hints: &[Vec<Hint>], shapes: &[Hint]) -> Option<Datum> {
        let ty = self.subject.input_type();
        self.start(SEARCH, LONG_RUN);
        if let Some(input) = self.hinted(hints) {
            return Some(self.shrink(input, &ty));
        }
        self.start(budget, SMALL_RUN);
        if let Some(input) = self.smallest(&ty, budget.spare) {
            return Some(input);
        }
        // If there is budget left, every input has been tried, or nearly.
        let inputs = if self.is_over() { budget.inputs / 4 } else { budget.inputs / 64 };
        self.start(Budget { inputs, steps: budget.steps / 2, spare: 0 }, SMALL_RUN);
        self.random(&ty, hints, shapes).map(|input| self.shrink(input, &ty))
    }

    fn smallest(&mut self, ty: &Type, mut spare: u64) -> Option<Datum> {
        for size in 0..=LARGEST_SIZE {
            let inputs = self.domain.values(ty, size);
            let found = inputs
                .iter()
                .find(|input| self.breaks(input) || self.breaks_at_length(input, &mut spare));
            if found.is_some() || self.is_over() {
                return found.cloned();
            }
        }
        None
    }

    /// Runs `input` again if the run just made had a value that was too large to judge.
    fn breaks_at_length(&mut self, input: &Datum, spare: &mut u64) -> bool {
        if !std::mem::take(&mut self.machine.is_cut_short) || *spare == 0 {
            return false;
        }
        let (limits, before) = (self.machine.limits, self.machine.spent);
        self.machine.limits = Limits { steps: *spare, ..LARGE_RUN };
        let has_failed = self.attempt(input).is_some();
        let spent = self.machine.spent - before;
        self.is_large = has_failed && self.confirms(input);
        self.machine.limits = limits;
        *spare = spare.saturating_sub(spent);
        self.last_step += spent;
        self.machine.is_cut_short = false;
        self.is_large
    }

    fn start(&mut self, budget: Budget, limits: Limits) {
        self.inputs = budget.inputs;
        self.last_step = self.machine.spent + budget.steps;
        self.machine.limits = limits;
    }

    fn is_over(&self) -> bool {
        self.inputs == 0
            || self.machine.spent >= self.last_step
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn breaks(&mut self, input: &Datum) -> bool {
        if self.is_over() {
            return false;
        }
        self.inputs -= 1;
        self.attempt(input).is_some() && self.confirms(input)
    }
}
