//! The linear equations that hold of a set of points. Each model that breaks them is one more point.

use catalyst_specs::logic::{Arithmetic, Term};

/// Coefficients, then the constant: the sum is zero.
type Equation = Vec<i128>;

#[derive(Clone, Debug)]
pub(crate) struct Hull {
    /// The equations are claimed only where this holds.
    pub guard: Term,
    pub atoms: Vec<Term>,
    /// Absent while there is no point.
    equations: Option<Vec<Equation>>,
}

impl Hull {
    pub fn empty(guard: Term, atoms: Vec<Term>) -> Hull {
        Hull { guard, atoms, equations: None }
    }

    /// How many times it can be widened.
    pub fn height(&self) -> usize {
        self.atoms.len() + 1
    }

    pub fn conjuncts(&self) -> Vec<Term> {
        match &self.equations {
            None => vec![self.guard.negated()],
            Some(equations) => equations
                .iter()
                .map(|equation| self.guard.implies(self.formula(equation)))
                .collect(),
        }
    }

    /// Takes in a point. With none, or one that it already has, it gives up every equation.
    pub fn widen(&mut self, point: Option<&[i128]>) {
        let width = self.atoms.len();
        self.equations = Some(match (self.equations.take(), point) {
            (_, None) => Vec::new(),
            (None, Some(point)) => {
                let axis = |index: usize| {
                    (0..width).map(move |other| i128::from(other == index)).chain([-point[index]])
                };
                (0..width).map(|index| axis(index).collect()).collect()
            }
            (Some(equations), Some(point)) => through(&equations, point).unwrap_or_default(),
        });
    }

    fn formula(&self, equation: &Equation) -> Term {
        let sign = equation
            .iter()
            .find(|coefficient| **coefficient != 0)
            .map_or(1, |first| first.signum());
        let side = |sign: i128| {
            let parts = self
                .atoms
                .iter()
                .map(Some)
                .chain([None])
                .zip(equation)
                .filter(|(_, factor)| factor.signum() == sign);
            let parts = parts.map(|(atom, factor)| match (atom, factor.abs()) {
                (None, size) => Term::int(size),
                (Some(atom), 1) => atom.clone(),
                (Some(atom), size) => Term::int(size).arithmetic(Arithmetic::Multiply, atom),
            });
            parts
                .reduce(|sum, part| sum.arithmetic(Arithmetic::Add, &part))
                .unwrap_or_else(|| Term::int(0))
        };
        side(sign).equals(&side(-sign))
    }
}

/// The combinations of the equations that also hold of the point, unless a number grows too large.
fn through(equations: &[Equation], point: &[i128]) -> Option<Vec<Equation>> {
    let residue = |equation: &Equation| {
        equation
            .iter()
            .zip(point.iter().chain(&[1]))
            .try_fold(0i128, |sum, (factor, value)| sum.checked_add(factor.checked_mul(*value)?))
    };
    let residues: Vec<i128> = equations.iter().map(residue).collect::<Option<_>>()?;
    let pivot = (0..equations.len()).rev().find(|index| residues[*index] != 0)?;
    let others = (0..equations.len()).filter(|index| *index != pivot);
    let combine = |index: usize| {
        let pairs = equations[index].iter().zip(&equations[pivot]);
        let combined = pairs.map(|(own, other)| {
            own.checked_mul(residues[pivot])?.checked_sub(other.checked_mul(residues[index])?)
        });
        let combined: Equation = combined.collect::<Option<_>>()?;
        let divisor =
            combined.iter().fold(0, |divisor, factor| gcd(divisor, factor.unsigned_abs())).max(1);
        Some(combined.iter().map(|factor| factor / divisor as i128).collect())
    };
    others.map(combine).collect()
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_just_the_equations_of_all_its_points() {
        let mut hull = Hull::empty(Term::bool(true), vec![Term::int(0); 3]);
        for point in [[1, 0, 0], [3, 1, 0], [6, 1, 3]] {
            hull.widen(Some(&point));
        }
        let only = &hull.equations.clone().unwrap()[..];
        assert!(only == [vec![1, -2, -1, -1]] || only == [vec![-1, 2, 1, 1]], "{only:?}");
        hull.widen(Some(&[0, 0, 0]));
        assert_eq!(hull.equations, Some(vec![]));
    }
}
