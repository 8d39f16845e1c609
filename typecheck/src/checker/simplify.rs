//! Rewrites that keep a term's meaning, for the terms that a substitution has just filled in.

use catalyst_frontend::core::{Literal, TypeId};
use catalyst_specs::logic::{Arithmetic, Term, TermKind};

use super::primitive::compare;

/// Simplifies the outermost node. Its operands are simplified already.
pub(super) fn simplified(term: Term) -> Term {
    match &*term.kind {
        TermKind::Not(inner) => inner.negated(),
        TermKind::And(parts) => Term::all(parts.iter().cloned()),
        TermKind::Or(parts) => Term::any(parts.iter().cloned()),
        TermKind::Implies(left, right) => left.implies(right.clone()),
        TermKind::If(test, yes, no) if test.as_bool().is_some() => {
            test.choose(yes.clone(), no.clone())
        }
        TermKind::Is(value, id) => value.built_by(*id),
        TermKind::Compare(how, left, right) if integer(right).is_some() => {
            compare(*how, left, right)
        }
        TermKind::Field(value, id, index) => match &*value.kind {
            TermKind::Construct(built, args) if built == id => part(args.get(*index), &term),
            _ => term,
        },
        TermKind::Project(tuple, index) => match &*tuple.kind {
            TermKind::Tuple(parts) => part(parts.get(*index), &term),
            _ => term,
        },
        TermKind::Arithmetic(..) if term.ty.is(TypeId::INT) => collected(&term).unwrap_or(term),
        _ => term,
    }
}

fn part(found: Option<&Term>, whole: &Term) -> Term {
    found.filter(|found| found.ty == whole.ty).unwrap_or(whole).clone()
}

pub(super) fn integer(term: &Term) -> Option<i128> {
    match &*term.kind {
        TermKind::Literal(Literal::Int(value)) if term.ty.is(TypeId::INT) => Some(*value),
        _ => None,
    }
}

/// A constant and multiples of other terms.
#[derive(Default)]
struct Sum<'t> {
    constant: i128,
    multiples: Vec<(&'t Term, i128)>,
    /// How many operands it was read from.
    operands: usize,
}

/// The sum with its like terms collected, if it has any and no coefficient grows too large.
fn collected(term: &Term) -> Option<Term> {
    let mut sum = Sum::default();
    sum.add(term, 1)?;
    sum.multiples.retain(|(_, factor)| *factor != 0);
    let operands = sum.multiples.len() + usize::from(sum.constant != 0);
    (sum.multiples.is_empty() || operands < sum.operands).then_some(())?;
    let multiples = sum.multiples.iter().map(|(term, factor)| (Some(*term), *factor));
    let constant = (sum.constant != 0).then_some((None, sum.constant));
    let mut total: Option<Term> = None;
    for (term, factor) in multiples.chain(constant) {
        let is_subtracted = factor < 0 && total.is_some();
        let factor = if is_subtracted { factor.checked_neg()? } else { factor };
        let next = match term {
            Some(term) if factor == 1 => term.clone(),
            Some(term) => Term::int(factor).arithmetic(Arithmetic::Multiply, term),
            None => Term::int(factor),
        };
        let operator = if is_subtracted { Arithmetic::Subtract } else { Arithmetic::Add };
        total = Some(total.map_or(next.clone(), |total| total.arithmetic(operator, &next)));
    }
    Some(total.unwrap_or_else(|| Term::int(0)))
}

impl<'t> Sum<'t> {
    fn add(&mut self, term: &'t Term, factor: i128) -> Option<()> {
        if let TermKind::Arithmetic(operator, left, right) = &*term.kind {
            match (operator, integer(left), integer(right)) {
                (Arithmetic::Add, ..) => {
                    return self.add(left, factor).and(self.add(right, factor));
                }
                (Arithmetic::Subtract, ..) => {
                    return self.add(left, factor).and(self.add(right, factor.checked_neg()?));
                }
                (Arithmetic::Multiply, Some(by), _) => {
                    return self.add(right, factor.checked_mul(by)?);
                }
                (Arithmetic::Multiply, _, Some(by)) => {
                    return self.add(left, factor.checked_mul(by)?);
                }
                _ => {}
            }
        }
        term.ty.is(TypeId::INT).then_some(())?;
        self.operands += 1;
        if let Some(value) = integer(term) {
            self.constant = self.constant.checked_add(value.checked_mul(factor)?)?;
        } else if let Some((_, known)) = self.multiples.iter_mut().find(|(it, _)| *it == term) {
            *known = known.checked_add(factor)?;
        } else {
            self.multiples.push((term, factor));
        }
        Some(())
    }
}
