//! Exact rationals that are machine words for as long as they fit.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

/// In lowest terms, with a positive denominator, and `Big` only if it must be. So equal numbers are
/// equal structures.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Rational {
    Small(i64, i64),
    Big(Box<BigRational>),
}

use Rational::{Big, Small};

impl Rational {
    pub const ZERO: Rational = Small(0, 1);
    pub const ONE: Rational = Small(1, 1);
    pub const MINUS_ONE: Rational = Small(-1, 1);

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Small(1 | -1, 1))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Small(numerator, _) => *numerator < 0,
            Big(big) => big.is_negative(),
        }
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Small(_, denominator) => *denominator == 1,
            Big(big) => big.is_integer(),
        }
    }

    pub fn abs(&self) -> Rational {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Rational {
        match self {
            Small(numerator, denominator) => Small(numerator.div_euclid(*denominator), 1),
            Big(big) => Self::from_big(big.floor()),
        }
    }

    pub fn ceil(&self) -> Rational {
        -&(-self).floor()
    }

    /// The nearest integer.
    pub fn round(&self) -> Rational {
        (self + &Small(1, 2)).floor()
    }

    /// Of two integers.
    pub fn gcd(&self, other: &Rational) -> Rational {
        match (self, other) {
            (Small(a, _), Small(b, _)) => {
                Self::ratio(a.unsigned_abs().gcd(&b.unsigned_abs()).into(), 1)
            }
            _ => Rational::from(&self.numerator().gcd(&other.numerator())),
        }
    }

    pub fn numerator(&self) -> BigInt {
        match self {
            Small(numerator, _) => BigInt::from(*numerator),
            Big(big) => big.numer().clone(),
        }
    }

    /// The denominator must be positive.
    #[inline]
    fn ratio(mut numerator: i128, mut denominator: i128) -> Rational {
        if denominator != 1 {
            let gcd = numerator.gcd(&denominator);
            (numerator, denominator) = (numerator / gcd, denominator / gcd);
        }
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(numerator), Ok(denominator)) => Small(numerator, denominator),
            _ => Big(Box::new(BigRational::new_raw(numerator.into(), denominator.into()))),
        }
    }

    fn from_big(big: BigRational) -> Rational {
        match (big.numer().to_i64(), big.denom().to_i64()) {
            (Some(numerator), Some(denominator)) => Small(numerator, denominator),
            _ => Big(Box::new(big)),
        }
    }

    fn to_big(&self) -> BigRational {
        match self {
            Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Big(big) => (**big).clone(),
        }
    }

    /// Products of two words, and sums of two such products, fit in an `i128`.
    #[inline]
    fn combine(
        &self,
        other: &Rational,
        small: impl Fn(i128, i128, i128, i128) -> (i128, i128),
        big: fn(BigRational, BigRational) -> BigRational,
    ) -> Rational {
        if let (&Small(a, 1), &Small(c, 1)) = (self, other)
            && let (numerator, 1) = small(a.into(), 1, c.into(), 1)
            && let Ok(numerator) = i64::try_from(numerator)
        {
            return Small(numerator, 1);
        }
        self.combine_slowly(other, small, big)
    }

    #[inline(never)]
    fn combine_slowly(
        &self,
        other: &Rational,
        small: impl Fn(i128, i128, i128, i128) -> (i128, i128),
        big: fn(BigRational, BigRational) -> BigRational,
    ) -> Rational {
        if let (&Small(a, b), &Small(c, d)) = (self, other) {
            let (numerator, denominator) = small(a.into(), b.into(), c.into(), d.into());
            return Self::ratio(numerator, denominator);
        }
        Self::from_big(big(self.to_big(), other.to_big()))
    }
}

impl Default for Rational {
    fn default() -> Self {
        Rational::ZERO
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Small(value, 1)
    }
}

impl From<&BigInt> for Rational {
    fn from(value: &BigInt) -> Self {
        value.to_i64().map_or_else(|| Big(Box::new(value.clone().into())), Rational::from)
    }
}

impl Add for &Rational {
    type Output = Rational;

    #[inline]
    fn add(self, other: &Rational) -> Rational {
        self.combine(other, |a, b, c, d| (a * d + c * b, b * d), Add::add)
    }
}

impl Sub for &Rational {
    type Output = Rational;

    #[inline]
    fn sub(self, other: &Rational) -> Rational {
        self.combine(other, |a, b, c, d| (a * d - c * b, b * d), Sub::sub)
    }
}

impl Mul for &Rational {
    type Output = Rational;

    #[inline]
    fn mul(self, other: &Rational) -> Rational {
        self.combine(other, |a, b, c, d| (a * c, b * d), Mul::mul)
    }
}

impl Div for &Rational {
    type Output = Rational;

    fn div(self, other: &Rational) -> Rational {
        self.combine(other, |a, b, c, d| (a * d * c.signum(), b * c.abs()), Div::div)
    }
}

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        &Rational::ZERO - self
    }
}

impl Ord for Rational {
    #[inline]
    fn cmp(&self, other: &Rational) -> Ordering {
        match (self, other) {
            (Small(a, 1), Small(c, 1)) => a.cmp(c),
            (&Small(a, b), &Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Rational {
    #[inline]
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_rationals_at_the_edges_of_a_word() {
        let edges = [i64::MIN, i64::MIN + 1, -6, -1, 0, 1, 4, i64::MAX - 1, i64::MAX];
        let mut numbers = Vec::new();
        for numerator in edges {
            for denominator in [1, 3, i64::MAX] {
                let big = BigRational::new(numerator.into(), denominator.into());
                numbers.extend([&big * BigInt::from(2), big]);
            }
        }
        for a in &numbers {
            let x = Rational::from_big(a.clone());
            assert_eq!(x.floor(), Rational::from_big(a.floor()));
            assert_eq!(x.ceil(), Rational::from_big(a.ceil()));
            for b in &numbers {
                let y = Rational::from_big(b.clone());
                assert_eq!(&x + &y, Rational::from_big(a + b));
                assert_eq!(&x - &y, Rational::from_big(a - b));
                assert_eq!(&x * &y, Rational::from_big(a * b));
                assert_eq!(x.cmp(&y), a.cmp(b));
                if !y.is_zero() {
                    assert_eq!(&x / &y, Rational::from_big(a / b));
                }
            }
        }
    }
}
