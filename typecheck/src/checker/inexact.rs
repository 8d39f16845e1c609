//! Polymorphic code at a type that its own check does not cover, where its obligations fall to
//! whoever uses it. That check took comparisons at `'a` to be exact, which they are not on floats,
//! functions or mutable parts, and it was made only at the types of the specs.

use catalyst_frontend::core::{Expr, ExprKind, Type, TypeMap, TypeVar, VarId};
use catalyst_specs::logic::Term;
use catalyst_syntax::Span;

use super::Checker;
use super::apply::DEEPEST_CALL;
use super::callback::Blame;
use super::contract::Contract;
use super::path::Path;
use super::refined::spine;
use super::value::{Callee, Env, Frame, Value};
use crate::exact::is_exact;
use crate::index::{Definition, for_each_mention, has_precondition};
use crate::{Reason, Subject};

impl<'a> Checker<'a> {
    /// The frame of a top-level definition's code at one of its instances.
    pub(super) fn instance_frame(
        &self,
        var: VarId,
        types: &TypeMap,
        span: Span,
        user: &Frame,
    ) -> Frame {
        let mut frame = self.frame_of(var, span, user);
        if let Some(through) = frame.through.as_mut().filter(|through| through.callee == var) {
            through.is_covered &= !self.is_inexact(types);
        }
        frame
    }

    /// Checks the code of a function with a spec again, at the type where `env` has it.
    pub(super) fn check_instance(&mut self, contract: &Contract<'a>, ty: &Type, env: &Env<'a>) {
        let Some(var) = contract.var.filter(|var| !self.index.is_library(*var)) else { return };
        let Some(code) = self.index.definition(var).map(|definition| definition.value()) else {
            return;
        };
        self.check_misfit(contract, ty, env);
        if !env.frame.is_uncovered()
            || !self.counts_on(contract)
            || !self.is_inexact(&env.types)
            || !self.summarised.insert((env.frame.subject, var, ty.clone()))
        {
            return;
        }
        if !matches!(code.kind, ExprKind::Lambda { .. }) || env.frame.depth > DEEPEST_CALL {
            return self.refuse(var, contract.span, &env.frame);
        }
        let env = env.within(Frame { has_spec: true, ..Frame::clone(&env.frame) });
        let callee = Callee::Lambda { code, env: env.clone(), global: None };
        let function = Value::closure(callee, ty.clone());
        let reason = Reason::Postcondition(var);
        let blame = Blame { env, reason, span: code.span, guard: None, is_also_demanded: true };
        for (variant, substitution) in self.fitting(contract, ty) {
            if variant.spec.is_some_and(|spec| !self.index.is_assumed(var, spec)) {
                self.later(|checker| {
                    checker.path = Path::default();
                    checker.check_function(&function, &variant.refined, ty, &substitution, &blame);
                });
            }
        }
    }

    /// Whether the code has proved specs, none of which fits the type.
    fn is_misfit(&self, contract: &Contract<'a>, ty: &Type) -> bool {
        let Some(var) = contract.var.filter(|var| !self.index.is_library(*var)) else {
            return false;
        };
        let mut specs = contract.variants.iter().filter_map(|variant| variant.spec);
        specs.any(|spec| !self.index.is_assumed(var, spec)) && self.fitting(contract, ty).is_empty()
    }

    /// Checks a top-level definition's code for any use, at a type that none of its specs fits. If
    /// each has a precondition, there can be no such use.
    pub(super) fn check_misfit(&mut self, contract: &Contract<'a>, ty: &Type, env: &Env<'a>) {
        let may_fail = |var: &VarId| self.rules_out_failures() || self.index.is_demanding(*var);
        let Some(var) = contract.var.filter(may_fail) else { return };
        let Some(definition) = self.index.definition(var) else { return };
        let mut frame = Frame { has_spec: true, ..Frame::clone(&env.frame) };
        if let Some(through) = frame.through.as_mut().filter(|through| through.callee == var) {
            through.is_covered = false;
        }
        if !frame.is_uncovered()
            || !self.is_misfit(contract, ty)
            || contract.variants.iter().all(|variant| has_precondition(&variant.refined))
            || !self.summarised.insert((frame.subject, var, ty.clone()))
        {
            return;
        }
        if frame.depth > DEEPEST_CALL {
            return self.refuse_misfit(contract, ty, contract.span, &frame);
        }
        self.later(|checker| {
            checker.path = Path::default();
            let value = checker.eval(definition.value(), &env.within(frame));
            value.iter().for_each(|value| drop(checker.reify(value)));
        });
    }

    /// For code that cannot be checked again.
    pub(super) fn refuse_misfit(
        &mut self,
        contract: &Contract<'a>,
        ty: &Type,
        span: Span,
        frame: &Frame,
    ) {
        if self.is_misfit(contract, ty) {
            let uses = format!("`{}` at a type that none of its specs fits", contract.name);
            self.demand(frame, Reason::Unsupported { uses }, span, Term::bool(false));
        }
    }

    /// A local spec is proved only with the definition around it, at that definition's types.
    pub(super) fn refuse_local_spec(&mut self, var: VarId, frame: &Frame) {
        if frame.is_uncovered()
            && (frame.has_spec || self.rules_out_failures())
            && self.specs.of(var).iter().any(|spec| !self.index.is_assumed(var, spec))
        {
            let variable = self.program.variable(var);
            let uses = format!("`{}` at a type at which its spec was not proved", variable.name);
            self.demand(frame, Reason::Unsupported { uses }, variable.span, Term::bool(false));
        }
    }

    /// A copy of a recursive function is checked at one type, and may have rested on it.
    pub(super) fn refuse_polymorphic_recursion(&mut self, var: VarId, code: &Expr, env: &Env<'a>) {
        let is_general = env.ty(&code.ty).matches(&code.ty, &mut TypeMap::default());
        if !is_general && (self.rules_out_failures() || self.index.may_assert_or_oblige(code)) {
            let uses = format!("polymorphic recursion in `{}`, with no spec", self.name_of(var));
            self.demand(&env.frame, Reason::Unsupported { uses }, code.span, Term::bool(false));
        }
    }

    /// A local value at one of its types. It may hold top-level code that was named at a type
    /// variable, where that code's own check covered it.
    pub(super) fn local_instance(&self, value: &Value<'a>, ty: &Type) -> Value<'a> {
        let instance = value.at(ty);
        if value.as_term().is_some() {
            return instance;
        }
        let mut types = TypeMap::default();
        value.ty().matches(ty, &mut types);
        types.retain(|own, instance| Type::Var(*own) != *instance);
        if self.is_inexact(&types) { instance.uncovered() } else { instance }
    }

    /// A local value is followed at each of its types, unless the checker has lost sight of its code.
    pub(super) fn check_local_instance(
        &mut self,
        var: VarId,
        value: &Value<'a>,
        ty: &Type,
        span: Span,
        env: &Env<'a>,
    ) {
        let variable = self.program.variable(var);
        if variable.generic.is_empty() || env.frame.site.is_some() {
            return;
        }
        let mut types = TypeMap::default();
        variable.ty.matches(ty, &mut types);
        // A variable that the code around it fixes was known when the value was checked.
        types.retain(|own, instance| {
            variable.generic.contains(own) && env.ty(&Type::Var(*own)) != *instance
        });
        if self.is_inexact(&types) && self.is_out_of_sight(value, &types) {
            self.refuse(var, span, &env.frame);
        }
    }

    /// For a top-level value that is not a plain function, whose closures cannot be followed.
    pub(super) fn refuse_instance(
        &mut self,
        var: VarId,
        types: &TypeMap,
        span: Span,
        frame: &Frame,
    ) {
        let may_fail = self.rules_out_failures() || self.index.is_demanding(var);
        if may_fail && !self.index.is_library(var) && self.is_inexact(types) {
            self.refuse(var, span, frame);
        }
    }

    /// Whether the value holds code that was checked at these variables, and will not be run again.
    fn is_out_of_sight(&self, value: &Value<'a>, types: &TypeMap) -> bool {
        let is_replaced = |part: &Type| matches!(part, Type::Var(it) if types.contains_key(it));
        let holds = |inner: &Value<'a>| self.is_out_of_sight(inner, types);
        let captures = |code: &Expr, env: &Env<'a>| {
            let mut found = false;
            for_each_mention(code, &mut |var, _| {
                let inner = env.get(var).filter(|it| it.ty().any(&mut { is_replaced }));
                found = found || inner.is_some_and(holds);
            });
            found
        };
        let closure = match value {
            Value::Tuple(parts) => return parts.iter().any(holds),
            Value::Term(_) | Value::Record(_) => {
                return value.ty().any(&mut |part| is_replaced(part) || *part == Type::Unknown);
            }
            Value::Closure(closure) => closure,
        };
        closure.args.iter().any(holds)
            || match &closure.callee {
                Callee::Contract(contract) => match contract.var {
                    Some(var) if self.index.is_library(var) => false,
                    Some(var) if self.index.definition(var).is_some() => self.counts_on(contract),
                    _ => true,
                },
                Callee::Lambda { code, env, .. } => captures(code, env),
                Callee::Recursive { group, env, .. } => {
                    group.iter().any(|(_, code)| captures(code, env))
                }
                Callee::OneOf(choices) => choices.iter().any(|(_, choice)| holds(choice)),
                Callee::MaybeShadowed(candidates) => candidates.iter().any(holds),
                Callee::Recurring { .. } | Callee::Continuation(..) => true,
                Callee::Primitive { .. } => false,
            }
    }

    fn refuse(&mut self, var: VarId, span: Span, frame: &Frame) {
        let uses = format!(
            "`{}` at a type with floats, functions or mutable parts, where its comparisons were not checked",
            self.name_of(var)
        );
        self.demand(frame, Reason::Unsupported { uses }, span, Term::bool(false));
    }

    /// A caller learns nothing of the result at such a type, but may count on the callee not to
    /// fail, to meet the preconditions of what it calls, or on what it passes to a callback. A
    /// function that calls itself there counts on its own assertions too.
    fn counts_on(&self, contract: &Contract) -> bool {
        let mut params = contract.variants.iter().flat_map(|variant| spine(&variant.refined).0);
        let has_obligations = |var: VarId| {
            self.index.definition(var).is_some_and(|definition| {
                self.index.may_call_with_precondition(definition.value())
                    || self.is_in_own_group(definition)
                        && self.index.may_assert_or_oblige(definition.value())
            })
        };
        self.rules_out_failures()
            || params.any(has_precondition)
            || contract.var.is_some_and(has_obligations)
    }

    fn is_in_own_group(&self, definition: Definition) -> bool {
        matches!(definition, Definition::Rec(group, _)
            if group.iter().any(|(var, _)| Subject::Named(*var) == self.setting.root))
    }

    fn rules_out_failures(&self) -> bool {
        self.index.options.safety || self.index.options.overflow
    }

    fn is_inexact(&self, types: &TypeMap) -> bool {
        let is_inexact = |(var, ty): (&TypeVar, &Type)| {
            !is_exact(self.program, ty) && self.index.is_compared(*var)
        };
        types.iter().any(is_inexact)
    }
}
