//! From a rational solution to an integer one.
//!
//! Nothing here concludes anything: it moves the solution within its bounds, or names a sum to
//! branch on. So a fault here can cost an answer, but cannot make a wrong one.

use rustc_hash::FxHashMap;

use super::linear::{Sum, Variable};
use super::rational::Rational;
use super::simplex::{Side, Simplex};

/// The most that a variable is moved in search of an integer solution.
const LONGEST_PATCH: i64 = 8;

/// A branch with larger coefficients slows the simplex more than it helps.
const LARGEST_COEFFICIENT: i64 = 1 << 12;

impl Simplex {
    /// The problem's variables whose values are not integers.
    pub fn fractional(&self) -> Vec<Variable> {
        let is_fractional =
            |&v: &Variable| !self.value(v).is_integer() && self.definition(v).is_none();
        (0..self.count()).filter(is_fractional).collect()
    }

    /// Whether a non-basic variable can move by `step`, breaking no bound and leaving integers so.
    pub fn can_shift(&self, variable: Variable, step: &Rational) -> bool {
        self.column(variable).chain([(variable, &Rational::ONE)]).all(|(moved, factor)| {
            let change = factor * step;
            let side = Side::Upper.flipped_if(change.is_negative());
            (change.is_integer() || !self.value(moved).is_integer())
                && self.bound(moved, side).is_none_or(|bound| {
                    !side.excludes(&bound.value, &(self.value(moved) + &change))
                })
        })
    }

    /// Takes fixed variables out of the basis, where they would stop every other from moving.
    pub fn retire_fixed(&mut self) {
        for basic in 0..self.count() {
            let Some(row) = self.row(basic).filter(|_| self.is_fixed(basic)) else { continue };
            let free = row.parts().iter().filter(|(variable, _)| !self.is_fixed(*variable));
            if let Some(&(entering, _)) = free.min_by_key(|(_, factor)| factor.abs()) {
                self.pivot(basic, entering);
            }
        }
    }

    /// Tries to make a basic variable an integer by a small move of one in its row.
    pub fn patch(&mut self, basic: Variable) {
        let Some(row) = self.row(basic).filter(|_| !self.value(basic).is_integer()) else { return };
        let steps = (1..=LONGEST_PATCH).flat_map(|size| [size, -size]).map(Rational::from);
        let mut moves =
            steps.flat_map(|step| row.parts().iter().map(move |part| (part, step.clone())));
        let found = moves.find(|((variable, factor), step)| {
            (self.value(basic) + &(factor * step)).is_integer() && self.can_shift(*variable, step)
        });
        if let Some((&(variable, _), step)) = found {
            self.shift(variable, &step);
        }
    }

    /// A sum with a fractional value that the tight bounds alone determine, if there is one.
    ///
    /// Branching on a variable can go on for ever along an unbounded face with no integer point, as
    /// for `2x = 2y + 2z + 1`. This changes to a basis of the integer lattice in which each tight
    /// bound in turn settles one more coordinate (a Hermite normal form), and branches on those.
    pub fn lattice_branch(&self) -> Option<Sum> {
        let is_tight = |&v: &Variable| self.is_at(v, Side::Lower) || self.is_at(v, Side::Upper);
        let mut tight: Vec<Variable> = (0..self.count()).filter(is_tight).collect();
        // The last is taken first. Equalities hold on both sides of a branch, so they tell most.
        tight.sort_by_key(|&variable| self.is_fixed(variable));
        let definition = |&v: &Variable| self.definition(v).cloned().unwrap_or_else(|| Sum::of(v));
        let mut equations: Vec<Sum> = tight.iter().map(definition).collect();
        let mut coordinates: FxHashMap<Variable, Sum> = FxHashMap::default();
        let limit = Rational::from(LARGEST_COEFFICIENT);
        let is_useful = |sum: &Sum| {
            !self.sum_value(sum).is_integer()
                && sum.parts().iter().all(|part| part.1.abs() <= limit)
        };

        while let Some(mut equation) = equations.pop() {
            while let Some((pivot, least)) =
                equation.parts().iter().min_by_key(|p| p.1.abs()).cloned()
            {
                let mut coordinate = coordinates.remove(&pivot).unwrap_or_else(|| Sum::of(pivot));
                let others = equation.parts().iter().filter(|part| part.0 != pivot);
                let quotients =
                    Sum::collect(others.map(|(v, c)| (*v, (c / &least).round())).collect());
                // Euclid's step: the pivot's coordinate becomes itself plus the quotients.
                for (variable, quotient) in quotients.parts() {
                    match coordinates.get(variable) {
                        Some(other) => coordinate.add(quotient, other),
                        None => coordinate.add(quotient, &Sum::of(*variable)),
                    }
                }
                for other in equations.iter_mut().chain([&mut equation]) {
                    if let Some(factor) = other.coefficient(pivot) {
                        other.add(&-factor, &quotients);
                    }
                }
                if equation.parts().len() > 1 {
                    coordinates.insert(pivot, coordinate);
                } else if is_useful(&coordinate) {
                    return Some(coordinate);
                } else {
                    for other in equations.iter_mut().chain([&mut equation]) {
                        other.remove(pivot);
                    }
                }
            }
        }
        coordinates.into_values().filter(is_useful).min_by_key(|sum| sum.parts().len())
    }
}
