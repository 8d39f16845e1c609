//! Leaves out the conjuncts that the others plainly imply. Most survivors are weaker forms of a few,
//! and each would cost the solver its instances in every query that assumes it.
//!
//! A conjunct is read as propositional clauses, in which a set stands for whether one arbitrary row
//! is in it, and is left out if unit propagation refutes its negation. A mistake here would only
//! lose a fact.

use std::collections::BTreeMap;

use catalyst_frontend::core::{Literal as Constant, TypeId};
use catalyst_specs::logic::{
    Arithmetic, Comparison, Set, SetKind, SetOperator, Substitution, Term, TermKind,
};
use rustc_hash::FxHashMap;

/// A disjunction that would need more clauses is taken as a whole.
const MOST_CLAUSES: usize = 16;

/// An atom, and the value that it has.
type Literal = (usize, bool);
type Clauses = Vec<Vec<Literal>>;

#[derive(PartialEq, Eq, Hash)]
enum Atom {
    Formula(Term),
    Set(Set),
    /// The sum of multiples of other atoms is at most the number.
    AtMost(Vec<(usize, i128)>, i128),
}

#[derive(Default)]
struct Reader {
    atoms: FxHashMap<Atom, usize>,
    /// What holds between the atoms.
    laws: Clauses,
}

/// The conjuncts that are left imply the others, and are in the same order.
pub(crate) fn strongest(conjuncts: &[Term]) -> Vec<Term> {
    if conjuncts.len() < 2 {
        return conjuncts.to_vec();
    }
    let mut reader = Reader::default();
    let claims: Vec<Clauses> = conjuncts.iter().map(|part| reader.formula(part, true)).collect();
    reader.order_bounds();
    let follows = |claim: usize, from: &[usize]| {
        let known = from.iter().flat_map(|other| &claims[*other]).chain(&reader.laws);
        claims[claim].iter().all(|clause| reader.is_implied(clause, known.clone()))
    };
    let mut order: Vec<usize> = (0..claims.len()).collect();
    order.sort_by_key(|claim| claims[*claim].iter().map(Vec::len).max());
    let mut kept = Vec::new();
    for claim in order {
        if !follows(claim, &kept) {
            kept.push(claim);
        }
    }
    for position in (0..kept.len()).rev() {
        let claim = kept.remove(position);
        if !follows(claim, &kept) {
            kept.insert(position, claim);
        }
    }
    kept.sort_unstable();
    kept.into_iter().map(|claim| conjuncts[claim].clone()).collect()
}

impl Reader {
    fn is_implied<'c>(
        &self,
        clause: &[Literal],
        known: impl Iterator<Item = &'c Vec<Literal>> + Clone,
    ) -> bool {
        let mut values = vec![None; self.atoms.len()];
        for (atom, value) in clause {
            if values[*atom].replace(!value) == Some(*value) {
                return true;
            }
        }
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for clause in known.clone() {
                let mut open = clause.iter().filter(|(atom, value)| values[*atom] != Some(!value));
                match (open.next(), open.next()) {
                    (None, _) => return true,
                    (Some((atom, value)), None) => {
                        has_changed |= values[*atom].replace(*value).is_none()
                    }
                    _ => {}
                }
            }
        }
        false
    }

    fn atom(&mut self, atom: Atom) -> usize {
        let next = self.atoms.len();
        *self.atoms.entry(atom).or_insert(next)
    }

    /// That the formula has this value.
    fn formula(&mut self, formula: &Term, value: bool) -> Clauses {
        self.parts(formula, value)
            .unwrap_or_else(|| vec![vec![(self.atom(Atom::Formula(formula.clone())), value)]])
    }

    fn parts(&mut self, formula: &Term, value: bool) -> Option<Clauses> {
        match &*formula.kind {
            TermKind::Literal(Constant::Bool(own)) => {
                Some(if *own == value { vec![] } else { vec![vec![]] })
            }
            TermKind::Not(inner) => Some(self.formula(inner, !value)),
            TermKind::Predicate { body, .. } => Some(self.formula(body, value)),
            TermKind::And(parts) | TermKind::Or(parts) => {
                let each = parts.iter().map(|part| self.formula(part, value)).collect();
                join(matches!(*formula.kind, TermKind::And(_)) == value, each)
            }
            TermKind::Implies(left, right) => {
                join(!value, vec![self.formula(left, !value), self.formula(right, value)])
            }
            TermKind::Compare(comparison, left, right) if left.ty.is(TypeId::INT) => {
                self.comparison(*comparison, left, right, value)
            }
            TermKind::CompareSets(comparison, left, right) if value => {
                self.inclusion(*comparison, left, right)
            }
            TermKind::Compare(..) | TermKind::Quantified { .. } => {
                let formula = with_usual_names(formula);
                let weaker = loosened(&formula).map(|weaker| self.atom(Atom::Formula(weaker)));
                let own = self.atom(Atom::Formula(formula));
                self.laws.extend(weaker.map(|weaker| vec![(own, false), (weaker, true)]));
                Some(vec![vec![(own, value)]])
            }
            _ => None,
        }
    }

    fn inclusion(&mut self, comparison: Comparison, left: &Set, right: &Set) -> Option<Clauses> {
        if left.is_bag || right.is_bag {
            return None;
        }
        let mut within =
            |left, right| join(false, vec![self.set(left, false)?, self.set(right, true)?]);
        match comparison {
            Comparison::LessEqual => within(left, right),
            Comparison::Equal => join(true, vec![within(left, right)?, within(right, left)?]),
            _ => None,
        }
    }

    /// That the row is in the set, or is not.
    fn set(&mut self, set: &Set, value: bool) -> Option<Clauses> {
        match &*set.kind {
            SetKind::Empty => Some(if value { vec![vec![]] } else { vec![] }),
            SetKind::Binary(operator, left, right) if *operator != SetOperator::Product => {
                let second = value != (*operator == SetOperator::Difference);
                let each = vec![self.set(left, value)?, self.set(right, second)?];
                join((*operator == SetOperator::Union) != value, each)
            }
            _ => Some(vec![vec![(self.atom(Atom::Set(set.clone())), value)]]),
        }
    }

    fn comparison(
        &mut self,
        comparison: Comparison,
        left: &Term,
        right: &Term,
        value: bool,
    ) -> Option<Clauses> {
        match comparison {
            Comparison::LessEqual => self.at_most(left, right, 0, value),
            Comparison::Less => self.at_most(left, right, -1, value),
            Comparison::GreaterEqual => self.at_most(right, left, 0, value),
            Comparison::Greater => self.at_most(right, left, -1, value),
            Comparison::NotEqual => self.comparison(Comparison::Equal, left, right, !value),
            Comparison::Equal => {
                let below = self.at_most(left, right, 0, value)?;
                join(value, vec![below, self.at_most(right, left, 0, value)?])
            }
        }
    }

    /// Whether `left <= right + slack`.
    fn at_most(&mut self, left: &Term, right: &Term, slack: i128, value: bool) -> Option<Clauses> {
        let choices = match (&*left.kind, &*right.kind) {
            (_, TermKind::Arithmetic(Arithmetic::Max, a, b)) => vec![(left, a), (left, b)],
            (TermKind::Arithmetic(Arithmetic::Min, a, b), _) => vec![(a, right), (b, right)],
            _ => Vec::new(),
        };
        if !choices.is_empty() {
            let each = choices.into_iter().map(|(a, b)| self.at_most(a, b, slack, value));
            return join(!value, each.collect::<Option<_>>()?);
        }
        let (mut sum, mut constant) = (BTreeMap::new(), -slack);
        self.add(left, 1, &mut sum, &mut constant)?;
        self.add(right, -1, &mut sum, &mut constant)?;
        sum.retain(|_, factor| *factor != 0);
        // Its first factor is made positive, so that a bound and its negation are one atom.
        let (sign, limit) = match sum.values().next()?.signum() {
            1 => (1, constant.checked_neg()?),
            _ => (-1, constant.checked_sub(1)?),
        };
        let sum = sum.into_iter().map(|(atom, factor)| (atom, factor * sign)).collect();
        Some(vec![vec![(self.atom(Atom::AtMost(sum, limit)), value == (sign == 1))]])
    }

    fn add(
        &mut self,
        term: &Term,
        sign: i128,
        sum: &mut BTreeMap<usize, i128>,
        constant: &mut i128,
    ) -> Option<()> {
        match &*term.kind {
            TermKind::Literal(Constant::Int(value)) => {
                *constant = constant.checked_add(value.checked_mul(sign)?)?
            }
            TermKind::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Subtract), a, b) => {
                self.add(a, sign, sum, constant)?;
                self.add(b, if *operator == Arithmetic::Add { sign } else { -sign }, sum, constant)?
            }
            _ => *sum.entry(self.atom(Atom::Formula(term.clone()))).or_default() += sign,
        }
        Some(())
    }

    /// Each bound on a sum implies the next.
    fn order_bounds(&mut self) {
        let bounds = self.atoms.iter().filter_map(|(atom, id)| match atom {
            Atom::AtMost(sum, limit) => Some((sum, *limit, *id)),
            _ => None,
        });
        let mut bounds: Vec<_> = bounds.collect();
        bounds.sort_unstable();
        let steps = bounds.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        self.laws.extend(steps.map(|pair| vec![(pair[0].2, false), (pair[1].2, true)]));
        self.laws.sort_unstable();
        self.laws.dedup();
    }
}

/// The conjunction of the parts, or else their disjunction.
fn join(is_conjunction: bool, parts: Vec<Clauses>) -> Option<Clauses> {
    if is_conjunction {
        return Some(parts.concat());
    }
    parts.iter().try_fold(vec![vec![]], |so_far: Clauses, part| {
        let merged = |left: &Vec<Literal>, right: &Vec<Literal>| {
            left.iter().chain(right.iter().filter(|one| !left.contains(one))).copied().collect()
        };
        let pairs =
            so_far.iter().flat_map(|left| part.iter().map(move |right| merged(left, right)));
        (so_far.len() * part.len() <= MOST_CLAUSES).then(|| pairs.collect())
    })
}

/// With `<=` for the `<` that is under its quantifiers, or `>=` for the `>`.
fn loosened(formula: &Term) -> Option<Term> {
    match &*formula.kind {
        TermKind::Compare(Comparison::Less, a, b) => Some(a.compare(Comparison::LessEqual, b)),
        TermKind::Compare(Comparison::Greater, a, b) => {
            Some(a.compare(Comparison::GreaterEqual, b))
        }
        TermKind::Quantified { quantifier, vars, set, body } => {
            let (quantifier, vars, set) = (*quantifier, vars.clone(), set.clone());
            let body = loosened(body)?;
            Some(Term::formula(TermKind::Quantified { quantifier, vars, set, body }))
        }
        _ => None,
    }
}

/// With the names that a substitution gives bound variables, so that equal ones are seen to be.
fn with_usual_names(formula: &Term) -> Term {
    match *formula.kind {
        TermKind::Quantified { .. } => Substitution::default().term(formula),
        _ => formula.clone(),
    }
}

#[cfg(test)]
mod tests {
    use catalyst_frontend::core::Type;
    use catalyst_specs::logic::Name;

    use super::*;
    use Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};

    fn number(id: u32) -> Term {
        Term::var(Name { id, text: "n".into() }, Type::int())
    }

    fn kept(conjuncts: &[Term]) -> Vec<usize> {
        let kept = strongest(conjuncts);
        (0..conjuncts.len()).filter(|at| kept.contains(&conjuncts[*at])).collect()
    }

    #[test]
    fn keeps_the_tightest_bound_on_each_side() {
        let ([m, n], [zero, one]) = ([0, 1].map(number), [0, 1].map(Term::int));
        let bounds = [
            n.compare(GreaterEqual, &zero),
            n.compare(Greater, &zero),
            one.compare(LessEqual, &n),
            n.equals(&zero).negated(),
            n.compare(LessEqual, &m.arithmetic(Arithmetic::Add, &one)),
            n.compare(Less, &m),
            n.compare(LessEqual, &m.arithmetic(Arithmetic::Max, &one)),
            n.compare(LessEqual, &m.arithmetic(Arithmetic::Min, &one)),
        ];
        assert_eq!(kept(&bounds), [1, 5, 7]);
    }

    #[test]
    fn keeps_the_inclusions_from_which_the_others_follow() {
        let [a, b, c, d] = [0, 1, 2, 3].map(|id| Set::single(number(id)));
        let inclusions = [
            a.compare(LessEqual, &c),
            a.compare(LessEqual, &b),
            b.compare(Equal, &c.combine(SetOperator::Intersection, &b)),
            a.compare(LessEqual, &b.combine(SetOperator::Union, &d)),
            a.combine(SetOperator::Difference, &c).compare(LessEqual, &d),
            a.combine(SetOperator::Union, &d)
                .compare(LessEqual, &b.combine(SetOperator::Union, &a)),
        ];
        assert_eq!(kept(&inclusions), [1, 2, 5]);
    }
}
