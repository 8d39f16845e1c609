//! Bounds that hold whichever branch is taken. With them, a row of branches that each change an
//! integer a little needs no search through its paths.

use batsat::Lit;
use smallvec::{SmallVec, smallvec};

use super::encode::Problem;
use super::linear::Linear;
use super::rational::Rational;
use crate::{Op, Sort, Term, Terms};

/// How many conjuncts of a branch are looked at.
const MOST_CONJUNCTS: usize = 32;

impl Problem {
    /// Bounds an `ite` whatever its condition, if its branches differ by a constant or it takes the
    /// greater or the lesser.
    pub fn bound_choice(&mut self, terms: &Terms, term: Term) {
        let &[condition, yes, no] = terms.arguments(term) else { return };
        let compares = terms.op(condition) == Op::Le
            && terms.sort_of(terms.arguments(condition)[0]) == Sort::Int;
        if !compares && !is_sum(terms, yes) && !is_sum(terms, no) {
            return;
        }
        let [own, yes, no] = [term, yes, no].map(|term| self.linear(terms, term));
        let gain = yes.minus(&no);
        if gain.sum.parts().is_empty() {
            let (low, high) = if gain.constant.is_negative() { (&yes, &no) } else { (&no, &yes) };
            self.between(&[], low, &own, high);
        } else if compares {
            let [left, right] = [0, 1].map(|at| self.linear(terms, terms.arguments(condition)[at]));
            let (mut margin, mut gain) = (right.minus(&left), gain);
            let (Some(a), Some(b)) = (margin.sum.normalise(), gain.sum.normalise()) else { return };
            // The condition holds if the margin is not negative, and `gain = rate * margin + offset`.
            let rate = &b / &a;
            let offset = &gain.constant - &(&rate * &margin.constant);
            let fraction = &offset / &rate;
            if margin.sum == gain.sum && Rational::ZERO <= fraction && fraction <= Rational::ONE {
                for branch in [&yes, &no] {
                    let (low, high) =
                        if rate.is_negative() { (&own, branch) } else { (branch, &own) };
                    self.between(&[], low, low, high);
                }
            }
        }
    }

    /// Bounds each integer that all the branches of a disjunction equate with sums that differ by
    /// constants. The conditions imply the disjunction.
    pub fn bound_join(&mut self, terms: &Terms, join: Term, conditions: &[Lit]) {
        let branches = terms.arguments(join);
        for (subject, _) in equations(terms, branches[0]) {
            let value = |&branch: &Term| {
                equations(terms, branch).iter().find(|it| it.0 == subject).map(|it| it.1)
            };
            let Some(values) = branches.iter().map(value).collect::<Option<Vec<Term>>>() else {
                continue;
            };
            if !values.iter().any(|&value| is_sum(terms, value)) {
                continue;
            }
            let mut values: Vec<Linear> =
                values.iter().map(|&value| self.linear(terms, value)).collect();
            if values.iter().all(|value| value.sum == values[0].sum) {
                values.sort_by(|a, b| a.constant.cmp(&b.constant));
                let own = self.linear(terms, subject);
                self.between(conditions, &values[0], &own, &values[values.len() - 1]);
            }
        }
    }
}

/// Integers that are not sums, each with a term that the formula makes it equal to.
fn equations(terms: &Terms, formula: Term) -> SmallVec<[(Term, Term); 4]> {
    let mut found = SmallVec::new();
    let mut stack: SmallVec<[Term; 8]> = smallvec![formula];
    for _ in 0..MOST_CONJUNCTS {
        let Some(conjunct) = stack.pop() else { break };
        match (terms.op(conjunct), terms.arguments(conjunct)) {
            (Op::And, parts) => stack.extend_from_slice(parts),
            (Op::Eq, &[left, right]) if terms.sort_of(left) == Sort::Int => {
                found.extend(
                    [(left, right), (right, left)].into_iter().filter(|it| !is_sum(terms, it.0)),
                );
            }
            _ => {}
        }
    }
    found
}

fn is_sum(terms: &Terms, term: Term) -> bool {
    matches!(terms.op(term), Op::Add | Op::Mul | Op::Int(_))
}
