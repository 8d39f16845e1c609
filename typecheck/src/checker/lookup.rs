//! What a variable stands for: its spec if it has one, and otherwise its code.

use std::rc::Rc;

use catalyst_frontend::core::{
    Binding, Expr, ExprKind, Language, Origin, Primitive, Type, TypeMap, VarId,
};
use catalyst_specs::logic::{Refined, Spec, Term, Trust};
use catalyst_syntax::Span;

use super::contract::Contract;
use super::path::Path;
use super::value::{Callee, Closure, Env, Frame, Value};
use super::{Certainty, Checker};
use crate::index::{Definition, for_each_mention, has_precondition};
use crate::{Reason, Subject, Through};

/// How many top-level values a run evaluates, one for another.
const DEEPEST_GLOBAL: u32 = 2_000;

impl<'a> Checker<'a> {
    /// T-Var.
    pub(super) fn lookup(&mut self, var: VarId, ty: &Type, span: Span, env: &Env<'a>) -> Value<'a> {
        let is_global = matches!(self.index.definition(var), Some(Definition::Let(_)))
            || matches!(self.program.variable(var).origin, Origin::Primitive(_));
        let value = match if is_global { None } else { env.get(var) } {
            Some(local) => {
                self.check_local_instance(var, local, ty, span, env);
                self.local_instance(local, ty)
            }
            None => self.global(var, ty, span, env),
        };
        let value = self.mentioned_at(value, var, span, env);
        if self.specs.is_unchecked(var) {
            self.refuse_unchecked(&self.name_of(var), span, env);
        }
        self.guarded(var, value, ty, span, env)
    }

    /// A call's obligations belong to the code that names the callee.
    fn mentioned_at(
        &mut self,
        value: Value<'a>,
        var: VarId,
        span: Span,
        env: &Env<'a>,
    ) -> Value<'a> {
        let Value::Closure(closure) = &value else { return value };
        let Callee::Contract(contract) = &closure.callee else { return value };
        let is_own = match contract.var {
            Some(own) => own == var,
            None => !env.frame.is_muted && env.frame.site.is_none(),
        };
        if !is_own || !closure.args.is_empty() {
            return value;
        }
        let written = self.written_instantiation(span, env);
        if contract.var.is_none() && contract.span == span {
            return value;
        }
        let name = self.name_of(var);
        let contract =
            Contract { name, span, written, env: env.clone(), ..Contract::clone(contract) };
        Value::Closure(Rc::new(Closure {
            callee: Callee::Contract(Rc::new(contract)),
            ..Closure::clone(closure)
        }))
    }

    /// The specs that a caller may rely on.
    pub(super) fn specs_for_callers(&self, var: VarId) -> Vec<&'a Spec> {
        self.specs.of(var).iter().filter(|spec| spec.trust != Trust::Safety).collect()
    }

    pub(super) fn name_of(&self, var: VarId) -> std::sync::Arc<str> {
        let variable = self.program.variable(var);
        let unit = self.program.unit(variable.unit);
        let is_opened = matches!(&*unit.name, "Stdlib" | "Basis");
        match self.index.is_library(var) && variable.copy_of.is_none() && !is_opened {
            true => format!("{}.{}", unit.name, variable.qualified_name()).into(),
            false if variable.origin == Origin::Parameter => variable.qualified_name().into(),
            false => variable.name.clone(),
        }
    }

    fn global(&mut self, var: VarId, ty: &Type, span: Span, user: &Env<'a>) -> Value<'a> {
        let variable = self.program.variable(var);
        let mut types = TypeMap::default();
        variable.ty.matches(ty, &mut types);
        let env = Env::new(self.instance_frame(var, &types, span, &user.frame)).at(&types);
        let specs = if self.index.is_library_parameter(var) {
            Vec::new()
        } else {
            self.specs_for_callers(var)
        };
        if specs.iter().any(|spec| matches!(spec.refined, Refined::Function { .. })) {
            let mut contract = self.contract(Some(var), self.name_of(var), &specs, span, &env);
            contract.env = user.clone();
            self.check_instance(&contract, ty, &env);
            if let Some(definition) = self.index.definition(var).filter(|_| self.is_followed(var)) {
                let env = env.within(env.frame.silenced());
                contract.code = Some(match definition {
                    Definition::Rec(group, member) => {
                        self.member_of(group, member, &env, Some(var))
                    }
                    Definition::Let(binding) => Value::closure(
                        Callee::Lambda { code: &binding.value, env, global: Some(var) },
                        ty.clone(),
                    ),
                });
            }
            contract.runs_after = self.first_runs_after(var, contract.arity);
            return Value::closure(Callee::Contract(Rc::new(contract)), ty.clone());
        }
        if let Origin::Primitive(primitive) = &variable.origin
            && ty.as_arrow().is_some()
        {
            return Value::closure(
                Callee::Primitive { primitive, frame: user.frame.clone(), span },
                ty.clone(),
            );
        }
        // `__LINE__` and its like have a value for each place.
        if matches!(&variable.origin, Origin::Primitive(Primitive::Other(name)) if &**name == "%location")
        {
            return Value::Term(self.fresh(&variable.name, ty));
        }
        // A spec is assumed only for calls, never of a function that may still be under check.
        if !specs.is_empty() && matches!(self.index.definition(var), Some(Definition::Rec(..))) {
            return Value::Term(self.fresh(&variable.name, ty));
        }
        let is_plain = |definition: Definition| {
            let is_code =
                matches!(definition.value().kind, ExprKind::Lambda { .. } | ExprKind::Var(_));
            is_code && specs.is_empty() && definition.variables().len() == 1
        };
        if self.index.definition(var).is_some_and(|definition| !is_plain(definition)) {
            self.refuse_instance(var, &env.types, span, &env.frame);
        }
        match self.index.definition(var).filter(|_| specs.is_empty()) {
            Some(Definition::Rec(group, member)) => self.member_of(group, member, &env, Some(var)),
            Some(Definition::Let(binding)) if binding.pattern.as_name().is_some() => {
                match &binding.value.kind {
                    ExprKind::Lambda { .. } => Value::closure(
                        Callee::Lambda { code: &binding.value, env, global: Some(var) },
                        ty.clone(),
                    ),
                    ExprKind::Var(original) => self.lookup(*original, ty, binding.value.span, &env),
                    _ => self
                        .constant(var, ty, |checker| checker.evaluate_binding(var, binding, &env)),
                }
            }
            Some(Definition::Let(binding)) => {
                self.constant(var, ty, |checker| checker.evaluate_binding(var, binding, &env))
            }
            None => self.value_with_specs(var, &specs, ty, span, [&env, user]),
        }
    }

    /// How many arguments a function takes before its code may run, where it is known by a spec with
    /// `arity` parameters.
    pub(super) fn first_runs_after(&self, var: VarId, arity: usize) -> usize {
        match self.index.definition(var) {
            Some(definition) => self.runs_after(definition.value()),
            None if matches!(self.program.variable(var).origin, Origin::Primitive(_)) => arity,
            None => 0,
        }
    }

    pub(super) fn language_of(&self, var: VarId) -> Language {
        self.program.unit(self.program.variable(self.program.source_of(var)).unit).language
    }

    /// The frame in which a top-level definition's code runs when `user` mentions it.
    pub(super) fn frame_of(&self, var: VarId, span: Span, user: &Frame) -> Frame {
        let language = self.language_of(var);
        if self.index.is_library(var) {
            let is_wrapper = |code: Definition| code.value().curried_form().is_some();
            let forwards = language == Language::Sml
                && (user.site.is_none() || user.forwards)
                && self.index.definition(var).is_some_and(is_wrapper);
            return Frame { language, site: user.site.or(Some(span)), forwards, ..user.clone() };
        }
        let own = Frame { depth: user.depth + 1, ..Frame::of(Subject::Named(var), language) };
        let is_users = !user.is_muted && user.site.is_none();
        if is_users && self.index.is_hidden(var) {
            let mut callers = user.callers.clone();
            if let Subject::Named(caller) = user.subject {
                callers.push(caller);
            }
            return Frame { callers, ..own };
        }
        let call = Through { callee: var, span, is_covered: true };
        let through = if is_users { Some(call).filter(|_| !user.is_trusted) } else { user.through };
        Frame {
            subject: user.subject,
            is_muted: true,
            through,
            callers: user.callers.clone(),
            ..own
        }
    }

    /// A top-level value has been computed before any code that can name it runs. So what is
    /// learnt by computing it holds on every path from here on.
    fn constant(
        &mut self,
        var: VarId,
        ty: &Type,
        compute: impl FnOnce(&mut Self) -> Option<Value<'a>>,
    ) -> Value<'a> {
        if let Some(value) = self.value_in_draft(var, ty) {
            return value;
        }
        let certainty = self.setting.certainty;
        let known = |certainty| self.globals.get(&(var, ty.clone(), certainty));
        if let Some(known) = known(Certainty::Certain).or_else(|| known(certainty)) {
            return known.clone();
        }
        let constants = self.constants.len();
        let computed = self.later(|checker| {
            checker.path = Path::default();
            checker.setting.global_depth += 1;
            let value =
                (checker.setting.global_depth <= DEEPEST_GLOBAL).then(|| compute(checker))??;
            Some((value, checker.facts_since(None)))
        });
        let (value, facts) = computed.unzip();
        match certainty {
            Certainty::Certain => self.out.globals.extend(facts),
            Certainty::Speculative => facts.into_iter().for_each(|facts| self.add_fact(facts)),
        }
        let name = &self.program.variable(var).name;
        let value = value.unwrap_or_else(|| Value::Term(self.fresh(name, ty)));
        self.constants.truncate(constants);
        self.globals.insert((var, ty.clone(), certainty), value.clone());
        value
    }

    fn evaluate_binding(
        &mut self,
        var: VarId,
        binding: &'a Binding,
        env: &Env<'a>,
    ) -> Option<Value<'a>> {
        let mut env = env.within(env.frame.silenced());
        let value = self.eval(&binding.value, &env)?;
        self.destructure(&binding.pattern, value, &mut env)?;
        env.get(var).cloned()
    }

    /// A member of a recursive group that has no spec. One that recurs only through members with
    /// specs is an ordinary function.
    pub(super) fn member_of(
        &mut self,
        group: &'a [(VarId, Expr)],
        member: usize,
        env: &Env<'a>,
        global: Option<VarId>,
    ) -> Value<'a> {
        let (var, code) = &group[member];
        let (ty, env) = (env.ty(&code.ty), env.clone());
        match &code.kind {
            ExprKind::Lambda { .. } if self.recurs(group, member) => {
                Value::closure(Callee::Recursive { group, member, env, global }, ty)
            }
            ExprKind::Lambda { .. } => Value::closure(Callee::Lambda { code, env, global }, ty),
            _ => Value::Term(self.fresh(&self.program.variable(*var).name, &ty)),
        }
    }

    /// Whether a recursive call of this member of a group goes by its spec.
    pub(super) fn is_known_by_spec(&self, var: VarId) -> bool {
        self.index.has_spec(var) && !self.is_followed(var)
    }

    /// Whether a call of this function, which has a spec, also learns from its code.
    fn is_followed(&self, var: VarId) -> bool {
        self.strengthened.contains(&var)
            || self.sees_through.is_some_and(|unit| self.index.is_transparent(var, unit))
    }

    pub(super) fn recurs(&self, group: &[(VarId, Expr)], member: usize) -> bool {
        let mut found = false;
        for_each_mention(&group[member].1, &mut |var, _| {
            found |= group.iter().any(|(other, _)| *other == var) && !self.is_known_by_spec(var);
        });
        found && matches!(group[member].1.kind, ExprKind::Lambda { .. })
    }

    fn value_with_specs(
        &mut self,
        var: VarId,
        specs: &[&'a Spec],
        ty: &Type,
        span: Span,
        [own, user]: [&Env<'a>; 2],
    ) -> Value<'a> {
        let contract = self.contract(Some(var), self.name_of(var), specs, span, own);
        if !specs.is_empty()
            && specs.iter().all(|spec| has_precondition(&spec.refined))
            && self.fitting(&contract, ty).is_empty()
        {
            let reason = Reason::WrongInstance { callee: contract.name.clone() };
            self.demand(&user.frame, reason, span, Term::bool(false));
        }
        self.check_misfit(&contract, ty, own);
        let value = self.constant(var, ty, |checker| {
            if !specs.is_empty() {
                checker.note_callee(var);
            }
            Some(checker.specified_value(&contract, ty))
        });
        // The value is shared, but the calls of the functions in it are this user's.
        value.with_contracts(&|part| (part.span, part.env) = (span, user.clone()))
    }
}
