//! Subtyping: checking a value against a refinement type, by running it if it is a function.

use catalyst_frontend::core::Type;
use catalyst_specs::logic::{Name, Node, Refined, Substitution, Term, TermKind};
use catalyst_syntax::Span;

use super::Checker;
use super::refined::{goals, spine};
use super::value::{Env, Value, leaves, param_type, result_type};
use crate::{Clause, Fact, Head, Reason, UnknownId};

/// Nothing is kept of a callback that shows more. A spec repeats that at each `~>`, so it multiplies
/// with each level of nesting.
const LARGEST_CALLBACK_FACT: usize = 5_000;

/// What it means if a value fails to have its type.
#[derive(Clone)]
pub(super) struct Blame<'a> {
    pub env: Env<'a>,
    pub reason: Reason,
    /// The place to show when the value comes from code that is not the user's.
    pub span: Span,
    /// A guard that is then false.
    pub guard: Option<UnknownId>,
    /// Whether it is an error as well, when there is a guard.
    pub is_also_demanded: bool,
}

/// What is known of any call of a function that returns.
pub(super) struct Summary {
    pub params: Vec<Term>,
    result: Term,
    /// The other values that the call came across.
    witnesses: Vec<(Name, Type)>,
    pub fact: Fact,
}

/// The check of one function against one type.
struct Check<'c, 'a> {
    params: Vec<(&'c Refined, Term)>,
    result: &'c Refined,
    result_type: Type,
    substitution: Substitution,
    blame: &'c Blame<'a>,
    /// The node where each branch ended, and its value.
    ends: Vec<(Option<usize>, Term)>,
}

impl<'a> Checker<'a> {
    /// S-Base: the value's conditions follow from the facts.
    pub(super) fn check_value(
        &mut self,
        value: &Value<'a>,
        refined: &Refined,
        ty: &Type,
        substitution: &Substitution,
        blame: &Blame<'a>,
        span: Span,
    ) {
        let (mut substitution, mut functions) = (substitution.clone(), Vec::new());
        self.name_parts(refined, value, ty, &mut substitution, &mut functions);
        let goals = goals(refined, &substitution);
        if let Some(unknown) = blame.guard.filter(|_| !goals.is_empty()) {
            let head = Head::Requires(goals.iter().map(|goal| goal.formula.clone()).collect());
            self.out.clauses.push(Clause { context: self.context(), unknown, head });
        }
        if blame.guard.is_none() || blame.is_also_demanded {
            let span =
                if self.index.is_within(blame.env.frame.subject, span) { span } else { blame.span };
            self.demand_all(&blame.env.frame, blame.reason.clone(), span, goals, Vec::new());
        }
        for (refined, value, ty) in functions {
            self.check_function(&value, refined, &ty, &substitution, blame);
        }
    }

    /// S-Arrow: on any arguments that meet their conditions, the result meets its own.
    pub(super) fn check_function(
        &mut self,
        function: &Value<'a>,
        refined: &Refined,
        ty: &Type,
        substitution: &Substitution,
        blame: &Blame<'a>,
    ) -> Summary {
        let params = spine(refined).0.into_iter().enumerate();
        let params: Vec<Term> = params
            .map(|(position, param)| self.fresh_for(param, &param_type(ty, position)))
            .collect();
        self.check_function_on(params, function, refined, ty, substitution, blame)
    }

    pub(super) fn check_function_on(
        &mut self,
        terms: Vec<Term>,
        function: &Value<'a>,
        refined: &Refined,
        ty: &Type,
        substitution: &Substitution,
        blame: &Blame<'a>,
    ) -> Summary {
        let (params, result) = spine(refined);
        let mut check = Check {
            result,
            result_type: result_type(ty, params.len()),
            params: params.into_iter().zip(terms.iter().cloned()).collect(),
            substitution: substitution.clone(),
            blame,
            ends: Vec::new(),
        };
        for (param, term) in &check.params {
            self.declare(param, term, &mut check.substitution);
        }
        let result = self.fresh("result", &check.result_type);
        let (start, constants) = (self.path.fact, self.constants.len());
        self.check_from(0, function, &mut check);
        let witnesses = self.constants[constants..].to_vec();
        let ends = check.ends.into_iter().map(|(node, value)| (node, result.equals(&value)));
        let mut fact = self.reaches_one_of(start, ends.collect());
        let mut nodes = 0..;
        if Node::Term(&fact.formula).any(&mut |_| nodes.next() > Some(LARGEST_CALLBACK_FACT)) {
            fact.formula = Term::bool(true);
        }
        Summary { params: terms, witnesses, fact, result }
    }

    /// Gives one argument at a time: a partial application may be called many times, and may run
    /// before the later arguments' conditions hold.
    fn check_from(&mut self, position: usize, function: &Value<'a>, check: &mut Check<'_, 'a>) {
        self.later(|checker| {
            let ((param, term), blame) = (&check.params[position], check.blame);
            checker.assume_machine_integers(term);
            let arg =
                checker.assume_refined(param, term, &check.substitution, blame.span, &blame.env);
            checker.apply(function, vec![arg], blame.span, &mut |checker, value, span| {
                if position + 1 < check.params.len() {
                    return checker.check_from(position + 1, &value, check);
                }
                checker.check_value(
                    &value,
                    check.result,
                    &check.result_type,
                    &check.substitution,
                    blame,
                    span,
                );
                let term =
                    value.as_term().unwrap_or_else(|| checker.fresh("result", &check.result_type));
                check.ends.push((checker.path.fact, term));
            });
        });
    }
}

impl Summary {
    /// The meaning of `f(args) ~> result`.
    pub fn returns(&self, args: &[Term], result: &Term) -> Term {
        let formals: Vec<Term> =
            self.params.iter().chain([&self.result]).flat_map(leaves).collect();
        let actuals: Vec<Term> = args.iter().chain([result]).flat_map(leaves).collect();
        if args.len() != self.params.len() || formals.len() != actuals.len() {
            return Term::bool(true);
        }
        let mut substitution = Substitution::default();
        for (formal, actual) in formals.iter().zip(actuals) {
            if let TermKind::Var(name) = &*formal.kind {
                substitution.terms.insert(name.clone(), actual);
            }
        }
        let body = self.fact.formula.clone();
        substitution.term(&match self.witnesses.is_empty() {
            true => body,
            false => Term::formula(TermKind::Witnessed { vars: self.witnesses.clone(), body }),
        })
    }
}
