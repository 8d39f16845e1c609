//! One run on one input.

use catalyst_frontend::core::{ConstructorId, Type};
use catalyst_specs::logic::Refined;

use super::Search;
use crate::Ending;
use crate::datum::Datum;
use crate::logic::{Judge, Signature};
use crate::machine::{Env, Fault, Machine, Schedule, Scrutiny, Stop};

/// A run that broke something.
pub struct Failure {
    pub fault: Fault,
    pub ending: Ending,
    /// The result or the exception.
    pub value: Option<Datum>,
}

/// On how many arguments of its own a made-up function is held against its spec.
const PROBES: usize = 24;
/// The steps that a run gets for checking the library's caveats.
pub(super) const CAVEAT_STEPS: u64 = 50_000;

impl<'p> Search<'_, 'p> {
    pub(super) fn attempt(&mut self, input: &Datum) -> Option<Failure> {
        let subject = &self.subject;
        let (args, values) = subject.split(input);
        let parameters = subject.parameters.iter().map(|(var, _)| *var);
        self.machine.monitor.parameters = parameters.zip(values.iter().cloned()).collect();
        self.returned = None;
        let refined = subject.spec.map(|spec| &spec.refined);
        self.machine.trial(|machine| {
            self.is_allowed = is_allowed(machine, refined, args);
            self.is_allowed.then(|| call(machine, refined, args, &mut self.returned))?
        })
    }

    /// Whether an input that has broken something is a counterexample beyond doubt.
    pub(super) fn confirms(&mut self, input: &Datum) -> bool {
        let is_in_functor = !self.subject.parameters.is_empty();
        self.is_writable(input)
            && self.functions_fit(input)
            && !(is_in_functor && self.machine.trial(Machine::is_argument_refused))
            && self.breaks_in_any_order(input)
    }

    /// Whether it uses no constructor that a signature hides from the entry. Only that module's own
    /// functions can make such a value, and they may never make this one.
    fn is_writable(&self, input: &Datum) -> bool {
        let program = self.machine.program;
        let entry = program.variable(self.subject.entry);
        let is_visible = |id: ConstructorId| {
            let owner = program.type_def(program.constructor(id).owner);
            !program.hidden_constructors.contains(&id)
                || owner.span.file == entry.span.file && entry.path.starts_with(&owner.path)
        };
        input.constructors().into_iter().all(is_visible)
    }

    /// Whether the input breaks something however the choices that OCaml leaves open are made, and
    /// within the caveats of the built-in library.
    fn breaks_in_any_order(&mut self, input: &Datum) -> bool {
        let (limits, before) = (self.machine.limits, self.machine.spent);
        let scrutiny =
            std::mem::replace(&mut self.machine.monitor.scrutiny, Scrutiny::Confirmation);
        self.machine.limits.steps = 2 * limits.steps + CAVEAT_STEPS;
        let mut breaks = self.attempt(input).is_some();
        let mut others =
            Vec::from_iter(self.machine.has_matched_early.then_some(Schedule::LatePatterns));
        if self.machine.had_effects() {
            others.extend([Schedule::Reversed, Schedule::Mixed(1), Schedule::Mixed(2)]);
        }
        for schedule in others {
            self.machine.schedule = schedule;
            // Code that cannot be run speaks neither for the counterexample nor against it.
            breaks = breaks && (self.attempt(input).is_some() || self.machine.has_stuck);
        }
        (self.machine.limits, self.machine.schedule) = (limits, Schedule::Usual);
        self.machine.monitor.scrutiny = scrutiny;
        self.last_step += if breaks { self.machine.spent - before } else { 0 };
        breaks
    }

    /// Whether the made-up functions meet their specs on more than the calls of one run. Otherwise
    /// the call that is shown could be outside the precondition.
    fn functions_fit(&mut self, input: &Datum) -> bool {
        let subject = self.subject.clone();
        let (args, values) = subject.split(input);
        let specs = self.machine.specs;
        let mut pending = Vec::new();
        if let Some(spec) = subject.spec {
            let params =
                Signature::of(&spec.refined).params.into_iter().zip(args).zip(&subject.args);
            pending.extend(params.map(|((param, arg), ty)| (&spec.refined, args, param, arg, ty)));
        }
        for ((var, ty), value) in subject.parameters.iter().zip(values) {
            pending.extend(
                specs.of(*var).iter().map(|it| (&it.refined, &[][..], &it.refined, value, ty)),
            );
        }
        while let Some((whole, args, refined, datum, ty)) = pending.pop() {
            match (refined, datum, ty) {
                (Refined::Tuple(parts), Datum::Tuple(data), Type::Tuple(types)) => {
                    let parts = parts.iter().zip(&**data).zip(&**types);
                    pending.extend(parts.map(|((part, datum), ty)| (whole, args, part, datum, ty)));
                }
                (Refined::Base { .. }, ..) if !args.is_empty() => {}
                _ if !self.probe(whole, args, refined, datum, ty) => return false,
                _ => {}
            }
        }
        true
    }

    /// Whether `function` has the type `refined`, which is part of `whole`, on a few arguments.
    fn probe(
        &mut self,
        whole: &'p Refined,
        args: &[Datum],
        refined: &'p Refined,
        function: &Datum,
        ty: &Type,
    ) -> bool {
        let arrows = std::iter::successors(ty.as_arrow(), |(_, result)| result.as_arrow());
        let params = arrows.map(|(param, _)| param.clone()).take(Signature::arity(refined));
        self.domain.first(&Type::Tuple(params.collect()), PROBES).iter().all(|probe| {
            let Datum::Tuple(probe) = probe else { return true };
            self.machine.trial(|machine| {
                let Ok(function) = machine.load(function) else { return false };
                let (function, datum) = machine.record(function);
                // Whatever the call does, the log has it.
                let _ = machine.load_all(probe).and_then(|probe| machine.apply(function, &probe));
                Judge::new(machine, Env::default(), whole, args).value(refined, &datum).holds()
            })
        })
    }
}

/// Whether the arguments, and the values of a functor's parameters, have met their conditions so far.
fn is_allowed<'p>(machine: &mut Machine<'p>, refined: Option<&'p Refined>, args: &[Datum]) -> bool {
    let env = Env::default();
    let has_kept = |machine: &mut Machine<'p>, (var, datum): &(_, Datum)| {
        machine.specs.of(*var).iter().all(|spec| {
            Judge::new(machine, env, &spec.refined, &[]).value(&spec.refined, datum).holds()
        })
    };
    refined.is_none_or(|refined| Judge::new(machine, env, refined, args).arguments().holds())
        && machine.monitor.entry.is_some_and(|entry| machine.is_safe_call(entry, env, args))
        && machine.monitor.used_parameters.clone().iter().all(|used| has_kept(machine, used))
}

fn call<'p>(
    machine: &mut Machine<'p>,
    refined: Option<&'p Refined>,
    args: &[Datum],
    returned: &mut Option<Datum>,
) -> Option<Failure> {
    let entry = machine.monitor.entry?;
    let is_target = machine.monitor.target == Some(entry);
    let (mut values, mut data) = (machine.load_all(args).ok()?, args.to_vec());
    for (value, datum) in values.iter_mut().zip(&mut data) {
        if !machine.specs.of(entry).is_empty()
            && matches!(datum, Datum::Function(_) | Datum::Tuple(_))
        {
            (*value, *datum) = machine.record(*value);
        }
    }
    let outcome = machine.global(entry).and_then(|function| machine.call_entry(function, &values));
    machine.has_stuck = matches!(outcome, Err(Stop::Unrunnable)) && !machine.is_inexact;
    if is_target && matches!(outcome, Err(Stop::Raised)) {
        machine.escaped();
    }
    let (ending, value) = match outcome {
        _ if machine.is_inexact => (Ending::Unknown, None),
        Ok(value) => (Ending::Returns, Some(machine.snapshot(value))),
        Err(Stop::Raised) => (Ending::Raises, Some(machine.snapshot(machine.exception))),
        Err(_) => (Ending::Unknown, None),
    };
    *returned = value.clone().filter(|_| ending == Ending::Returns);
    let found = machine.monitor.fault.take();
    // The spec gets steps of its own, so that a run which never ends can still be judged.
    machine.refuel();
    let fault = found.or_else(|| {
        let refined = refined.filter(|_| is_target && !machine.is_inexact)?;
        let mut judge = Judge::new(machine, Env::default(), refined, &data);
        judge.callee_fault(value.as_ref().filter(|_| ending == Ending::Returns))
    });
    let fault = fault.filter(|_| is_allowed(machine, refined, &data));
    machine.is_cut_short |= machine.is_spent();
    fault.map(|fault| Failure { fault, ending, value })
}
