//! Values of modules with no source, and names that such a module may shadow.

use std::rc::Rc;
use std::sync::Arc;

use catalyst_frontend::core::{Expr, ExprKind, Language, Type, TypeMap, VarId};
use catalyst_specs::logic::Spec;

use super::Checker;
use super::labels::has_sure_positions;
use super::value::{Callee, Env, Value};
use crate::index::Definition;

impl<'a> Checker<'a> {
    /// `maybe` is what the name means if no such module shadows it. `labels` are those of the call
    /// that follows, if it has any.
    pub(super) fn foreign(
        &mut self,
        name: &Arc<str>,
        maybe: Option<VarId>,
        labels: &[&str],
        expr: &Expr,
        env: &Env<'a>,
    ) -> Value<'a> {
        let ty = env.ty(&expr.ty);
        if maybe.is_none()
            && let Some(assumed) = self.assumed_value(name, labels, expr, env)
        {
            return assumed;
        }
        let candidates: Vec<Value> = self.speculating(|checker| {
            let others = checker.index.foreign_candidates(name, maybe, expr.span.file);
            let mut candidates: Vec<Value> = (others.into_iter().chain([name]))
                .filter_map(|name| checker.assumed_value(name, labels, expr, env))
                .collect();
            if let Some(var) = maybe {
                let own_type = checker.instance_like(var, &ty, env);
                let var = checker.behind_library_aliases(var);
                candidates.push(checker.lookup(var, &own_type, expr.span, env));
            }
            let (functions, others): (Vec<_>, Vec<_>) =
                candidates.into_iter().partition(|value| matches!(value, Value::Closure(_)));
            others.iter().for_each(|value| drop(checker.reify(value)));
            functions
        });
        let value = match candidates.is_empty() {
            true => Value::Term(self.fresh(name, &ty)),
            false => Value::closure(Callee::MaybeShadowed(candidates), ty.clone()),
        };
        if maybe.is_none() && !labels.is_empty() {
            let standard = Value::Term(self.fresh(name, &ty));
            let standard = self.with_standard_condition(standard, name, &ty, expr.span, env);
            self.reify(&standard);
            return value;
        }
        // With a variable, the name is as it was written, unless it is a doubted standard one.
        match maybe.is_none() || name.starts_with('(') {
            true => self.with_standard_condition(value, name, &ty, expr.span, env),
            false => value,
        }
    }

    /// The value of `called`, at a call. If that is another name for an assumed function, only the
    /// call shows how many arguments it gets.
    pub(super) fn through_alias(
        &mut self,
        value: Value<'a>,
        called: &Expr,
        env: &Env<'a>,
    ) -> Value<'a> {
        if let (ExprKind::Var(_), Value::Closure(closure)) = (&called.kind, &value)
            && let Callee::Contract(contract) = &closure.callee
            && contract.var.is_none()
            && closure.args.is_empty()
            && env.frame.language != Language::Sml
        {
            let ty = env.ty(&called.ty);
            let is_assumed = |spec: &Spec| {
                self.specs.foreign.values().flatten().any(|it| std::ptr::eq(it, spec))
            };
            let mut specs = contract.variants.iter().filter_map(|variant| variant.spec);
            if specs.any(|spec| !has_sure_positions(spec, &[], &ty) && is_assumed(spec)) {
                self.reify(&value);
                return Value::Term(self.fresh(&contract.name, &ty));
            }
        }
        value
    }

    /// `hd` for the Basis's `List.hd`. The library's own code owes nothing, so a condition that was
    /// reached through it would be lost.
    fn behind_library_aliases(&self, var: VarId) -> VarId {
        if let Some(Definition::Let(binding)) = self.index.definition(var)
            && let ExprKind::Var(original) = binding.value.kind
            && binding.pattern.as_name().is_some()
            && self.index.is_library(var)
            && self.specs.of(var).is_empty()
        {
            return self.behind_library_aliases(original);
        }
        var
    }

    fn assumed_value(
        &mut self,
        name: &Arc<str>,
        labels: &[&str],
        expr: &Expr,
        env: &Env<'a>,
    ) -> Option<Value<'a>> {
        let (specs, ty) = (self.specs.of_foreign(name, expr.span.file), env.ty(&expr.ty));
        specs.first()?;
        let mut contract = self.contract(None, name.clone(), &specs, expr.span, env);
        contract.written = self.written_instantiation(expr.span, env);
        let value = match contract.arity {
            0 => self.specified_value(&contract, &ty),
            _ => Value::closure(Callee::Contract(Rc::new(contract)), ty.clone()),
        };
        if env.frame.language == Language::Sml
            || specs.iter().all(|spec| has_sure_positions(spec, labels, &ty))
        {
            return Some(value);
        }
        self.reify(&value);
        Some(Value::Term(self.fresh(name, &ty)))
    }

    /// The variable's type at a use that was not typed with it. What the use does not show may be
    /// anything, floats included.
    fn instance_like(&self, var: VarId, ty: &Type, env: &Env<'a>) -> Type {
        let (variable, mut shown) = (self.program.variable(var), TypeMap::default());
        variable.ty.matches(ty, &mut shown);
        let mut types = TypeMap::clone(&env.types);
        let instance = |own| (own, shown.get(&own).cloned().unwrap_or(Type::Unknown));
        types.extend(variable.generic.iter().copied().map(instance));
        variable.ty.substitute(&types)
    }
}
