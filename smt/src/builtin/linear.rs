//! Linear combinations of arithmetic variables.

use std::cmp::Ordering;

use super::rational::Rational;

/// A variable of the simplex, as an index.
pub(super) type Variable = usize;

/// A sum of multiples of variables, in the variables' order, with no zero coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Sum(Vec<(Variable, Rational)>);

/// A sum and a constant.
#[derive(Clone, Debug, Default)]
pub(super) struct Linear {
    pub sum: Sum,
    pub constant: Rational,
}

/// How [`Sum::add_noting`] changed the variables of a sum.
pub(super) enum Change {
    Gained(Variable),
    Lost(Variable),
}

impl Sum {
    pub fn of(variable: Variable) -> Sum {
        Sum(vec![(variable, Rational::ONE)])
    }

    /// From parts in any order, which may repeat a variable.
    pub fn collect(mut parts: Vec<(Variable, Rational)>) -> Sum {
        parts.sort_by_key(|part| part.0);
        parts.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &next.1;
            }
            same
        });
        parts.retain(|part| !part.1.is_zero());
        Sum(parts)
    }

    pub fn parts(&self) -> &[(Variable, Rational)] {
        &self.0
    }

    pub fn coefficient(&self, variable: Variable) -> Option<&Rational> {
        self.position(variable).ok().map(|at| &self.0[at].1)
    }

    /// Adds a variable that the sum does not have.
    pub fn insert(&mut self, variable: Variable, coefficient: Rational) {
        let at = self.position(variable).expect_err("the variable is new to the sum");
        self.0.insert(at, (variable, coefficient));
    }

    pub fn remove(&mut self, variable: Variable) -> Option<Rational> {
        self.position(variable).ok().map(|at| self.0.remove(at).1)
    }

    /// Multiplies by a factor that is not zero.
    pub fn scale(&mut self, factor: &Rational) {
        for (_, coefficient) in &mut self.0 {
            *coefficient = &*coefficient * factor;
        }
    }

    pub fn add(&mut self, factor: &Rational, other: &Sum) {
        self.add_noting(factor, other, |_| {});
    }

    /// Adds `factor * other`.
    pub fn add_noting(&mut self, factor: &Rational, other: &Sum, mut note: impl FnMut(Change)) {
        if factor.is_zero() {
            return;
        }
        let merged = Vec::with_capacity(self.0.len() + other.0.len());
        let mut own = std::mem::replace(&mut self.0, merged).into_iter().peekable();
        for (variable, coefficient) in &other.0 {
            let product = factor * coefficient;
            loop {
                match own.peek().map(|part| part.0.cmp(variable)) {
                    Some(Ordering::Less) => {
                        self.0.extend(own.next());
                        continue;
                    }
                    Some(Ordering::Equal) => match own.next().map(|part| &part.1 + &product) {
                        Some(total) if !total.is_zero() => self.0.push((*variable, total)),
                        _ => note(Change::Lost(*variable)),
                    },
                    _ => {
                        self.0.push((*variable, product));
                        note(Change::Gained(*variable));
                    }
                }
                break;
            }
        }
        self.0.extend(own);
    }

    /// Divides integer coefficients so that they have no common factor and the first is positive.
    /// Returns the divisor, or nothing if the sum is empty.
    pub fn normalise(&mut self) -> Option<Rational> {
        let is_negative = self.0.first()?.1.is_negative();
        let gcd = self.0.iter().fold(Rational::ZERO, |gcd, part| gcd.gcd(&part.1));
        let divisor = if is_negative { -&gcd } else { gcd };
        if divisor != Rational::ONE {
            self.scale(&(&Rational::ONE / &divisor));
        }
        Some(divisor)
    }

    fn position(&self, variable: Variable) -> Result<usize, usize> {
        self.0.binary_search_by_key(&variable, |part| part.0)
    }
}

impl Linear {
    pub fn of(variable: Variable) -> Linear {
        Linear { sum: Sum::of(variable), constant: Rational::ZERO }
    }

    pub fn constant(constant: Rational) -> Linear {
        Linear { sum: Sum::default(), constant }
    }

    pub fn is_variable(&self) -> bool {
        self.constant.is_zero()
            && matches!(self.sum.parts(), [(_, factor)] if *factor == Rational::ONE)
    }

    /// `self + factor * other`.
    pub fn plus(mut self, factor: &Rational, other: &Linear) -> Linear {
        self.sum.add(factor, &other.sum);
        self.constant = &self.constant + &(factor * &other.constant);
        self
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.clone().plus(&Rational::MINUS_ONE, other)
    }

    pub fn times(&self, factor: &Rational) -> Linear {
        Linear::default().plus(factor, self)
    }
}
