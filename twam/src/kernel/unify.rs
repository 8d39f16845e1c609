//! Static unification: what the checker learns from a unification that succeeds at run time.

use rustc_hash::FxHashSet;

use super::term::{Head, Substitution, Term, Terms};

/// A most general unifier. A variable's value may mention other bound variables, but never itself.
#[derive(Clone, Default)]
pub struct Unifier {
    bindings: Substitution,
}

impl Unifier {
    /// The term with no bound variable at its root.
    pub fn follow(&self, mut term: Term) -> Term {
        while let Some(&value) = self.bindings.get(&term) {
            term = value;
        }
        term
    }

    pub fn equal(&self, terms: &Terms, left: Term, right: Term) -> bool {
        left == right || Pairs::new(left, right).next_difference(self, terms).is_none()
    }

    /// Extends the unifier so that the terms are equal, if any extension does.
    pub fn unify(&mut self, terms: &Terms, left: Term, right: Term) -> bool {
        let mut pairs = Pairs::new(left, right);
        while let Some((left, right)) = pairs.next_difference(self, terms) {
            let (variable, value) = match (terms.head(left), terms.head(right)) {
                (_, Head::Variable(_)) => (right, left),
                (Head::Variable(_), _) => (left, right),
                _ => return false,
            };
            if self.occurs(terms, variable, value) {
                return false;
            }
            self.bindings.insert(variable, value);
        }
        true
    }

    fn occurs(&self, terms: &Terms, variable: Term, within: Term) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![within]);
        while let Some(term) = pending.pop() {
            let term = self.follow(term);
            if term == variable {
                return true;
            }
            if !terms.is_ground(term) && seen.insert(term) {
                pending.extend(terms.arguments(term).iter());
            }
        }
        false
    }
}

/// A walk down two terms in step.
struct Pairs {
    pending: Vec<(Term, Term)>,
    seen: FxHashSet<(Term, Term)>,
}

impl Pairs {
    fn new(left: Term, right: Term) -> Self {
        Pairs { pending: vec![(left, right)], seen: FxHashSet::default() }
    }

    /// The next pair of subterms whose heads differ. In checked terms, equal heads have equal arities.
    fn next_difference(&mut self, unifier: &Unifier, terms: &Terms) -> Option<(Term, Term)> {
        while let Some((left, right)) = self.pending.pop() {
            let (left, right) = (unifier.follow(left), unifier.follow(right));
            if terms.head(left) != terms.head(right) {
                return Some((left, right));
            }
            if left != right && self.seen.insert((left, right)) {
                let arguments = terms.arguments(left).iter().zip(terms.arguments(right).iter());
                self.pending.extend(arguments.map(|(&left, &right)| (left, right)));
            }
        }
        None
    }
}
