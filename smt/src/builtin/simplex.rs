//! Linear arithmetic over the rationals: the simplex method with bounds that backtrack.
//!
//! Every variable stands for an integer, so bounds are integers and none is strict. A variable
//! outside the basis always has an integer value within its bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::congruence::Reason;
use super::linear::{Change, Linear, Sum, Variable};
use super::rational::Rational;

/// After this many pivots for each row in one check, Bland's rule takes over, which cannot cycle.
const GREEDY_PIVOTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

#[derive(Clone, Debug)]
pub(super) struct Bound {
    pub value: Rational,
    pub reason: Reason,
    /// Whether it holds at level 0.
    pub is_fact: bool,
}

/// Reasons that cannot all hold.
pub(super) type Conflict = Vec<Reason>;

/// Bounds that cannot all hold. They still cannot if each is loosened by some amount, as long as
/// those amounts times their weights add up to less than the gap.
pub(super) struct Infeasible {
    pub bounds: Vec<(Variable, Side, Rational)>,
    pub gap: Rational,
}

#[derive(Default)]
pub(super) struct Simplex {
    variables: Vec<VariableData>,
    /// Each basic variable, with what it equals in terms of the others.
    rows: Vec<(Variable, Sum)>,
    slacks: FxHashMap<Sum, Variable>,
    /// Holds every basic variable that is outside its bounds, and perhaps others.
    suspects: BinaryHeap<Reverse<Variable>>,
    replaced: Vec<(Variable, Side, Option<Bound>)>,
    levels: Vec<usize>,
}

#[derive(Default)]
struct VariableData {
    value: Rational,
    bounds: [Option<Bound>; 2],
    /// For a slack variable, the sum of the problem's variables that it names.
    definition: Option<Sum>,
    /// For a basic variable, its row.
    row: Option<usize>,
    /// For any other, the rows that have it.
    column: Vec<usize>,
    is_suspect: bool,
}

impl Side {
    pub fn opposite(self) -> Side {
        self.flipped_if(true)
    }

    pub fn flipped_if(self, flip: bool) -> Side {
        if (self == Side::Lower) == flip { Side::Upper } else { Side::Lower }
    }

    /// Whether `value` breaks a bound on this side.
    pub fn excludes(self, bound: &Rational, value: &Rational) -> bool {
        match self {
            Side::Lower => value < bound,
            Side::Upper => value > bound,
        }
    }
}

impl Simplex {
    pub fn variable(&mut self) -> Variable {
        self.variables.push(VariableData::default());
        self.variables.len() - 1
    }

    /// The variable that equals a normalised sum of the problem's variables.
    pub fn name(&mut self, sum: Sum) -> Variable {
        if let [(only, _)] = sum.parts() {
            return *only;
        }
        if let Some(&slack) = self.slacks.get(&sum) {
            return slack;
        }
        let mut parts = Vec::with_capacity(sum.parts().len());
        for (variable, factor) in sum.parts() {
            match self.row(*variable) {
                Some(row) => parts.extend(row.parts().iter().map(|(v, c)| (*v, c * factor))),
                None => parts.push((*variable, factor.clone())),
            }
        }
        let (slack, row) = (self.variable(), Sum::collect(parts));
        for (variable, _) in row.parts() {
            self.variables[*variable].column.push(self.rows.len());
        }
        self.variables[slack].value = self.sum_value(&sum);
        self.variables[slack].row = Some(self.rows.len());
        self.rows.push((slack, row));
        self.variables[slack].definition = Some(sum.clone());
        self.slacks.insert(sum, slack);
        slack
    }

    pub fn count(&self) -> usize {
        self.variables.len()
    }

    pub fn value(&self, variable: Variable) -> &Rational {
        &self.variables[variable].value
    }

    pub fn sum_value(&self, sum: &Sum) -> Rational {
        sum.parts().iter().fold(Rational::ZERO, |total, (v, c)| &total + &(c * self.value(*v)))
    }

    pub fn linear_value(&self, linear: &Linear) -> Rational {
        &self.sum_value(&linear.sum) + &linear.constant
    }

    pub fn bound(&self, variable: Variable, side: Side) -> Option<&Bound> {
        self.variables[variable].bounds[side as usize].as_ref()
    }

    pub fn is_at(&self, variable: Variable, side: Side) -> bool {
        self.bound(variable, side).is_some_and(|bound| bound.value == *self.value(variable))
    }

    pub fn is_fixed(&self, variable: Variable) -> bool {
        self.is_at(variable, Side::Lower) && self.is_at(variable, Side::Upper)
    }

    pub fn definition(&self, variable: Variable) -> Option<&Sum> {
        self.variables[variable].definition.as_ref()
    }

    pub fn row(&self, variable: Variable) -> Option<&Sum> {
        self.variables[variable].row.map(|row| &self.rows[row].1)
    }

    /// The basic variables that move with a non-basic one, and by how much.
    pub fn column(&self, variable: Variable) -> impl Iterator<Item = (Variable, &Rational)> {
        self.variables[variable].column.iter().map(move |&row| self.entry(row, variable))
    }

    /// Adds a bound, and says whether it is tighter than the last.
    pub fn restrict(
        &mut self,
        variable: Variable,
        side: Side,
        bound: Bound,
    ) -> Result<bool, Conflict> {
        if self.bound(variable, side).is_some_and(|old| !side.excludes(&bound.value, &old.value)) {
            return Ok(false);
        }
        if let Some(other) = self.bound(variable, side.opposite())
            && side.excludes(&bound.value, &other.value)
        {
            return Err(vec![bound.reason, other.reason]);
        }
        if side.excludes(&bound.value, self.value(variable)) {
            match self.row(variable) {
                Some(_) => self.suspect(variable),
                None => self.shift(variable, &(&bound.value - self.value(variable))),
            }
        }
        let old = self.variables[variable].bounds[side as usize].replace(bound);
        self.replaced.push((variable, side, old));
        Ok(true)
    }

    /// Moves every variable within its bounds, unless the budget runs out first.
    pub fn check(&mut self, budget: &mut Budget) -> Result<(), Infeasible> {
        let mut pivots = 0;
        while let Some(&Reverse(basic)) = self.suspects.peek() {
            let Some((side, target)) = self.broken_bound(basic) else {
                self.suspects.pop();
                self.variables[basic].is_suspect = false;
                continue;
            };
            if !budget.step() {
                break;
            }
            let row = self.row(basic).expect("only a basic variable breaks a bound").parts();
            // The bound that stops each variable of the row from helping.
            let blocker = |factor: &Rational| side.flipped_if(!factor.is_negative());
            let mut free =
                row.iter().filter(|(variable, factor)| !self.is_at(*variable, blocker(factor)));
            let entering = if pivots < GREEDY_PIVOTS * self.rows.len() {
                free.min_by_key(|(v, factor)| (!factor.is_unit(), self.variables[*v].column.len()))
            } else {
                free.next()
            };
            let Some((entering, factor)) = entering else {
                let blockers = row.iter().map(|(v, factor)| (*v, blocker(factor), factor.abs()));
                let bounds = blockers.chain([(basic, side, Rational::ONE)]).collect();
                return Err(Infeasible { bounds, gap: (&target.value - self.value(basic)).abs() });
            };
            let (entering, step) = (*entering, &(&target.value - self.value(basic)) / factor);
            self.shift(entering, &step);
            self.pivot(basic, entering);
            self.suspect(entering);
            pivots += 1;
        }
        Ok(())
    }

    /// Adds `step` to a non-basic variable.
    pub fn shift(&mut self, variable: Variable, step: &Rational) {
        self.variables[variable].value = self.value(variable) + step;
        for index in 0..self.variables[variable].column.len() {
            let (basic, factor) = self.entry(self.variables[variable].column[index], variable);
            self.variables[basic].value = self.value(basic) + &(factor * step);
            if self.broken_bound(basic).is_some() {
                self.suspect(basic);
            }
        }
    }

    /// Swaps a basic variable for one in its row. No value changes.
    pub fn pivot(&mut self, leaving: Variable, entering: Variable) {
        let own = self.variables[leaving].row.take().expect("it is basic");
        let mut row = std::mem::take(&mut self.rows[own].1);
        let factor = row.remove(entering).expect("it is in the row");
        row.insert(leaving, Rational::MINUS_ONE);
        row.scale(&(&Rational::MINUS_ONE / &factor));
        self.variables[leaving].column.push(own);
        for other in std::mem::take(&mut self.variables[entering].column) {
            let Some(factor) = self.rows[other].1.remove(entering) else { continue };
            self.rows[other].1.add_noting(&factor, &row, |change| match change {
                Change::Gained(variable) => self.variables[variable].column.push(other),
                Change::Lost(variable) => {
                    let column = &mut self.variables[variable].column;
                    let at = column.iter().position(|&row| row == other);
                    column.swap_remove(at.expect("columns mirror rows"));
                }
            });
        }
        self.rows[own] = (entering, row);
        self.variables[entering].row = Some(own);
    }

    pub fn push_level(&mut self) {
        self.levels.push(self.replaced.len());
    }

    /// Values stay, since bounds only loosen.
    pub fn pop_to_level(&mut self, level: usize) {
        for (variable, side, bound) in self.replaced.drain(self.levels[level]..).rev() {
            self.variables[variable].bounds[side as usize] = bound;
        }
        self.levels.truncate(level);
    }

    /// A row's basic variable, and its coefficient for another.
    fn entry(&self, row: usize, variable: Variable) -> (Variable, &Rational) {
        let (basic, sum) = &self.rows[row];
        (*basic, sum.coefficient(variable).expect("columns mirror rows"))
    }

    fn broken_bound(&self, variable: Variable) -> Option<(Side, &Bound)> {
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let bound = self.bound(variable, side)?;
            side.excludes(&bound.value, self.value(variable)).then_some((side, bound))
        })
    }

    fn suspect(&mut self, variable: Variable) {
        if !std::mem::replace(&mut self.variables[variable].is_suspect, true) {
            self.suspects.push(Reverse(variable));
        }
    }
}
