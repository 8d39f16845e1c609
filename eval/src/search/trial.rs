//! One run on one input.

use catalyst_frontend::core::Type;
use catalyst_specs::logic::Refined;

use super::Search;
use crate::Ending;
use crate::datum::Datum;
use crate::logic::{Judge, Signature, Verdict};
use crate::machine::{Env, Fault, Machine, Stop};

/// A run that broke something.
pub struct Failure {
    pub fault: Fault,
    pub ending: Ending,
    /// The result or the exception.
    pub value: Option<Datum>,
}

/// On how many arguments of its own a made-up function is held against its spec.
const PROBES: usize = 24;

impl<'p> Search<'_, 'p> {
    pub(super) fn attempt(&mut self, input: &Datum) -> Option<Failure> {
        let subject = &self.subject;
        let (args, values) = subject.split(input);
        let parameters = subject.parameters.iter().map(|(var, _)| *var);
        self.machine.monitor.parameters = parameters.zip(values.iter().cloned()).collect();
        self.returned = None;
        let refined = subject.spec.map(|spec| &spec.refined);
        self.machine.trial(|machine| {
            if let Some(refined) = refined
                && !matches!(
                    Judge::new(machine, Env::default(), refined, args).arguments(),
                    Verdict::Holds
                )
            {
                return None;
            }
            call(machine, refined, args, &mut self.returned)
        })
    }

    /// Whether the made-up functions meet their specs on more than the calls of one run. Otherwise
    /// the call that is shown could be outside the precondition.
    pub(super) fn functions_fit(&mut self, input: &Datum) -> bool {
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
                let outcome = machine.load(function).and_then(|function| {
                    machine.load_all(probe).and_then(|probe| machine.apply(function, &probe))
                });
                let result = outcome.ok().map(|value| machine.snapshot(value));
                let mut judge = Judge::new(machine, Env::default(), whole, args);
                matches!(judge.callback(refined, probe, result.as_ref()), Verdict::Holds)
            })
        })
    }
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
        if refined.is_some() && matches!(datum, Datum::Function(_) | Datum::Tuple(_)) {
            (*value, *datum) = machine.record(*value);
        }
    }
    let outcome = machine.global(entry).and_then(|function| machine.call_entry(function, &values));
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
    let Some(refined) = refined else { return found.map(|fault| Failure { fault, ending, value }) };
    // The spec gets steps of its own, so that a run which never ends can still be judged.
    machine.refuel();
    let is_judged = is_target && !machine.is_inexact;
    let mut judge = Judge::new(machine, Env::default(), refined, &data);
    let fault = match found {
        Some(fault) => Some(fault).filter(|_| matches!(judge.arguments(), Verdict::Holds)),
        None if is_judged => {
            judge.callee_fault(value.as_ref().filter(|_| ending == Ending::Returns))
        }
        None => None,
    };
    machine.is_cut_short |= machine.is_spent();
    fault.map(|fault| Failure { fault, ending, value })
}
