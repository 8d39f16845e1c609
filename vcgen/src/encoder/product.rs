//! Products of unknown numbers, multiplied out. A solver that treats each product as opaque then
//! still sees that `(i + 1) * n` is `i * n + n`.

use catalyst_smt::{Op, Term};

use super::Encoder;

/// How many sums and conditionals one product is taken through.
const MOST_STEPS: u32 = 64;

impl Encoder<'_> {
    pub(super) fn product(&mut self, left: Term, right: Term) -> Term {
        let is_linear = self.terms.as_int(left).is_some() || self.terms.as_int(right).is_some();
        if is_linear {
            self.terms.mul(left, right)
        } else {
            self.expanded(vec![left, right], &mut { MOST_STEPS })
        }
    }

    fn expanded(&mut self, mut factors: Vec<Term>, steps: &mut u32) -> Term {
        let compound = factors
            .iter()
            .position(|factor| matches!(self.terms.op(*factor), Op::Add | Op::Mul | Op::Ite));
        let Some(position) = compound.filter(|_| *steps > 0) else {
            // Numerals go last, so that equal monomials are one term whatever their coefficients.
            factors.sort_by_key(|factor| (self.terms.as_int(*factor).is_some(), *factor));
            let one = self.terms.int(1);
            return factors.into_iter().fold(one, |product, factor| self.monomial(product, factor));
        };
        *steps -= 1;
        let factor = factors.swap_remove(position);
        let (operator, parts) = (self.terms.op(factor), self.terms.arguments(factor).to_vec());
        let mut with = |parts: &[Term]| self.expanded([&factors, parts].concat(), steps);
        match operator {
            Op::Add => {
                let summands: Vec<Term> = parts.iter().map(|part| with(&[*part])).collect();
                self.terms.sum(&summands)
            }
            Op::Ite => {
                let (yes, no) = (with(&parts[1..2]), with(&parts[2..]));
                self.terms.ite(parts[0], yes, no)
            }
            _ => with(&parts),
        }
    }

    /// With what follows from the signs of its factors.
    fn monomial(&mut self, left: Term, right: Term) -> Term {
        let known = self.terms.count();
        let product = self.terms.mul(left, right);
        if product.index() < known
            || self.terms.as_int(left).is_some()
            || self.terms.as_int(right).is_some()
        {
            return product;
        }
        let (zero, one, minus_one) = (self.terms.int(0), self.terms.int(1), self.terms.int(-1));
        for (factor, other) in [(left, right), (right, left)] {
            let terms = &mut self.terms;
            let opposite = terms.neg(other);
            let (is_large, is_small) = (terms.le(one, factor), terms.le(factor, minus_one));
            let (is_above, is_below) = (terms.le(zero, other), terms.le(other, zero));
            let cases = [
                (terms.eq(factor, zero), terms.eq(product, zero)),
                (terms.eq(factor, one), terms.eq(product, other)),
                (terms.and(&[is_large, is_above]), terms.le(other, product)),
                (terms.and(&[is_large, is_below]), terms.le(product, other)),
                (terms.and(&[is_small, is_above]), terms.le(product, opposite)),
                (terms.and(&[is_small, is_below]), terms.le(opposite, product)),
            ];
            cases.into_iter().for_each(|(condition, fact)| self.assert_if(condition, fact));
        }
        product
    }
}
