//! Reads a model off a problem whose search ended in `sat`.

use batsat::{SolverInterface, lbool};
use rustc_hash::FxHashSet;

use super::congruence::Node;
use super::encode::Problem;
use super::rational::Rational;
use crate::model::Model;
use crate::{Op, Sort, Term, Terms, Value};

impl Problem {
    /// A class that arithmetic does not know gets a value that no other has.
    pub fn extract(&self, terms: &Terms, model: &mut Model) {
        let (mut integers, mut ranks) = (FxHashSet::default(), Vec::new());
        for (sort, meaning) in self.theories.meanings.iter().flatten() {
            let number = self.theories.simplex.linear_value(meaning);
            match sort {
                Sort::Int => drop(integers.insert(number)),
                _ => ranks.push(number),
            }
        }
        ranks.sort_unstable();
        ranks.dedup();
        let mut unused_integers = (0..).map(Rational::from).filter(|n| !integers.contains(n));
        let mut unused_elements = ranks.len() as u32..;
        let mut classes: Vec<Option<Value>> = vec![None; self.theories.congruence.count()];
        let mut value = |node: Node, sort: Sort| {
            let value =
                classes[self.theories.congruence.root(node)].get_or_insert_with(|| {
                    match (sort, self.theories.number(node)) {
                        (Sort::Int, number) => Value::Int(
                            number
                                .or_else(|| unused_integers.next())
                                .unwrap_or_default()
                                .numerator(),
                        ),
                        (_, Some(rank)) => {
                            Value::Element(ranks.partition_point(|r| *r < rank) as u32)
                        }
                        (_, None) => Value::Element(unused_elements.next().unwrap_or_default()),
                    }
                });
            value.clone()
        };

        model.clear();
        for &term in self.applications.iter().chain(&self.nonlinear) {
            let entry = self.entries[term.index()];
            if let Some(literal) = entry.literal {
                model.define(term, Value::Bool(self.sat.raw_value_lit(literal) == lbool::TRUE));
            } else if let Some(node) = entry.node {
                model.define(term, value(node, terms.sort_of(term)));
            }
        }
    }

    /// The non-linear terms to which `model` gives a wrong value, each with its second operand's.
    pub fn inexact(&self, terms: &Terms, model: &mut Model) -> Vec<(Term, Rational)> {
        let mut inexact = Vec::new();
        for &term in &self.nonlinear {
            let operands = terms.arguments(term);
            let [own, a, b] = [term, operands[0], operands[1]].map(|term| {
                let value = model.value(terms, term).ok().and_then(Value::as_int);
                value.map(Rational::from).unwrap_or_default()
            });
            let quotient = || if b.is_negative() { (&a / &b).ceil() } else { (&a / &b).floor() };
            let exact = match terms.op(term) {
                Op::Mul => &a * &b,
                _ if b.is_zero() => continue,
                Op::Div => quotient(),
                _ => &a - &(&b * &quotient()),
            };
            if own != exact {
                inexact.push((term, b));
            }
        }
        inexact
    }
}
