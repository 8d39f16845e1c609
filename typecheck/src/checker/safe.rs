//! `safe` specs: preconditions that `--safety` demands of each caller, and so lets the code assume.

use std::rc::Rc;

use catalyst_frontend::core::{Type, TypeMap, VarId};
use catalyst_specs::logic::{Spec, Term, Trust};
use catalyst_syntax::Span;

use super::Checker;
use super::contract::Contract;
use super::refined::{goals, spine};
use super::value::{Callee, Env, Frame, Value};
use crate::{Goal, Reason};

impl<'a> Checker<'a> {
    /// The variable's value, behind its `safe` specs if this code has to meet them.
    pub(super) fn guarded(
        &mut self,
        var: VarId,
        value: Value<'a>,
        ty: &Type,
        span: Span,
        env: &Env<'a>,
    ) -> Value<'a> {
        let safe = self.safe_specs(var);
        if safe.is_empty() {
            return value;
        }
        // A user's function may have assumed the condition to prove its other specs, so even
        // trusted code owes it.
        let is_trusted = env.frame.is_trusted && self.index.is_library(var);
        let env = &env.within(Frame { is_trusted, ..Frame::clone(&env.frame) });
        if !self.is_demanded(&env.frame, &Reason::DivisionByZero) {
            return value;
        }
        let contract = self.contract(Some(var), self.name_of(var), &safe, span, env);
        if contract.arity == 0 {
            return value;
        }
        // A use at a type variable may come to be at the type of a narrower spec, out of sight.
        let is_missed = |spec: &&Spec| {
            let fits = |general: &Type, ty| general.matches(ty, &mut TypeMap::default());
            !fits(&spec.ty, ty) && may_meet(&spec.ty, ty) && !self.fits_every_use(var, spec)
        };
        if !self.index.is_library(var) && safe.iter().any(is_missed) {
            let reason = Reason::WrongInstance { callee: contract.name.clone() };
            self.demand(&env.frame, reason, span, Term::bool(false));
        }
        let runs_after = match self.index.is_library(var) {
            true => contract.arity,
            false => self.first_runs_after(var, contract.arity),
        };
        let contract = Contract { inner: Some(value), runs_after, ..contract };
        Value::closure(Callee::Contract(Rc::new(contract)), ty.clone())
    }

    pub(super) fn demand_safe(
        &mut self,
        contract: &Contract<'a>,
        ty: &Type,
        args: &[Value<'a>],
        span: Span,
    ) {
        let span = if span.contains(contract.span) { span } else { contract.span };
        let args: Vec<Term> = args.iter().map(|arg| self.visible_part(arg)).collect();
        let (reason, goals) = (
            Reason::Partial { callee: contract.name.clone() },
            self.safe_conditions(contract, ty, &args),
        );
        self.demand_all(&contract.env.frame, reason, span, goals, Vec::new());
    }

    /// What every call of a top-level function has shown of these, its first arguments.
    pub(super) fn assumed_safe(
        &mut self,
        var: VarId,
        ty: &Type,
        args: &[Term],
        env: &Env<'a>,
    ) -> Vec<Term> {
        let safe = self.safe_specs(var);
        let Some(definition) = self.index.definition(var).filter(|_| !safe.is_empty()) else {
            return Vec::new();
        };
        let span = self.program.variable(var).span;
        let mut contract = self.contract(Some(var), self.name_of(var), &safe, span, env);
        contract.variants.retain(|it| it.spec.is_some_and(|spec| self.fits_every_use(var, spec)));
        // Code that runs before the later arguments are given cannot count on them.
        let given = args.len().min(self.runs_after(definition.value()));
        let conditions = self.safe_conditions(&contract, ty, &args[..given]);
        conditions.into_iter().map(|goal| goal.formula).collect()
    }

    /// The value as a term, with a fresh one for each function or record in it. Nothing escapes.
    fn visible_part(&mut self, value: &Value<'a>) -> Term {
        match value {
            Value::Tuple(parts) => {
                Term::tuple(parts.iter().map(|part| self.visible_part(part)).collect())
            }
            _ => value.as_term().unwrap_or_else(|| self.fresh("argument", &value.ty())),
        }
    }

    fn fits_every_use(&self, var: VarId, spec: &Spec) -> bool {
        spec.ty.matches(&self.program.variable(var).ty, &mut TypeMap::default())
    }

    fn safe_specs(&self, var: VarId) -> Vec<&'a Spec> {
        let is_safe = |spec: &&Spec| spec.trust == Trust::Safety && self.index.options.safety;
        self.specs.of(var).iter().filter(is_safe).collect()
    }

    fn safe_conditions(&mut self, contract: &Contract<'a>, ty: &Type, args: &[Term]) -> Vec<Goal> {
        let mut conditions = Vec::new();
        for (variant, mut substitution) in self.fitting(contract, ty) {
            for (param, arg) in spine(&variant.refined).0.into_iter().zip(args) {
                self.declare(param, arg, &mut substitution);
                conditions.extend(goals(param, &substitution));
            }
        }
        conditions
    }
}

/// Whether the two types may have an instance in common.
fn may_meet(ours: &Type, theirs: &Type) -> bool {
    let all = |ours: &[Type], theirs: &[Type]| {
        ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| may_meet(a, b))
    };
    match (ours, theirs) {
        (Type::Var(_) | Type::Unknown, _) | (_, Type::Var(_) | Type::Unknown) => true,
        (Type::Con(a, ours), Type::Con(b, theirs)) => a == b && all(ours, theirs),
        (Type::Tuple(ours), Type::Tuple(theirs)) => all(ours, theirs),
        (Type::Arrow(a), Type::Arrow(b)) => may_meet(&a.0, &b.0) && may_meet(&a.1, &b.1),
        _ => false,
    }
}
