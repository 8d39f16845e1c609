//! Integer terms as linear sums, and what is known of those that are not linear.

use std::collections::BTreeMap;

use batsat::{Lit, lbool};

use super::encode::{Problem, Work};
use super::linear::{Linear, Sum, Variable};
use super::rational::Rational;
use super::theory::{Atom, Comparison};
use crate::{Op, Term, Terms};

impl Problem {
    pub fn linear(&mut self, terms: &Terms, root: Term) -> Linear {
        let numeral = |term: Term| terms.as_int(term).map(Rational::from);
        let (mut parts, mut constant) = (Vec::new(), Rational::ZERO);
        // Newest term first, so that a shared one is opened once, with its whole coefficient.
        let mut rest: BTreeMap<Term, Rational> = BTreeMap::new();
        let mut next = Some((root, Rational::ONE));
        while let Some((term, factor)) = next {
            let mut add = |term: Term, factor: &Rational| {
                let total = rest.entry(term).or_default();
                *total = &*total + factor;
            };
            let arguments = terms.arguments(term);
            let operand = |index: usize| numeral(arguments[index]).unwrap_or_default();
            match terms.op(term) {
                _ if terms.is_nonlinear(term) => parts.push((self.variable(term), factor)),
                Op::Int(_) => {
                    constant = &constant + &(&factor * &numeral(term).unwrap_or_default())
                }
                Op::Add => arguments.iter().for_each(|&summand| add(summand, &factor)),
                Op::Mul => add(arguments[1], &(&factor * &operand(0))),
                Op::Div => parts.push((self.quotient(arguments[0], operand(1)), factor)),
                Op::Mod => {
                    add(arguments[0], &factor);
                    parts
                        .push((self.quotient(arguments[0], operand(1)), -&(&factor * &operand(1))));
                }
                _ => parts.push((self.variable(term), factor)),
            }
            next = rest.pop_last();
        }
        Linear { sum: Sum::collect(parts), constant }
    }

    /// The literal of `left <= right`.
    pub fn at_most(&mut self, left: &Linear, right: &Linear) -> Lit {
        let (variable, limit, sign) = match self.theories.comparison(left.minus(right)) {
            Comparison::Constant(value) => return self.truth.apply_sign(value),
            Comparison::AtMost(variable, limit) => (variable, limit, true),
            Comparison::Above(variable, limit) => (variable, limit, false),
        };
        let literal = self.theories.threshold(variable, &limit).unwrap_or_else(|| {
            let literal = self.atom(lbool::UNDEF);
            self.theories.define(literal, Atom::AtMost(variable, limit));
            literal
        });
        literal.apply_sign(sign)
    }

    pub fn share(&mut self, terms: &Terms, term: Term) {
        let (node, variable) = (self.node(terms, term), self.variable(term));
        self.theories.share(node, terms.sort_of(term), Linear::of(variable));
    }

    pub fn define_quotient(&mut self, terms: &Terms, dividend: Term, divisor: &Rational) {
        let remainder = self.remainder(terms, dividend, divisor);
        let largest = Linear::constant(&divisor.abs() - &Rational::ONE);
        self.between(&[], &Linear::default(), &remainder, &largest);
    }

    pub fn note_nonlinear(&mut self, terms: &Terms, term: Term) {
        self.nonlinear.push(term);
        self.variable(term);
        if terms.op(term) != Op::Mul {
            self.work.push(Work::Division(term));
        }
    }

    /// The sign and range of a quotient or remainder, whatever the divisor.
    pub fn bound_division(&mut self, terms: &Terms, term: Term) {
        let own = self.linear(terms, term);
        let [a, b] = [0, 1].map(|index| self.linear(terms, terms.arguments(term)[index]));
        let [zero, one] = [Rational::ZERO, Rational::ONE].map(Linear::constant);
        let natural = self.at_most(&zero, &a);
        for sign in [Rational::ONE, Rational::MINUS_ONE] {
            let magnitude = b.times(&sign);
            let has_sign = self.at_most(&one, &magnitude);
            if terms.op(term) == Op::Div {
                let quotient = own.times(&sign);
                self.between(&[has_sign, natural], &zero, &quotient, &a);
                self.between(&[has_sign, !natural], &a, &quotient, &zero.minus(&one));
            } else {
                self.between(&[has_sign], &zero, &own, &magnitude.minus(&one));
                self.between(&[has_sign, natural], &zero, &own, &a);
            }
        }
    }

    /// Makes a non-linear term exact for one value of its second operand, where it is linear. Returns
    /// two literals that say that the operand has that value.
    pub fn pin(&mut self, terms: &Terms, term: Term, value: &Rational) -> [Lit; 2] {
        let (left, right) = (terms.arguments(term)[0], terms.arguments(term)[1]);
        let exact = match terms.op(term) {
            Op::Mul => self.linear(terms, left).times(value),
            Op::Div => Linear::of(self.quotient(left, value.clone())),
            _ => self.remainder(terms, left, value),
        };
        let (own, operand) = (self.linear(terms, term), self.linear(terms, right));
        let value = Linear::constant(value.clone());
        let pinned = [self.at_most(&operand, &value), self.at_most(&value, &operand)];
        self.between(&pinned, &exact, &own, &exact);
        for literal in pinned {
            self.theories.need(literal);
        }
        pinned
    }

    /// Asserts that if all of `conditions` hold, then `low <= middle <= high`.
    pub fn between(&mut self, conditions: &[Lit], low: &Linear, middle: &Linear, high: &Linear) {
        for (left, right) in [(low, middle), (middle, high)] {
            let mut clause: Vec<Lit> = conditions.iter().map(|&condition| !condition).collect();
            clause.push(self.at_most(left, right));
            for &literal in &clause {
                self.theories.need_bound(literal);
            }
            self.add_clause(&clause);
        }
    }

    fn variable(&mut self, term: Term) -> Variable {
        *self.entries[term.index()].variable.get_or_insert_with(|| {
            self.work.push(Work::Share(term));
            self.theories.simplex.variable()
        })
    }

    fn quotient(&mut self, dividend: Term, divisor: Rational) -> Variable {
        *self.quotients.entry((dividend, divisor.clone())).or_insert_with(|| {
            self.work.push(Work::Quotient(dividend, divisor));
            self.theories.simplex.variable()
        })
    }

    fn remainder(&mut self, terms: &Terms, dividend: Term, divisor: &Rational) -> Linear {
        let quotient = Linear::of(self.quotient(dividend, divisor.clone()));
        self.linear(terms, dividend).plus(&-divisor, &quotient)
    }
}
