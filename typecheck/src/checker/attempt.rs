//! The ways in which a call may meet its callee's specs.

use catalyst_frontend::core::Type;
use catalyst_specs::logic::{Name, Refined, Substitution, Term, TermKind};
use catalyst_syntax::Span;

use super::Checker;
use super::callback::{Blame, Summary};
use super::contract::{Contract, Variant};
use super::refined::spine;
use super::value::{Value, param_type};
use crate::index::{has_precondition, promises};
use crate::{Fact, Goal, Reason, Unknown, UnknownId, UnknownKind};

/// One spec of a callee, under one instantiation, at one call.
pub(super) struct Attempt<'v, 'a> {
    pub variant: &'v Variant<'a>,
    pub substitution: Substitution,
    preconditions: Vec<Goal>,
    pub guards: Vec<UnknownId>,
    summaries: Vec<(Name, Summary)>,
}

impl<'a> Checker<'a> {
    /// Demands that the arguments meet a spec, and gives the ways in which they may.
    pub(super) fn attempts<'v>(
        &mut self,
        contract: &'v Contract<'a>,
        ty: &Type,
        args: &[Value<'a>],
        span: Span,
    ) -> Vec<Attempt<'v, 'a>> {
        let (frame, callee) = (&contract.env.frame, contract.name.clone());
        let passed_on = !span.contains(contract.span) || span == contract.span;
        let span = if passed_on { contract.span } else { span };
        let (fitting, mut options) = (self.fitting(contract, ty), Vec::new());
        let some_fit = !fitting.is_empty();
        for (variant, substitution) in fitting {
            let instances = self.instantiations(contract, variant, substitution, args);
            options.extend(instances.into_iter().map(|substitution| (variant, substitution)));
        }
        // A returned function keeps its precondition only if there is one spec to take it from.
        if options.len() > 1 {
            options.retain(|(variant, _)| !has_precondition(spine(&variant.refined).1));
        }
        if options.is_empty() {
            args.iter().for_each(|arg| drop(self.reify(arg)));
            if some_fit
                || contract.variants.iter().all(|variant| has_precondition(&variant.refined))
            {
                self.demand(frame, Reason::WrongInstance { callee }, span, Term::bool(false));
            } else if contract.var.is_some_and(|var| self.index.definition(var).is_none()) {
                self.refuse_misfit(contract, ty, span, frame);
            }
            return Vec::new();
        }
        let is_only = options.len() == 1;
        let each = options.into_iter().map(|(variant, substitution)| {
            self.attempt(contract, variant, substitution, ty, args, is_only)
        });
        let attempts: Vec<Attempt> = each.collect();
        if let [only] = &attempts[..] {
            self.demand_all(
                frame,
                Reason::Precondition { callee, passed_on },
                span,
                only.preconditions.clone(),
                Vec::new(),
            );
        } else {
            let has_relation_variables = contract
                .variants
                .iter()
                .filter_map(|variant| variant.spec)
                .any(|spec| !spec.relation_vars.is_empty());
            let goal = Goal::plain(Term::any(attempts.iter().map(Attempt::is_met)));
            let guards = attempts.iter().flat_map(|attempt| attempt.guards.clone()).collect();
            self.demand_all(
                frame,
                Reason::NoSpecMet { callee, has_relation_variables },
                span,
                vec![goal],
                guards,
            );
        }
        attempts
    }

    fn attempt<'v>(
        &mut self,
        contract: &Contract<'a>,
        variant: &'v Variant<'a>,
        mut substitution: Substitution,
        ty: &Type,
        args: &[Value<'a>],
        is_only: bool,
    ) -> Attempt<'v, 'a> {
        let params = spine(&variant.refined).0;
        let mut functions = Vec::new();
        for (position, param) in params.iter().enumerate() {
            let ty = param_type(ty, position);
            match args.get(position) {
                Some(arg) => self.name_parts(param, arg, &ty, &mut substitution, &mut functions),
                None => {
                    let missing = self.fresh("argument", &ty);
                    self.declare(param, &missing, &mut substitution);
                }
            }
        }
        let preconditions = params[..args.len()]
            .iter()
            .flat_map(|param| super::refined::goals(param, &substitution))
            .collect();
        let is_own = self.is_own_code(&contract.env);
        let is_open =
            functions.iter().any(|(refined, ..)| promises(refined)) && !(is_only && is_own);
        let unknown = || Unknown {
            kind: UnknownKind::Guard,
            span: contract.span,
            params: Vec::new(),
            formals: Vec::new(),
            conditions: Vec::new(),
        };
        let guard = is_open.then(|| self.new_unknown(unknown()));
        let is_demanded = !contract.env.frame.is_muted && contract.env.frame.site.is_none();
        let blame = Blame {
            env: contract.env.clone(),
            reason: Reason::Callback { callee: contract.name.clone() },
            span: contract.span,
            guard,
            is_also_demanded: is_only,
        };
        // What the spec promises a callback holds only where the spec does, or where the callee's
        // code is checked again.
        let is_checked_again = contract
            .var
            .is_some_and(|var| self.index.definition(var).is_some() && !self.index.is_library(var));
        if !is_checked_again && !self.holds_at(contract, variant, ty) {
            functions.iter().for_each(|(_, function, _)| drop(self.reify(function)));
        }
        let mut summaries = Vec::new();
        for (refined, value, ty) in functions {
            let summary = self.aside(|checker| {
                // The callback's own obligations rest on this spec, so they go if it is dropped.
                // That is sound only where some spec has to be met.
                if let Some(guard) = guard.filter(|_| is_demanded && !is_only) {
                    checker.assume_unknown(guard, &[]);
                }
                checker.check_function(&value, refined, &ty, &substitution, &blame)
            });
            if let Refined::Function { name: Some(name), .. } = refined
                && let Some(TermKind::Var(identity)) =
                    substitution.terms.get(name).map(|term| &*term.kind)
            {
                summaries.push((identity.clone(), summary));
            }
        }
        let mut guards: Vec<UnknownId> = guard.into_iter().collect();
        guards.extend(contract.var.and_then(|var| self.functor_guard(var)));
        Attempt { variant, substitution, preconditions, guards, summaries }
    }
}

impl Attempt<'_, '_> {
    fn is_met(&self) -> Term {
        let guards = self.guards.iter().map(|guard| guard.apply(&[]));
        Term::all(guards.chain(self.preconditions.iter().map(|goal| goal.formula.clone())))
    }

    pub fn postcondition(&self, result: &Refined, is_certain: bool) -> Fact {
        let mut expand = |term: Term| {
            let TermKind::Returns { function, args, result } = &*term.kind else { return term };
            let TermKind::Var(function) = &*function.kind else { return term };
            let summary = self.summaries.iter().find(|(name, _)| name == function);
            summary.map_or(term.clone(), |(_, summary)| summary.returns(args, result))
        };
        let conjuncts = super::refined::own_conjuncts(result).into_iter();
        let formula = Term::all(
            conjuncts.map(|conjunct| self.substitution.term_with(&conjunct.formula, &mut expand)),
        );
        let own = Fact {
            unknowns: self.guards.clone(),
            ..Fact::plain(if is_certain { formula } else { self.is_met().implies(formula) })
        };
        let mentioned = self
            .summaries
            .iter()
            .map(|(_, summary)| Fact { formula: Term::bool(true), ..summary.fact.clone() });
        Fact::merge(mentioned.chain([own]).collect(), Term::all)
    }
}
