//! The algebra of sets and bags, by equality saturation with egg.

mod graph;
mod rules;
#[cfg(test)]
mod tests;

use catalyst_frontend::core::Literal;
use catalyst_specs::logic::{
    Arithmetic, Comparison, Set, SetKind, SetOperator, Substitution, Term, TermKind,
};

use self::graph::Graph;

/// A formula that means the same, in the shortest form that the rewrites reach.
pub fn shorten(formula: &Term) -> Term {
    Substitution::default().term_with(formula, &mut |term| {
        let mut graph = Graph::default();
        let shorter = graph.add_formula(&term).and_then(|id| graph.shorter(id));
        plainly(shorter.unwrap_or(term))
    })
}

/// The outermost operator, as a person would write it.
fn plainly(term: Term) -> Term {
    use Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
    let plain = match &*term.kind {
        TermKind::CompareSets(LessEqual, left, right) => {
            only_row(left).map(|row| plainly(right.contains(row.clone())))
        }
        TermKind::CompareSets(Equal, left, right) => match (&*left.kind, &*right.kind) {
            (SetKind::Binary(SetOperator::Intersection, first, second), SetKind::Empty) => {
                let lacks = |single: &Set, other: &Set| {
                    only_row(single).map(|row| plainly(other.contains(row.clone())).negated())
                };
                lacks(first, second).or_else(|| lacks(second, first))
            }
            _ => None,
        },
        TermKind::Compare(Equal, sum, zero) if *zero == Term::int(0) => match &*sum.kind {
            TermKind::Arithmetic(Arithmetic::Add, value, constant) => match *constant.kind {
                TermKind::Literal(Literal::Int(number)) => Some(value.equals(&Term::int(-number))),
                _ => None,
            },
            _ => None,
        },
        TermKind::Member(row, set) => {
            only_row(set).filter(|only| only.ty == row.ty).map(|only| row.equals(only))
        }
        TermKind::Not(inner) => match &*inner.kind {
            TermKind::Compare(Less, left, right) => Some(left.compare(GreaterEqual, right)),
            TermKind::Compare(LessEqual, left, right) => Some(left.compare(Greater, right)),
            TermKind::Compare(Greater, left, right) => Some(left.compare(LessEqual, right)),
            TermKind::Compare(GreaterEqual, left, right) => Some(left.compare(Less, right)),
            _ => Some(inner.negated()),
        },
        TermKind::And(parts) => Some(Term::all(parts.iter().cloned())),
        TermKind::Or(parts) => Some(Term::any(parts.iter().cloned())),
        TermKind::Implies(condition, consequence) => Some(condition.implies(consequence.clone())),
        _ => None,
    };
    plain.unwrap_or(term)
}

fn only_row(set: &Set) -> Option<&Term> {
    match &*set.kind {
        SetKind::Row(row) => Some(row),
        _ => None,
    }
}
