//! Terms and formulas.

use std::cmp::Ordering;
use std::mem::discriminant;

use catalyst_specs::logic::{Arithmetic, Comparison, Quantifier, Term, TermKind};

use super::memo::Key;
use super::{CALLS_PER_STEP, Logic, Meaning, Scope};
use crate::datum::Datum;

impl<'p> Logic<'_, 'p> {
    pub(super) fn holds(&mut self, formula: &'p Term, scope: Scope) -> Option<bool> {
        match self.term(formula, scope)? {
            Datum::Bool(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn term(&mut self, term: &'p Term, scope: Scope) -> Option<Datum> {
        self.machine.charge(1).ok()?;
        match &*term.kind {
            TermKind::Var(name) => match self.find(scope, name)? {
                Meaning::Datum(datum) => Some(datum.clone()),
                Meaning::Relation(..) => None,
            },
            TermKind::Captured(var) => {
                self.captures += 1;
                let value = self.machine.variable(*var, self.env).ok()?;
                Some(self.machine.snapshot(value))
            }
            TermKind::Literal(literal) => Some(Datum::literal(literal, &term.ty)),
            TermKind::Tuple(parts) => Some(Datum::Tuple(self.terms(parts, scope)?.into())),
            TermKind::Construct(id, args) => Some(Datum::construct(*id, self.terms(args, scope)?)),
            TermKind::Project(tuple, index) => match self.term(tuple, scope)? {
                Datum::Tuple(parts) => parts.get(*index).cloned(),
                _ => None,
            },
            TermKind::Field(value, id, index) => match self.term(value, scope)?.as_construct()? {
                (built, fields) if built == *id => fields.get(*index).cloned(),
                _ => None,
            },
            TermKind::If(test, then, otherwise) => {
                let branch = if self.holds(test, scope)? { then } else { otherwise };
                self.term(branch, scope)
            }
            TermKind::Arithmetic(operator, left, right) => {
                let (left, right) = (self.term(left, scope)?, self.term(right, scope)?);
                self.arithmetic(*operator, left, right)
            }
            TermKind::Measure(id, value) => {
                let measure = self.machine.specs.measure(*id);
                let datum = self.term(value, scope)?;
                let key = Key::new(id.0, &datum);
                self.machine.monitor.memo.measures.get(&key).or_else(|| {
                    let captures = self.captures;
                    let answer = self.scoped(|logic| {
                        let scope =
                            logic.bind(Scope::default(), &measure.subject, Meaning::Datum(datum));
                        logic.term(&measure.body, scope)
                    })?;
                    let key = key.filter(|_| self.captures == captures);
                    Some(self.machine.monitor.memo.measures.keep(key, answer))
                })
            }
            TermKind::Length(value) => match self.term(value, scope)? {
                Datum::Array(items) => Some(Datum::Int(items.len() as i128)),
                Datum::String(text) | Datum::Bytes(text) => Some(Datum::Int(text.len() as i128)),
                _ => None,
            },
            TermKind::Predicate { body, .. } => self.term(body, scope),
            _ => self.formula(term, scope).map(Datum::Bool),
        }
    }

    #[inline(never)]
    fn formula(&mut self, formula: &'p Term, scope: Scope) -> Option<bool> {
        match &*formula.kind {
            TermKind::Is(value, id) => {
                let (built, _) = self.term(value, scope)?.as_construct()?;
                let owner = |id| self.machine.program.constructor(id).owner;
                (owner(built) == owner(*id)).then_some(built == *id)
            }
            TermKind::Not(inner) => self.holds(inner, scope).map(|value| !value),
            TermKind::And(parts) => junction(false, parts.iter().map(|it| self.holds(it, scope))),
            TermKind::Or(parts) => junction(true, parts.iter().map(|it| self.holds(it, scope))),
            TermKind::Implies(premise, consequence) => match self.holds(premise, scope) {
                Some(false) => Some(true),
                known => junction(true, [known.map(|_| false), self.holds(consequence, scope)]),
            },
            TermKind::Compare(comparison, left, right) => {
                let (left, right) = (self.term(left, scope)?, self.term(right, scope)?);
                self.order(&left, &right).map(|order| accepts(*comparison, order))
            }
            TermKind::Member(row, set) => {
                let row = self.term(row, scope).and_then(|datum| self.row(&datum))?;
                Some(self.set(set, scope)?.count(&row) > 0)
            }
            TermKind::CompareSets(comparison, left, right) => {
                let (left, right) = (self.set(left, scope)?, self.set(right, scope)?);
                let order = left.inclusion(&right);
                Some(
                    order
                        .map_or(*comparison == Comparison::NotEqual, |it| accepts(*comparison, it)),
                )
            }
            TermKind::Quantified { quantifier, vars, set, body } => {
                let rows = self.set(set, scope)?;
                let each = rows.iter().map(|row| {
                    self.scoped(|logic| {
                        let scope = logic.bind_row(scope, vars, row)?;
                        logic.holds(body, scope)
                    })
                });
                junction(*quantifier == Quantifier::Exists, each)
            }
            TermKind::Returns { function, args, result } => {
                let Datum::Recorded(id) = self.term(function, scope)? else { return None };
                let (args, result) = (self.terms(args, scope)?, self.term(result, scope)?);
                self.has_returned(id, &args, &result)
            }
            _ => None,
        }
    }

    /// Unknown if there was no such call: a user expects the function to have an answer.
    fn has_returned(&mut self, function: u32, args: &[Datum], result: &Datum) -> Option<bool> {
        self.machine.charge(self.machine.monitor.calls.len() / CALLS_PER_STEP).ok()?;
        let calls = self.machine.monitor.calls.iter();
        let ours = calls.filter(|call| call.function == function && call.args == args);
        let answers: Vec<_> = ours.filter_map(|call| call.result.as_ref()).collect();
        answers.first()?;
        let found =
            junction(true, answers.iter().map(|it| self.order(it, result).map(Ordering::is_eq)));
        // The call may be in the log with an argument that has changed since.
        found.filter(|found| *found || args.iter().all(|arg| arg.is_plain(self.machine.program)))
    }

    fn terms(&mut self, terms: &'p [Term], scope: Scope) -> Option<Vec<Datum>> {
        terms.iter().map(|term| self.term(term, scope)).collect()
    }

    fn order(&self, left: &Datum, right: &Datum) -> Option<Ordering> {
        match (left, right) {
            (Datum::Int(a), Datum::Int(b)) => Some(a.cmp(b)),
            (Datum::Constant(_), Datum::Data(..)) => Some(Ordering::Less),
            (Datum::Data(..), Datum::Constant(_)) => Some(Ordering::Greater),
            // A spec may hold at only an instance of the type at which it is being evaluated.
            _ if discriminant(left) != discriminant(right) => None,
            _ => Some(self.row(left)?.cmp(&self.row(right)?)),
        }
    }

    fn arithmetic(&self, operator: Arithmetic, left: Datum, right: Datum) -> Option<Datum> {
        if let Arithmetic::Max | Arithmetic::Min = operator {
            let is_left = self.order(&left, &right)?.is_ge() == (operator == Arithmetic::Max);
            return Some(if is_left { left } else { right });
        }
        let (Datum::Int(a), Datum::Int(b)) = (left, right) else { return None };
        let modulo = || a.checked_rem(b)?.checked_add(b)?.checked_rem(b);
        let result = match operator {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Quotient => a.checked_div(b),
            Arithmetic::Remainder => a.checked_rem(b),
            Arithmetic::Divide => a.checked_sub(modulo()?)?.checked_div(b),
            _ => modulo(),
        };
        result.map(Datum::Int)
    }
}

/// A disjunction if `decisive` is true, and a conjunction if it is false.
fn junction(decisive: bool, parts: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut answer = Some(!decisive);
    for part in parts {
        match part {
            Some(value) if value == decisive => return part,
            Some(_) => {}
            None => answer = None,
        }
    }
    answer
}

fn accepts(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterEqual => order.is_ge(),
    }
}
