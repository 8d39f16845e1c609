//! Formulas as terms of the built-in solver.

use catalyst_smt::{Answer, Function, Limit, Solver, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::{Assignment, Query, argument_sorts, truth};
use crate::definitions::{Role, Shape};
use crate::error::Outcome;
use crate::eval::Context;
use crate::ir::Symbol;
use crate::stack::deeper;
use crate::types::{Type, TypeId};
use crate::value::{Node, Value, View};

pub struct Problem<'c> {
    context: &'c Context,
    terms: Terms,
    goal: Term,
    /// In these theories a value has one sort.
    translated: FxHashMap<Value, Term>,
    sorts: FxHashMap<Type, Sort>,
    functions: FxHashMap<Symbol, Function>,
    /// The variables whose values a program can hold.
    booleans: Vec<(Value, Term)>,
}

impl<'c> Problem<'c> {
    /// None if the query is outside the built-in solver's theories.
    pub fn new(context: &'c Context, query: &Query) -> Option<Self> {
        let (translated, sorts, functions, booleans) = Default::default();
        let (terms, goal) = (Terms::new(), Term::TRUE);
        let mut problem = Self { context, terms, goal, translated, sorts, functions, booleans };
        let parts = query.formulas.iter().map(|formula| problem.term(*formula, &truth()));
        let parts = parts.collect::<Option<Vec<_>>>()?;
        let all = problem.terms.and(&parts);
        problem.goal = if query.negated { problem.terms.not(all) } else { all };
        Some(problem)
    }

    pub fn solve(
        self,
        solver: &mut dyn Solver,
        limit: Limit,
        wants_model: bool,
    ) -> Outcome<(Answer, Assignment)> {
        solver.reset();
        solver.assert(&self.terms, self.goal);
        let answer = solver.check(&self.terms, &[], limit)?;
        if answer != Answer::Sat || !wants_model {
            return Ok((answer, vec![]));
        }
        let (variables, terms): (Vec<_>, Vec<_>) = self.booleans.into_iter().unzip();
        let values = solver.values(&self.terms, &terms)?;
        let pairs =
            variables.into_iter().zip(values).map(|(it, value)| [it, value.is_true().into()]);
        Ok((answer, pairs.collect()))
    }

    fn sort(&mut self, ty: &Type) -> Option<Sort> {
        match ty.head()? {
            TypeId::BOOL => Some(Sort::Bool),
            TypeId::INT => Some(Sort::Int),
            id if matches!(self.context.defs.ty(id).shape, Shape::Sort) => {
                Some(*self.sorts.entry(ty.clone()).or_insert_with(|| self.terms.sort("s")))
            }
            _ => None,
        }
    }

    fn term(&mut self, value: Value, ty: &Type) -> Option<Term> {
        let sort = self.sort(ty)?;
        if let Some(term) = self.translated.get(&value) {
            return Some(*term);
        }
        let term = deeper(|| self.translate(value, ty, sort))?;
        self.translated.insert(value, term);
        Some(term)
    }

    fn translate(&mut self, value: Value, ty: &Type, sort: Sort) -> Option<Term> {
        let store = &self.context.store;
        let View::Apply(symbol, args) = store.view(value) else { return None };
        let constructor = self.context.defs.constructor(symbol);
        match (&constructor.role, &*constructor.name) {
            (Role::Variant, _) => return Some(self.terms.bool(value == Value::TRUE)),
            (Role::Variable, _) => {
                let term = self.terms.constant("v", sort);
                self.booleans.extend((sort == Sort::Bool).then_some((value, term)));
                return Some(term);
            }
            (Role::Theory(_), "int_const" | "int_big_const") => {
                return match store.view(args[0]) {
                    View::I32(number) => Some(self.terms.int(number)),
                    View::Other(Node::I64(number)) => Some(self.terms.int(*number)),
                    _ => None,
                };
            }
            _ => {}
        }
        let types = argument_sorts(constructor, ty);
        let args = args.iter().zip(&types).map(|(arg, ty)| self.term(*arg, ty));
        let args = args.collect::<Option<Vec<_>>>()?;
        match constructor.role {
            Role::Theory(operator) => operate(&mut self.terms, operator, &args),
            Role::Uninterpreted => {
                let sorts: Vec<_> = args.iter().map(|arg| self.terms.sort_of(*arg)).collect();
                let declare = || self.terms.function("f", &sorts, sort);
                let function = *self.functions.entry(symbol).or_insert_with(declare);
                Some(self.terms.apply(function, &args))
            }
            _ => None,
        }
    }
}

fn operate(terms: &mut Terms, operator: &str, args: &[Term]) -> Option<Term> {
    Some(match (operator, args) {
        ("not", &[a]) => terms.not(a),
        ("and", _) => terms.and(args),
        ("or", _) => terms.or(args),
        ("=>", &[a, b]) => terms.implies(a, b),
        ("=", &[a, b]) => terms.eq(a, b),
        ("ite", &[a, b, c]) => terms.ite(a, b, c),
        ("+", &[a, b]) => terms.add(a, b),
        ("-", &[a]) => terms.neg(a),
        ("-", &[a, b]) => terms.sub(a, b),
        ("*", &[a, b]) => terms.mul(a, b),
        ("div", &[a, b]) => terms.div(a, b),
        ("mod", &[a, b]) => terms.modulo(a, b),
        ("<", &[a, b]) | (">", &[b, a]) => terms.lt(a, b),
        ("<=", &[a, b]) | (">=", &[b, a]) => terms.le(a, b),
        ("abs", &[a]) => {
            let (zero, negated) = (terms.int(0), terms.neg(a));
            let is_negative = terms.lt(a, zero);
            terms.ite(is_negative, negated, a)
        }
        _ => return None,
    })
}
