//! A second line of defence: a definition that has been proved is also run on a few small inputs.
//!
//! A failure here says that the checker is wrong. So it counts only if the proof ruled it out: it is
//! in the definition's own text, and all that the proof was allowed to assume is seen to hold.

use std::sync::OnceLock;

use catalyst_common::stack;
use catalyst_frontend::core::{
    Expr, ExprKind, Literal, Pattern, PatternKind, Program, Statement, VarId,
};
use catalyst_specs::logic::{Node, Specs, TermKind, Trust};
use catalyst_syntax::Span;
use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::clues::{self, Clues};
use super::domain::Domain;
use super::subject::Subject;
use super::{LONG_RUN, Options, SMALL_RUN, Search, claims, machine_for, of_trust};
use crate::datum::{Datum, MAX_INT, MIN_INT};
use crate::logic::Signature;
use crate::machine::{Definitions, Env, Limits, Machine, Scrutiny, local_value};
use crate::{Breach, Counterexample};

/// The size of each input that is tried, and whether its elements ascend, as a precondition often
/// asks. One that is outside the precondition is drawn again.
const SHAPES: [(usize, bool); 8] =
    [(2, true), (0, false), (1, false), (2, false), (3, false), (1, false), (2, false), (3, true)];
const DRAWS: usize = 3;
/// No further input is tried once a spec has had this many steps.
const STEPS: u64 = 800;
const RUN: Limits = Limits { steps: 1_000, shown: 20, ..SMALL_RUN };

/// Runs definitions that have been proved. One serves a whole program, on any number of threads.
pub struct SpotChecker<'p> {
    program: &'p Program,
    specs: &'p Specs,
    options: Options,
    definitions: OnceLock<Definitions<'p>>,
}

impl<'p> SpotChecker<'p> {
    /// Of the options, only `safety` and `overflow` matter. They are to be those of the proofs.
    pub fn new(program: &'p Program, specs: &'p Specs, options: Options) -> Self {
        SpotChecker { program, specs, options, definitions: OnceLock::new() }
    }

    /// A call that the proof of `target` has ruled out. The same program always gets the same answer.
    ///
    /// `is_hidden` tells the top-level functions that were proved only for the calls in the program.
    /// Those are not run, and nor are the local functions within them.
    pub fn check(
        &self,
        target: VarId,
        is_hidden: impl Fn(VarId) -> bool,
    ) -> Option<Counterexample> {
        let definitions = self.definitions.get_or_init(|| Definitions::new(self.program));
        let mut machine = machine_for(definitions, self.specs, target)?;
        let entry = machine.monitor.entry?;
        let claims = claims(&mut machine, target, self.options);
        let is_assumed = |var| of_trust(self.specs, var, Trust::Assumed).next().is_some();
        let is_open = self.program.variable(entry).exported || !self.specs.of(entry).is_empty();
        if is_hidden(entry) || !is_open || is_assumed(target) || is_assumed(entry) {
            return None;
        }
        claims.into_iter().find_map(|claim| {
            let subject = Subject::all(&machine, claim).into_iter().next()?;
            let clues = clues::collect(&machine, &subject, 1);
            let domain = Domain::new(self.program, clues.constants.clone(), false, 0);
            let mut search = Search::new(&mut machine, subject, domain, None);
            stack::with_room(2 * RUN.stack, || search.spot_check(&clues))
        })
    }
}

impl Search<'_, '_> {
    fn spot_check(&mut self, clues: &Clues) -> Option<Counterexample> {
        let numbers = numbers(&clues.constants, self.machine.monitor.overflow);
        let last_step = self.machine.spent + STEPS;
        let (mut rng, mut tried) = (Rng::with_seed(1), Vec::new());
        let count = self.machine.definitions.value(self.subject.entry).map_or(0, inputs_for);
        for (size, ascends) in SHAPES.into_iter().take(count) {
            for _ in 0..DRAWS {
                let input = self.small_random(&mut rng, size, ascends, &numbers, &clues.shapes)?;
                if tried.contains(&input) {
                    continue;
                }
                (self.machine.monitor.scrutiny, self.machine.limits) = (Scrutiny::Glance, RUN);
                if self.attempt(&input).is_some()
                    && let Some(found) = self.audit(&input)
                {
                    return Some(found);
                }
                if self.machine.spent >= last_step || input == Datum::Tuple([].into()) {
                    return None;
                }
                tried.push(input);
                if self.is_allowed {
                    break;
                }
            }
        }
        None
    }

    fn audit(&mut self, input: &Datum) -> Option<Counterexample> {
        (self.machine.monitor.scrutiny, self.machine.limits) = (Scrutiny::Audit, LONG_RUN);
        let (entry, target) = (self.subject.entry, self.machine.monitor.target?);
        let mut code = self.machine.definitions.value(entry)?;
        if target != entry {
            code = local_value(code, target)?;
            // The function around the target may call its own arguments wrongly.
            let mut specs = self.machine.specs.of(entry).iter();
            if specs.any(|spec| Signature::constrains_function(&spec.refined)) {
                return None;
            }
        }
        let found = self.report(input)?;
        let is_own = place(found.breach).is_none_or(|span| code.span.contains(span));
        (is_own && self.confirms(input) && self.constants_hold()).then_some(found)
    }

    /// Whether each value that the entry can reach exists and meets its spec. A proof may rest on
    /// such a spec in a run that never reads the value.
    fn constants_hold(&mut self) -> bool {
        let target = self.machine.monitor.target;
        let others = reachable(self.machine, self.subject.entry).into_iter();
        others.filter(|var| Some(*var) != target).all(|var| {
            let (specs, code) = (self.machine.specs.of(var), self.machine.definitions.value(var));
            let is_value = specs.iter().any(|spec| Signature::arity(&spec.refined) == 0);
            let is_given = self.subject.parameters.iter().any(|(param, _)| *param == var);
            if code.is_none() {
                let is_assumed = specs.iter().any(|spec| spec.trust == Trust::Assumed);
                let is_library = self.machine.is_library(self.machine.program.variable(var).span);
                return is_given || !is_value && (is_library || !is_assumed);
            }
            self.machine.trial(|machine| {
                let Ok(value) = machine.global(var) else { return false };
                let datum = machine.snapshot(value);
                !machine.is_inexact
                    && (!is_value || machine.keeps_promises(var, Env::default(), &[], &datum))
            })
        })
    }
}

/// How many inputs some code is worth. Simple code has few ways to go, and its proof is so quick
/// that more runs would cost as much again.
fn inputs_for(mut code: &Expr) -> usize {
    while let ExprKind::Lambda { body, .. } = &code.kind {
        code = body;
    }
    let mut count = 1;
    code.walk(&mut |expr| {
        count += match &expr.kind {
            ExprKind::Match { cases, handlers, .. } => {
                2 * (cases.len() + handlers.len()).saturating_sub(1)
            }
            ExprKind::If { .. } | ExprKind::Lambda { .. } => 2,
            ExprKind::Apply { .. } | ExprKind::Assert(_) => 1,
            _ => 0,
        }
    });
    count
}

/// The variables that the code or the specs of `entry` bind or mention, directly or through others.
fn reachable(machine: &Machine, entry: VarId) -> FxHashSet<VarId> {
    let (mut found, mut pending) = (FxHashSet::default(), vec![entry]);
    while let Some(var) = pending.pop() {
        if !found.insert(var) {
            continue;
        }
        for conjunct in machine.specs.of(var).iter().flat_map(|spec| spec.refined.conjuncts()) {
            Node::Term(&conjunct.formula).any(&mut |node| {
                if let Node::Term(term) = node
                    && let TermKind::Captured(var) = *term.kind
                {
                    pending.push(var);
                }
                false
            });
        }
        let Some(code) = machine.definitions.value(var) else { continue };
        code.walk(&mut |expr| match &expr.kind {
            ExprKind::Var(var) | ExprKind::Foreign { maybe: Some(var), .. } => pending.push(*var),
            ExprKind::Block { statements, .. } => {
                statements.iter().for_each(|statement| add_bound(statement, &mut pending));
            }
            ExprKind::Match { cases, handlers, .. } => {
                cases.iter().chain(handlers).for_each(|it| add_names(&it.pattern, &mut pending));
            }
            _ => {}
        });
    }
    found
}

fn add_bound(statement: &Statement, found: &mut Vec<VarId>) {
    match statement {
        Statement::Let(bindings) => bindings.iter().for_each(|it| add_names(&it.pattern, found)),
        Statement::Rec(group) => found.extend(group.iter().map(|(var, _)| var)),
        Statement::Exception { .. } | Statement::Functor(_) => {}
    }
}

fn add_names(pattern: &Pattern, found: &mut Vec<VarId>) {
    pattern.walk(&mut |part| {
        if let PatternKind::Bind(var, _) = part.kind {
            found.push(var);
        }
    });
}

/// Where in the code a breach is. That of a postcondition is the whole definition's.
fn place(breach: Breach) -> Option<Span> {
    match breach {
        Breach::Postcondition { .. } => None,
        Breach::Precondition { call: span, .. }
        | Breach::Assertion(span)
        | Breach::MatchFailure(span)
        | Breach::DivisionByZero(span)
        | Breach::OutOfBounds(span)
        | Breach::Overflow(span) => Some(span),
    }
}

/// The smallest numbers, and those at and just above a few constants.
fn numbers(constants: &[Literal], has_extremes: bool) -> Vec<i128> {
    let (least, most) = (i128::from(MIN_INT), i128::from(MAX_INT));
    let large = constants.iter().filter_map(|literal| match literal {
        Literal::Int(n) if !(-1..2).contains(n) && (least..most).contains(n) => Some([*n, n + 1]),
        _ => None,
    });
    let extremes = has_extremes.then_some([least, most]);
    [-1, 0, 1, 2].into_iter().chain(large.take(2).chain(extremes).flatten()).collect()
}
