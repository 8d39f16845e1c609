//! Calls of functions that are known by their specs.

use std::rc::Rc;
use std::sync::Arc;

use catalyst_frontend::core::{Type, TypeMap, VarId};
use catalyst_specs::logic::{Node, Refined, Relation, Spec, Substitution, Term, TermKind};
use catalyst_syntax::Span;

use super::refined::spine;
use super::value::{Callee, Closure, Env, Value, result_type};
use super::{Checker, Then};
use crate::Fact;
use crate::exact::is_exact;
use crate::index::has_precondition;

#[derive(Clone)]
pub(super) struct Contract<'a> {
    /// Absent for a parameter or a result that a spec describes.
    pub var: Option<VarId>,
    pub name: Arc<str>,
    pub variants: Vec<Variant<'a>>,
    pub arity: usize,
    /// Code may run once it has this many arguments.
    pub runs_after: usize,
    /// Where it was last named, and the scope there.
    pub span: Span,
    pub env: Env<'a>,
    pub written: Option<Vec<Relation>>,
    /// The term that `~>` knows it by.
    pub identity: Option<Term>,
    /// For a `safe` spec, the function itself. It has had the arguments of a partial application.
    pub inner: Option<Value<'a>>,
    /// Its code, if that is to be followed as well.
    pub code: Option<Value<'a>>,
    /// Its spec may not hold, so its calls owe as much but learn nothing.
    pub is_doubted: bool,
}

#[derive(Clone)]
pub(super) struct Variant<'a> {
    pub spec: Option<&'a Spec>,
    pub refined: Refined,
    /// Already holds what the spec captures.
    pub substitution: Substitution,
}

impl<'a> Checker<'a> {
    /// `env` is the scope of the definition.
    pub(super) fn contract(
        &mut self,
        var: Option<VarId>,
        name: Arc<str>,
        specs: &[&'a Spec],
        span: Span,
        env: &Env<'a>,
    ) -> Contract<'a> {
        let arity = specs.iter().map(|spec| spine(&spec.refined).0.len()).max().unwrap_or(0);
        let variants =
            specs.iter().filter(|spec| spine(&spec.refined).0.len() == arity).map(|spec| Variant {
                spec: Some(spec),
                refined: spec.refined.clone(),
                substitution: self.captures(&spec.refined, env),
            });
        let variants = variants.collect();
        Contract {
            var,
            name,
            variants,
            arity,
            runs_after: 0,
            span,
            env: env.clone(),
            written: None,
            identity: None,
            inner: None,
            code: None,
            is_doubted: false,
        }
    }

    /// The types and the ML variables that a spec sees in this scope.
    pub(super) fn captures(&mut self, refined: &Refined, env: &Env<'a>) -> Substitution {
        let mut substitution =
            Substitution { types: TypeMap::clone(&env.types), ..Substitution::default() };
        for conjunct in refined.conjuncts() {
            self.capture(Node::Term(&conjunct.formula), conjunct.span, env, &mut substitution);
        }
        substitution
    }

    pub(super) fn capture(
        &mut self,
        node: Node,
        span: Span,
        env: &Env<'a>,
        substitution: &mut Substitution,
    ) {
        node.any(&mut |inner| {
            if let Node::Term(term) = inner
                && let TermKind::Captured(var) = &*term.kind
                && !substitution.captured.contains_key(var)
            {
                // Naming a value in a spec runs none of its code.
                let env = &env.within(env.frame.silenced());
                let is_computed = env.get(*var).is_some()
                    || self.code.is_some_and(|code| self.index.is_computed_before(*var, code));
                let ty = env.ty(&term.ty);
                let value = match is_computed {
                    true => self.lookup(*var, &ty, span, env),
                    false => Value::Term(self.fresh(&self.program.variable(*var).name, &ty)),
                };
                substitution.captured.insert(*var, self.reify(&value));
            }
            false
        });
    }

    /// A value that is not a function, and meets each of its specs that fits.
    pub(super) fn specified_value(&mut self, contract: &Contract<'a>, ty: &Type) -> Value<'a> {
        let term = self.fresh(&contract.name, ty);
        let mut value = Value::Term(term.clone());
        for (variant, mut substitution) in self.fitting(contract, ty) {
            self.declare(&variant.refined, &term, &mut substitution);
            let assume = |checker: &mut Self| {
                let Contract { span, env, .. } = contract;
                checker.assume_refined(&variant.refined, &term, &substitution, *span, env)
            };
            value = match self.holds_at(contract, variant, ty) {
                true => assume(self),
                false => doubted(&self.aside(assume)),
            };
        }
        value
    }

    /// T-App: the arguments must meet one spec, and the result meets each that they do.
    pub(super) fn call_contract(
        &mut self,
        contract: &Contract<'a>,
        closure: &Closure<'a>,
        mut args: Vec<Value<'a>>,
        span: Span,
        then: Then<'_, 'a>,
    ) {
        let ty = &closure.ty;
        if let Some(inner) = &contract.inner {
            self.demand_safe(contract, ty, &args, span);
            return self.apply(inner, args.split_off(closure.args.len()), span, then);
        }
        let args = self.reify_plain(contract, args);
        self.may_raise_in(contract.var, &args);
        let attempts = self.attempts(contract, ty, &args, span);
        let is_certain = matches!(&attempts[..], [only] if only.guards.is_empty())
            && self.is_own_code(&contract.env);
        let term = self.fresh(
            &format!("{}_result", contract.name.rsplit('.').next().unwrap_or_default()),
            &result_type(ty, contract.arity),
        );
        self.assume_machine_integers(&term);
        let mut result = Value::Term(term.clone());
        let mut learnt = vec![Fact {
            callees: contract.var.into_iter().collect(),
            ..Fact::plain(Term::bool(true))
        }];
        for mut attempt in attempts {
            let refined = spine(&attempt.variant.refined).1;
            self.declare(refined, &term, &mut attempt.substitution);
            if has_precondition(refined) {
                result = self.aside(|checker| {
                    checker.assume_refined(
                        refined,
                        &term,
                        &attempt.substitution,
                        contract.span,
                        &contract.env,
                    )
                });
            }
            let holds = self.holds_at(contract, attempt.variant, ty);
            if holds {
                learnt.push(attempt.postcondition(refined, is_certain));
            }
            if !(holds && is_certain) {
                result = doubted(&result);
            }
        }
        if let (Some(function), Some(args)) =
            (&contract.identity, args.iter().map(Value::as_term).collect())
        {
            let returns =
                TermKind::Returns { function: function.clone(), args, result: term.clone() };
            learnt.push(Fact::plain(Term::formula(returns)));
        }
        self.add_fact(Fact::merge(learnt, Term::all));
        if let Some(code) = &contract.code {
            let computed =
                self.joined(&term.ty, |checker, then| checker.apply(code, args, span, then));
            let Some(computed) = computed else { return };
            computed.as_term().into_iter().for_each(|computed| self.assume(term.equals(&computed)));
        }
        then(self, result, span);
    }

    /// A partial application that may run code needs the preconditions of the arguments so far.
    pub(super) fn call_partly(
        &mut self,
        contract: &Contract<'a>,
        closure: &Closure<'a>,
        args: Vec<Value<'a>>,
        span: Span,
        then: Then<'_, 'a>,
    ) {
        let may_run = args.len() >= contract.runs_after;
        let rest = |contract: Contract<'a>| {
            let callee = Callee::Contract(Rc::new(contract));
            Value::Closure(Rc::new(Closure { callee, ty: closure.ty.clone(), args: args.clone() }))
        };
        if let Some(inner) = &contract.inner {
            if may_run {
                self.demand_safe(contract, &closure.ty, &args, span);
            }
            let new = args[closure.args.len()..].to_vec();
            return self.apply(inner, new, span, &mut |checker, inner, span| {
                then(checker, rest(Contract { inner: Some(inner), ..contract.clone() }), span)
            });
        }
        if may_run {
            let args = self.reify_plain(contract, args.clone());
            self.may_raise_in(contract.var, &args);
            self.attempts(contract, &closure.ty, &args, span);
        }
        // What has run here runs only once, so a later call is not a call of the whole code.
        let code = contract.code.clone().filter(|_| !may_run);
        then(self, rest(Contract { code, ..contract.clone() }), span);
    }

    /// Whether a failed obligation here would already count against the definition in hand.
    pub(super) fn is_own_code(&self, env: &Env<'a>) -> bool {
        env.frame.subject == self.setting.root && !env.frame.is_muted && env.frame.site.is_none()
    }

    /// Reifies, once for all specs, the arguments that none of them describes as functions.
    fn reify_plain(&mut self, contract: &Contract<'a>, mut args: Vec<Value<'a>>) -> Vec<Value<'a>> {
        for (position, arg) in args.iter_mut().enumerate() {
            let is_plain = |variant: &Variant| {
                matches!(spine(&variant.refined).0[position], Refined::Base { .. })
            };
            if contract.variants.iter().all(is_plain) {
                *arg = Value::Term(self.reify(arg));
            }
        }
        args
    }

    /// The specs whose types have the call's as an instance.
    pub(super) fn fitting<'v>(
        &self,
        contract: &'v Contract<'a>,
        ty: &Type,
    ) -> Vec<(&'v Variant<'a>, Substitution)> {
        let fit = |variant: &'v Variant<'a>| {
            let mut substitution = variant.substitution.clone();
            if let Some(spec) = variant.spec {
                let mut types = TypeMap::default();
                if !fits(&spec.ty, ty, &mut types) {
                    types.clear();
                    fits(&spec.ty, &self.with_unknowns(ty), &mut types).then_some(())?;
                    // What is still open takes the call's own type.
                    spec.ty.matches(ty, &mut types);
                }
                substitution.types.extend(types);
            }
            Some((variant, substitution))
        };
        contract.variants.iter().filter_map(fit).collect()
    }

    /// A tainted variable may really be any type.
    fn with_unknowns(&self, ty: &Type) -> Type {
        let mut tainted = TypeMap::default();
        ty.any(&mut |part| {
            if let Type::Var(var) = part
                && self.program.tainted.contains(var)
            {
                tainted.insert(*var, Type::Unknown);
            }
            false
        });
        ty.substitute(&tainted)
    }

    /// A spec that was proved with comparisons at `'a` holds only where `'a` is exact.
    pub(super) fn holds_at(
        &self,
        contract: &Contract<'a>,
        variant: &Variant<'a>,
        ty: &Type,
    ) -> bool {
        let (Some(var), false) = (contract.var, contract.is_doubted) else {
            return !contract.is_doubted;
        };
        let mut types = TypeMap::default();
        let is_instance = self.program.variable(var).ty.matches(ty, &mut types);
        let mut instances = types.iter().chain(&variant.substitution.types);
        let is_unsure =
            |var: &_| !is_instance && !types.contains_key(var) && self.index.is_compared(*var);
        instances.all(|(var, ty)| is_exact(self.program, ty) || !self.index.is_compared(*var))
            && !self.program.variable(var).generic.iter().any(is_unsure)
    }
}

fn doubted<'a>(value: &Value<'a>) -> Value<'a> {
    value.with_contracts(&|contract| contract.is_doubted = true)
}

/// As [`Type::matches`], except that a part of unknown type fits anything.
fn fits(general: &Type, instance: &Type, map: &mut TypeMap) -> bool {
    let mut all = |ours: &[Type], theirs: &[Type]| {
        ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| fits(a, b, map))
    };
    match (general, instance) {
        (_, Type::Unknown) | (Type::Unknown, _) => true,
        (Type::Con(a, ours), Type::Con(b, theirs)) => a == b && all(ours, theirs),
        (Type::Tuple(ours), Type::Tuple(theirs)) => all(ours, theirs),
        (Type::Arrow(a), Type::Arrow(b)) => fits(&a.0, &b.0, map) && fits(&a.1, &b.1, map),
        _ => general.matches(instance, map),
    }
}
