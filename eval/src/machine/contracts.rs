//! Holds the calls of named functions against their specs while a program runs.

use catalyst_frontend::core::{Expr, Origin, Type, TypeKind, VarId};
use catalyst_specs::logic::{Spec, Trust};
use catalyst_syntax::Span;

use super::apply::arity;
use super::value::{Callee, Watched};
use super::{Blame, Env, Fault, Machine, Outcome, Scrutiny, Stop, Value};
use crate::Breach;
use crate::datum::Datum;
use crate::logic::{Judge, Signature, Verdict};

impl<'p> Machine<'p> {
    /// The value of `var`, which `expr` names, wrapped if its calls are to be looked at.
    pub(super) fn watch(
        &mut self,
        var: VarId,
        value: Value<'p>,
        expr: &Expr,
        env: Env,
    ) -> Outcome<'p> {
        let (specs, is_target) = (self.specs.of(var), self.monitor.target == Some(var));
        if specs.is_empty() && !is_target {
            return Ok(value);
        }
        let variable = self.program.variable(var);
        let local_spec = self.monitor.local_spec.filter(|_| is_target);
        self.is_inexact |= local_spec.is_some_and(|spec| !self.may_agree(&spec.ty, &expr.ty));
        let is_demanded = self.blame == Blame::Target
            && [false, true].iter().any(|is_safe| self.demands(var, *is_safe).next().is_some())
            && specs.iter().all(|spec| self.may_agree(&spec.ty, &expr.ty));
        let has_own_blame = variable.origin == Origin::Bound && !self.is_library(variable.span);
        if !is_demanded && !has_own_blame && !self.is_audited(var) {
            return Ok(value);
        }
        let arities = specs.iter().map(|spec| Signature::arity(&spec.refined));
        let arity = arities.max().unwrap_or_else(|| arity(&variable.ty));
        let (env, span, blame) = (self.heap.pin(env), expr.span, self.blame);
        let watched =
            Watched { var, function: value, given: Vec::new(), is_demanded, env, span, blame };
        match arity {
            0 if !is_target => Ok(value),
            0 => self.call_watched(watched, &[], 0),
            _ => Ok(self.heap.partial(Callee::Watched(watched), arity, Vec::new())),
        }
    }

    /// Gives the function `args`, after which its specs speak of `missing` more. It gets them at
    /// once, since it may have effects before it takes the rest.
    pub(super) fn call_watched(
        &mut self,
        mut watched: Watched<'p>,
        args: &[Value<'p>],
        missing: usize,
    ) -> Outcome<'p> {
        let var = watched.var;
        let is_target = self.monitor.target == Some(var);
        let is_local_target = is_target && self.monitor.entry != self.monitor.target;
        let blame = match (is_target, self.is_library(self.program.variable(var).span)) {
            (true, _) if !is_local_target => watched.blame,
            (false, true) => self.blame,
            _ => Blame::Other,
        };
        let is_audited = self.is_audited(var);
        let mut args = args.to_vec();
        let is_recorded = is_local_target
            || !is_target
                && self.specs.of(var).iter().any(|it| Signature::takes_function(&it.refined));
        if is_local_target || watched.is_demanded || is_audited {
            for arg in &mut args {
                let datum;
                (*arg, datum) =
                    if is_recorded { self.record(*arg) } else { (*arg, self.snapshot(*arg)) };
                watched.given.push(datum);
            }
        }
        // What a callee does with a function that has a spec cannot all be seen.
        self.is_inexact |= is_audited
            && self.promises(var).any(|spec| Signature::constrains_function(&spec.refined));
        if missing > 0 {
            watched.function = self.apply_as(blame, watched.function, &args)?;
            return Ok(self.heap.partial(Callee::Watched(watched), missing, Vec::new()));
        }
        if is_local_target {
            return self.call_local_target(&watched, &args);
        }
        let site = if self.site.contains(watched.span) { self.site } else { watched.span };
        let partial = self.demand(&watched, site);
        self.is_inexact |= is_audited && !self.is_allowed(&watched);
        let outcome = self.apply_as(blame, watched.function, &args);
        match (partial, outcome) {
            (Some(fault), Err(Stop::Raised)) => self.trap_fault(fault),
            (None, _) if is_recorded => drop(self.demand(&watched, site)),
            _ => {}
        }
        if let (true, Ok(result)) = (is_audited, outcome) {
            let result = self.snapshot(result);
            self.is_inexact |= !self.keeps_promises(var, watched.env, &watched.given, &result);
        }
        outcome
    }

    /// Whether each spec of `var` that a caller may rely on is certainly true of this call.
    pub fn keeps_promises(&mut self, var: VarId, env: Env, args: &[Datum], result: &Datum) -> bool {
        self.promises(var).all(|spec| {
            let mut judge = Judge::new(self, env, &spec.refined, args);
            Signature::arity(&spec.refined) == args.len()
                && (matches!(judge.arguments(), Verdict::Broken(_))
                    || matches!(judge.result(result), Verdict::Holds))
        })
    }

    /// Whether the arguments are certainly within the `safe` preconditions of `var`, if those count.
    pub fn is_safe_call(&mut self, var: VarId, env: Env, args: &[Datum]) -> bool {
        let is_counted = |spec: &&Spec| spec.trust == Trust::Safety;
        let mut safe = self.specs.of(var).iter().filter(is_counted).peekable();
        !self.monitor.safety
            || safe.peek().is_none()
            || safe.any(|spec| Judge::new(self, env, &spec.refined, args).arguments().holds())
    }

    fn promises(&self, var: VarId) -> impl Iterator<Item = &'p Spec> + use<'p> {
        self.specs.of(var).iter().filter(|spec| spec.trust != Trust::Safety)
    }

    /// Whether the target's proof may assume a spec of `var` that can be false through no fault of
    /// the checker. That of a library functor's result rests on the functor's argument, and a user
    /// may assume anything of the rest of the library.
    fn is_audited(&self, var: VarId) -> bool {
        self.monitor.scrutiny == Scrutiny::Audit && self.monitor.target != Some(var) && {
            let variable = self.program.variable(var);
            !self.is_library(variable.span)
                || variable.copy_of.is_some()
                || self.promises(var).any(|spec| spec.trust == Trust::Assumed)
        }
    }

    /// Whether the call certainly meets a precondition.
    fn is_allowed(&mut self, Watched { var, env, given, .. }: &Watched<'p>) -> bool {
        let mut specs = self.promises(*var).peekable();
        self.is_safe_call(*var, *env, given)
            && (specs.peek().is_none()
                || specs
                    .any(|spec| Judge::new(self, *env, &spec.refined, given).arguments().holds()))
    }

    /// Reports a call that is outside a precondition. That of a partial function of the library is
    /// returned instead, since it counts only if the exception escapes.
    fn demand(&mut self, watched: &Watched<'p>, site: Span) -> Option<Fault> {
        let is_library = self.is_library(self.program.variable(watched.var).span);
        for is_safe in [false, true].into_iter().filter(|_| watched.is_demanded) {
            let demands: Vec<_> = self.demands(watched.var, is_safe).collect();
            match self.unmet(&demands, watched, site) {
                Some(fault) if is_safe && is_library => return Some(fault),
                Some(fault) => self.report(fault),
                None => {}
            }
        }
        None
    }

    /// The `safe` specs, or the others, of which a call must meet one. There are none if any will do.
    fn demands(&self, var: VarId, is_safe: bool) -> impl Iterator<Item = &'p Spec> + use<'p> {
        let specs = self.specs.of(var).iter();
        let relevant = specs.filter(move |spec| (spec.trust == Trust::Safety) == is_safe);
        let is_demanding = self.monitor.preconditions
            && (self.monitor.safety || !is_safe)
            && relevant.clone().all(|spec| Signature::has_precondition(&spec.refined));
        relevant.filter(move |_| is_demanding)
    }

    /// Whether the types have an instance in common, as far as their constructors show. A spec says
    /// nothing of a call at another type.
    fn may_agree(&self, ours: &Type, theirs: &Type) -> bool {
        let all = |ours: &[Type], theirs: &[Type]| {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| self.may_agree(a, b))
        };
        let is_open = |ty: &Type| match ty {
            Type::Con(id, _) => matches!(self.program.type_def(*id).kind, TypeKind::Parameter),
            _ => matches!(ty, Type::Var(_) | Type::Unknown),
        };
        match (ours, theirs) {
            _ if is_open(ours) || is_open(theirs) => true,
            (Type::Con(a, ours), Type::Con(b, theirs)) => a == b && all(ours, theirs),
            (Type::Tuple(ours), Type::Tuple(theirs)) => all(ours, theirs),
            (Type::Arrow(a), Type::Arrow(b)) => {
                self.may_agree(&a.0, &b.0) && self.may_agree(&a.1, &b.1)
            }
            _ => false,
        }
    }

    /// The fault of a call that certainly meets none of these specs.
    fn unmet(&mut self, specs: &[&'p Spec], watched: &Watched<'p>, call: Span) -> Option<Fault> {
        let mut first = None;
        for spec in specs {
            let mut judge = Judge::new(self, watched.env, &spec.refined, &watched.given);
            let Verdict::Broken(broken) = judge.arguments() else { return None };
            first = first.or(Some(broken));
        }
        let broken = first?;
        let mut notes = broken.notes;
        let text = self.call_text(watched.var, &watched.given);
        notes.splice(..0, text.map(|text| format!("on the way it calls {text}")));
        let callee = Some(watched.var);
        Some(Fault {
            breach: Breach::Precondition { callee, call, conjunct: broken.conjunct },
            notes,
        })
    }

    fn call_local_target(&mut self, watched: &Watched<'p>, args: &[Value<'p>]) -> Outcome<'p> {
        let (env, data, spec) = (watched.env, &watched.given, self.monitor.local_spec);
        let is_allowed = |machine: &mut Self| {
            machine.is_safe_call(watched.var, env, data)
                && spec.is_none_or(|it| {
                    Judge::new(machine, env, &it.refined, data).arguments().holds()
                })
        };
        if !is_allowed(self) {
            self.demand(watched, self.site);
            return self.apply_as(Blame::Other, watched.function, args);
        }
        let was_faultless = self.monitor.fault.is_none();
        let outcome = self.apply_as(Blame::Target, watched.function, args);
        match (outcome, spec) {
            (Err(Stop::Raised), _) if watched.blame != Blame::Target => self.escaped(),
            (Ok(value), Some(spec)) => {
                let result = self.snapshot(value);
                let mut judge = Judge::new(self, env, &spec.refined, data);
                if let Some(mut fault) = judge.callee_fault(Some(&result)) {
                    let text = self.call_text(watched.var, data).zip(self.monitor.printer.as_ref());
                    let note = text.map(|(text, printer)| {
                        format!("on the way {text} returns {}", printer.datum(&result))
                    });
                    fault.notes.splice(..0, note);
                    self.report(fault);
                }
            }
            _ => {}
        }
        // Only now is it known whether the functions among the arguments kept to their specs.
        let has_functions = spec.is_some_and(|spec| Signature::constrains_function(&spec.refined));
        if has_functions && was_faultless && self.monitor.fault.is_some() && !is_allowed(self) {
            self.monitor.fault = None;
        }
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
