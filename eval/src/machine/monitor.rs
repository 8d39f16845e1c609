//! Holds calls against specs while a program runs, and decides whose fault a failure is.

use catalyst_frontend::core::{Origin, VarId};
use catalyst_specs::logic::{Refined, Spec, Trust};
use catalyst_syntax::Span;

use super::apply::arity;
use super::value::{Callee, Slice, Watched};
use super::{Blame, Env, Machine, Outcome, Stop, Value};
use crate::Breach;
use crate::datum::Datum;
use crate::logic::{Instance, Judge, Memo, Signature, Verdict};
use crate::show::Printer;

#[derive(Default)]
pub struct Monitor<'p> {
    /// The definition whose spec and obligations are in question.
    pub target: Option<VarId>,
    /// The top-level definition that is called: the target, or the one around it.
    pub entry: Option<VarId>,
    /// The spec of a local target.
    pub local_spec: Option<&'p Spec>,
    pub safety: bool,
    pub overflow: bool,
    /// Whether the target answers for its `assert`s, and for the preconditions of its calls.
    pub asserts: bool,
    pub preconditions: bool,
    /// The values of a functor's parameters.
    pub parameters: Vec<(VarId, Datum)>,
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
}

impl Monitor<'_> {
    pub(super) fn clear(&mut self) {
        self.fault = None;
        self.trapped = None;
        self.calls.clear();
    }
}

impl<'p> Machine<'p> {
    /// Calls the entry with the blame that it should have.
    pub fn call_entry(&mut self, function: Value<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        let is_target = self.monitor.entry == self.monitor.target;
        self.apply_as(if is_target { Blame::Target } else { Blame::Other }, function, args)
    }

    /// The function with its calls logged, and what stands for it in a spec. Looks into tuples.
    pub fn record(&mut self, value: Value<'p>) -> (Value<'p>, Datum) {
        match value {
            Value::Tuple(parts) if self.heap.fields(parts).iter().any(|it| it.is_function()) => {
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
        self.trap_fault(Fault { breach, notes: Vec::new() });
    }

    /// An access that is not checked has gone out of bounds.
    pub(super) fn corrupted(&mut self) {
        if self.monitor.safety && self.blame == Blame::Target {
            self.report(Fault { breach: Breach::OutOfBounds(self.site), notes: Vec::new() });
        }
    }

    pub(super) fn overflowed(&mut self, exact: i128) {
        if self.monitor.overflow && self.blame == Blame::Target {
            let notes = vec![format!("the exact result, {exact}, does not fit in an int")];
            self.report(Fault { breach: Breach::Overflow(self.site), notes });
        } else if self.monitor.target.is_some() {
            // Specs speak of unbounded integers, which this run no longer follows.
            self.is_inexact = true;
        }
        // SML would raise `Overflow`, at a width that depends on the compiler.
        self.is_inexact |= self.is_sml(self.site);
    }

    /// The value of `var`, wrapped if its calls are to be looked at.
    pub(super) fn watch(
        &mut self,
        var: VarId,
        value: Value<'p>,
        span: Span,
        env: Env,
    ) -> Outcome<'p> {
        let (specs, is_target) = (self.specs.of(var), self.monitor.target == Some(var));
        if specs.is_empty() && !is_target {
            return Ok(value);
        }
        let variable = self.program.variable(var);
        let is_checked = self.blame == Blame::Target && self.demands(specs).next().is_some();
        let has_own_blame = variable.origin == Origin::Bound && !self.is_library(variable.span);
        if !is_checked && !has_own_blame {
            return Ok(value);
        }
        let arities = specs.iter().map(|spec| Signature::arity(&spec.refined));
        let arity = arities.max().unwrap_or_else(|| arity(&variable.ty));
        let env = self.heap.pin(env);
        let watched = Watched { var, function: value, env, span, blame: self.blame };
        match arity {
            0 if !is_target => Ok(value),
            0 => self.call_watched(watched, &[]),
            _ => Ok(self.heap.partial(Callee::Watched(watched), arity, Vec::new())),
        }
    }

    pub(super) fn call_watched(&mut self, watched: Watched<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        let is_target = self.monitor.target == Some(watched.var);
        if is_target && self.monitor.entry != self.monitor.target {
            return self.call_local_target(watched, args);
        }
        let specs = self.specs.of(watched.var);
        let is_library = self.is_library(self.program.variable(watched.var).span);
        let blame = match (is_target, is_library) {
            (true, _) => watched.blame,
            (_, true) => self.blame,
            _ => Blame::Other,
        };
        let demands: Vec<_> = self.demands(specs).collect();
        if watched.blame != Blame::Target || demands.is_empty() {
            return self.apply_as(blame, watched.function, args);
        }
        let site = if self.site.contains(watched.span) { self.site } else { watched.span };
        let has_callbacks = !is_target && demands.iter().any(|spec| takes_callback(&spec.refined));
        let (args, data): (Vec<_>, Vec<_>) = match has_callbacks {
            true => args.iter().map(|arg| self.record(*arg)).unzip(),
            false => args.iter().map(|arg| (*arg, self.snapshot(*arg))).unzip(),
        };
        let broken = self.unmet(&demands, watched, site, &data);
        let is_safety = demands[0].trust == Trust::Safety;
        if let Some(fault) = broken.clone().filter(|_| !is_safety) {
            self.report(fault);
        }
        let outcome = self.apply_as(blame, watched.function, &args);
        match broken {
            Some(fault) if matches!(outcome, Err(Stop::Raised)) => self.trap_fault(fault),
            None if has_callbacks => {
                let fault = self.unmet(&demands, watched, site, &data);
                fault.into_iter().for_each(|fault| self.report(fault));
            }
            _ => {}
        }
        outcome
    }

    pub(super) fn call_recorded(
        &mut self,
        id: u32,
        mut args: Vec<Datum>,
        function: Value<'p>,
        arg: Value<'p>,
    ) -> Outcome<'p> {
        args.push(self.snapshot(arg));
        let at = self.monitor.calls.len();
        let call = Call { function: id, args: args.clone(), result: None, site: self.site };
        self.monitor.calls.push(call);
        let result = self.apply(function, &[arg])?;
        self.monitor.calls[at].result = Some(self.snapshot(result));
        Ok(if result.is_function() { self.recorder(id, args, result) } else { result })
    }

    fn recorder(&mut self, id: u32, earlier: Vec<Datum>, function: Value<'p>) -> Value<'p> {
        self.heap.partial(Callee::Recorder { id, earlier, function }, 1, Vec::new())
    }

    fn trap_fault(&mut self, fault: Fault) {
        if let Value::Exception(_, fields) = self.exception
            && self.monitor.safety
            && self.blame == Blame::Target
            && self.monitor.trapped.as_ref().is_none_or(|(trapped, _)| *trapped != fields)
        {
            self.monitor.trapped = Some((fields, fault));
        }
    }

    /// The specs of which a call must meet one. There are none if any call will do.
    fn demands(&self, specs: &'p [Spec]) -> impl Iterator<Item = &'p Spec> + use<'p> {
        let is_safe = |spec: &&Spec| spec.trust == Trust::Safety;
        let has_safe = self.monitor.safety && specs.iter().any(|spec| is_safe(&spec));
        let relevant = specs.iter().filter(move |spec| is_safe(spec) == has_safe);
        let is_demanding = self.monitor.preconditions
            && relevant.clone().all(|spec| Signature::has_precondition(&spec.refined))
            && (has_safe || specs.first().is_some_and(|spec| !self.is_library(spec.span)));
        relevant.filter(move |_| is_demanding)
    }

    /// The fault of a call that certainly meets none of these specs.
    fn unmet(
        &mut self,
        specs: &[&'p Spec],
        watched: Watched<'p>,
        call: Span,
        args: &[Datum],
    ) -> Option<Fault> {
        let mut first = None;
        for spec in specs {
            let mut judge = Judge::new(self, watched.env, &spec.refined, args);
            let Verdict::Broken(broken) = judge.arguments() else { return None };
            first = first.or(Some(broken));
        }
        let broken = first?;
        let mut notes = broken.notes;
        let text = self.call_text(watched.var, args);
        notes.splice(..0, text.map(|text| format!("on the way it calls {text}")));
        let callee = Some(watched.var);
        Some(Fault {
            breach: Breach::Precondition { callee, call, conjunct: broken.conjunct },
            notes,
        })
    }

    fn call_local_target(&mut self, watched: Watched<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        let (args, data): (Vec<_>, Vec<_>) = args.iter().map(|arg| self.record(*arg)).unzip();
        let (env, spec) = (watched.env, self.monitor.local_spec);
        if let Some(spec) = spec
            && !matches!(Judge::new(self, env, &spec.refined, &data).arguments(), Verdict::Holds)
        {
            if watched.blame == Blame::Target {
                let fault = self.unmet(&[spec], watched, self.site, &data);
                fault.into_iter().for_each(|fault| self.report(fault));
            }
            return self.apply_as(Blame::Other, watched.function, &args);
        }
        let outcome = self.apply_as(Blame::Target, watched.function, &args);
        match (outcome, spec) {
            (Err(Stop::Raised), _) if watched.blame != Blame::Target => self.escaped(),
            (Ok(value), Some(spec)) => {
                let result = self.snapshot(value);
                let mut judge = Judge::new(self, env, &spec.refined, &data);
                if let Some(mut fault) = judge.callee_fault(Some(&result)) {
                    let text =
                        self.call_text(watched.var, &data).zip(self.monitor.printer.as_ref());
                    let note = text.map(|(text, printer)| {
                        format!("on the way {text} returns {}", printer.datum(&result))
                    });
                    fault.notes.splice(..0, note);
                    self.report(fault);
                }
            }
            _ => {}
        }
        outcome
    }

    fn apply_as(&mut self, blame: Blame, function: Value<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        let function = match function {
            Value::Closure(lambda, env, _) => Value::Closure(lambda, env, Blame::Caller),
            other => other,
        };
        let caller = std::mem::replace(&mut self.blame, blame);
        let outcome = self.apply(function, args);
        self.blame = caller;
        outcome
    }

    fn call_text(&self, var: VarId, args: &[Datum]) -> Option<String> {
        let printer = self.monitor.printer.as_ref()?;
        let variable = self.program.variable(var);
        let unit = self.program.unit(variable.unit);
        let mut name = printer.value_name(&variable.name);
        if self.is_library(variable.span) && &*unit.name != "Stdlib" && !printer.is_sml() {
            name = format!("{}.{name}", unit.name);
        }
        Some(args.iter().fold(name, |text, arg| format!("{text} {}", printer.argument(arg))))
    }
}

fn takes_callback(refined: &Refined) -> bool {
    Signature::of(refined).params.iter().any(|param| Signature::has_function(param))
}
