//! Puts a failure of the simplex in the weakest terms that still fail.
//!
//! After `n` choices that each add 1 or 2, a conflict that names the choices rules out one path of
//! 2^n. One that says "each added at least 1" rules out them all, but needs atoms that say so.

use batsat::TheoryArg;

use super::congruence::Reason;
use super::rational::Rational;
use super::simplex::{Conflict, Infeasible, Side};
use super::theory::{Theories, is_true};

/// Atoms are made for the bounds that equations give only once a problem has had this many failures.
const EASY_FAILURES: usize = 24;

impl Theories {
    pub fn blame(
        &mut self,
        sat: &mut TheoryArg,
        Infeasible { bounds, mut gap }: Infeasible,
    ) -> Conflict {
        self.infeasible += 1;
        let mut reasons = Vec::with_capacity(bounds.len());
        for (variable, side, weight) in bounds {
            let bound = self.simplex.bound(variable, side).expect("it is in the way").clone();
            if bound.is_fact {
                reasons.push(bound.reason);
                continue;
            }
            // `variable > limit` is the lower bound `limit + 1`.
            let limit =
                if side == Side::Upper { bound.value } else { &bound.value - &Rational::ONE };
            let thresholds = self.thresholds(variable);
            let (below, up_to) = (
                thresholds.partition_point(|it| it.0 < limit),
                thresholds.partition_point(|it| it.0 <= limit),
            );
            let (lower, upper) = if side == Side::Upper {
                (0..0, below..thresholds.len())
            } else {
                (0..up_to, 0..0)
            };
            let looser = lower.rev().chain(upper).map(|at| {
                let (other, literal) = &thresholds[at];
                (&weight * &(other - &limit).abs(), literal.apply_sign(side == Side::Upper))
            });
            match looser.take_while(|(cost, _)| *cost < gap).filter(|it| is_true(sat, it.1)).last()
            {
                Some((cost, literal)) => {
                    gap = &gap - &cost;
                    reasons.push(Reason::Literal(literal));
                }
                None => reasons.push(bound.reason),
            }
            if below == up_to && self.infeasible > EASY_FAILURES {
                self.add_threshold(sat, variable, limit, side == Side::Upper);
            }
        }
        reasons
    }
}
