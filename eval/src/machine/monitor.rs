//! Decides whose fault a failure is, and logs the calls of functions that a spec describes.

use catalyst_frontend::core::VarId;
use catalyst_specs::logic::Spec;
use catalyst_syntax::Span;

use super::value::{Callee, Slice};
use super::{Blame, Machine, Outcome, Value};
use crate::Breach;
use crate::datum::Datum;
use crate::logic::{Instance, Memo};
use crate::show::Printer;

/// A function in more tuples than this is not recorded, so nothing is known of its calls.
const DEEPEST_TUPLE: usize = 4;

/// How closely a run is looked at. Most runs break nothing, so the costly checks wait for one that does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scrutiny {
    /// As `Search`, but top-level effects are skipped.
    Glance,
    #[default]
    Search,
    /// The caveats of the built-in library are checked too.
    Confirmation,
    /// As `Confirmation`, and all that a proof of the target may assume must be seen to hold.
    Audit,
}

#[derive(Default)]
pub struct Monitor<'p> {
    /// The definition whose spec and obligations are in question.
    pub target: Option<VarId>,
    /// The top-level definition that is called: the target, or the one around it.
    pub entry: Option<VarId>,
    /// The spec of a local target.
    pub local_spec: Option<&'p Spec>,
    pub scrutiny: Scrutiny,
    pub safety: bool,
    pub overflow: bool,
    /// Whether the target answers for its `assert`s, and for the preconditions of its calls.
    pub asserts: bool,
    pub preconditions: bool,
    /// The values of a functor's parameters.
    pub parameters: Vec<(VarId, Datum)>,
    /// What stands in a spec for each of them that has one, and that this trial has used.
    pub used_parameters: Vec<(VarId, Datum)>,
    /// What the relation variables of the target's spec stand for, by the ids of their names.
    pub relations: Vec<(u32, Instance)>,
    /// If present, a fault comes with notes.
    pub printer: Option<Printer<'p>>,
    /// The first of this trial.
    pub fault: Option<Fault>,
    pub calls: Vec<Call>,
    pub memo: Memo,
    recorders: u32,
    /// An exception that is a fault if it escapes the target.
    trapped: Option<(Slice, Fault)>,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub breach: Breach,
    pub notes: Vec<String>,
}

/// One application of a recorded function. Each partial application is one too.
#[derive(Clone, Debug)]
pub struct Call {
    pub function: u32,
    pub args: Vec<Datum>,
    pub result: Option<Datum>,
    pub site: Span,
    /// Whether the real program makes it too.
    pub is_certain: bool,
}

impl Monitor<'_> {
    pub(super) fn clear(&mut self) {
        self.fault = None;
        self.trapped = None;
        self.calls.clear();
        self.used_parameters.clear();
    }
}

impl<'p> Machine<'p> {
    /// Calls the entry with the blame that it should have.
    pub fn call_entry(&mut self, function: Value<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        let is_target = self.monitor.entry == self.monitor.target;
        // It may be another name for a primitive, which has to know the language of its caller.
        self.site = self.monitor.entry.map_or(self.site, |entry| self.program.variable(entry).span);
        self.apply_as(if is_target { Blame::Target } else { Blame::Other }, function, args)
    }

    /// The function with its calls logged, and what stands for it in a spec. Looks into tuples.
    pub fn record(&mut self, value: Value<'p>) -> (Value<'p>, Datum) {
        match value {
            Value::Tuple(parts) if self.has_function(value, DEEPEST_TUPLE) => {
                let recorded = parts.range().map(|cell| self.record(self.heap.cells[cell]));
                let (values, data): (Vec<_>, Vec<_>) = recorded.unzip();
                (Value::Tuple(self.heap.block(&values)), Datum::Tuple(data.into()))
            }
            _ if value.is_function() => {
                self.monitor.recorders += 1;
                let id = self.monitor.recorders;
                (self.recorder(id, Vec::new(), value), Datum::Recorded(id))
            }
            _ => (value, self.snapshot(value)),
        }
    }

    /// Keeps the first fault, unless the run has already left what is certain.
    pub fn report(&mut self, fault: Fault) {
        self.is_inexact |= !self.guards.is_certain();
        if self.monitor.fault.is_none() && !self.is_inexact {
            self.monitor.fault = Some(fault);
        }
    }

    /// Notes that the current exception has left the target.
    pub fn escaped(&mut self) {
        if let (Value::Exception(_, fields), Some((trapped, fault))) =
            (self.exception, self.monitor.trapped.take())
            && fields == trapped
        {
            self.report(fault);
        }
    }

    pub(super) fn assertion_failed(&mut self, span: Span) {
        if self.monitor.asserts && self.blame == Blame::Target {
            self.report(Fault { breach: Breach::Assertion(span), notes: Vec::new() });
        }
    }

    /// Marks the exception that was just raised as one that `--safety` rules out.
    pub(super) fn trap(&mut self, breach: Breach) {
        if matches!(breach, Breach::MatchFailure(_)) || !self.is_outside_proof() {
            self.trap_fault(Fault { breach, notes: Vec::new() });
        }
    }

    /// An access that is not checked has gone out of bounds.
    pub(super) fn corrupted(&mut self) {
        // A proof assumes that it does not.
        let is_assumed = self.monitor.scrutiny == Scrutiny::Audit;
        if self.monitor.safety && self.blame == Blame::Target && !is_assumed {
            self.report(Fault { breach: Breach::OutOfBounds(self.site), notes: Vec::new() });
        }
    }

    pub(super) fn overflowed(&mut self, exact: i128) {
        if self.monitor.overflow && self.blame == Blame::Target && !self.is_outside_proof() {
            let notes = vec![format!("the exact result, {exact}, does not fit in an int")];
            self.report(Fault { breach: Breach::Overflow(self.site), notes });
        } else if self.monitor.target.is_some() {
            // Specs speak of unbounded integers, which this run no longer follows.
            self.is_inexact = true;
        }
        // SML would raise `Overflow`, at a width that depends on the compiler.
        self.is_inexact |= self.is_sml(self.site);
    }

    pub(super) fn call_recorded(
        &mut self,
        id: u32,
        mut args: Vec<Datum>,
        function: Value<'p>,
        arg: Value<'p>,
    ) -> Outcome<'p> {
        let (arg, datum) = self.record(arg);
        args.push(datum);
        let at = self.monitor.calls.len();
        let (site, is_certain) = (self.site, self.guards.is_certain());
        let call = Call { function: id, args: args.clone(), result: None, site, is_certain };
        self.monitor.calls.push(call);
        let result = self.apply(function, &[arg])?;
        let (result, datum) = match result.is_function() {
            true => (self.recorder(id, args, result), self.snapshot(result)),
            false => self.record(result),
        };
        self.monitor.calls[at].result = Some(datum);
        Ok(result)
    }

    /// Whether a proof is in question, and the primitive at hand was called by the library's own
    /// code, which is no part of one.
    fn is_outside_proof(&self) -> bool {
        self.monitor.scrutiny == Scrutiny::Audit && self.is_in_library
    }

    fn has_function(&self, value: Value<'p>, depth: usize) -> bool {
        match value {
            Value::Tuple(parts) if depth > 0 => {
                self.heap.fields(parts).iter().any(|part| self.has_function(*part, depth - 1))
            }
            _ => value.is_function(),
        }
    }

    fn recorder(&mut self, id: u32, earlier: Vec<Datum>, function: Value<'p>) -> Value<'p> {
        self.heap.partial(Callee::Recorder { id, earlier, function }, 1, Vec::new())
    }

    pub(super) fn trap_fault(&mut self, fault: Fault) {
        if let Value::Exception(_, fields) = self.exception
            && self.monitor.safety
            && self.blame == Blame::Target
            && self.monitor.trapped.as_ref().is_none_or(|(trapped, _)| *trapped != fields)
        {
            self.monitor.trapped = Some((fields, fault));
        }
    }

    pub(super) fn apply_as(
        &mut self,
        blame: Blame,
        function: Value<'p>,
        args: &[Value<'p>],
    ) -> Outcome<'p> {
        let function = match function {
            Value::Closure(lambda, env, _) => Value::Closure(lambda, env, Blame::Caller),
            other => other,
        };
        let caller = std::mem::replace(&mut self.blame, blame);
        let outcome = self.apply(function, args);
        self.blame = caller;
        outcome
    }
}
