//! Two solvers that must agree.

use crate::{Answer, Limit, Solver, SolverError, Term, Terms, Value};

/// Gives the first solver's answers and models, and fails if the second contradicts an answer.
pub struct CrossCheck {
    first: Box<dyn Solver>,
    second: Box<dyn Solver>,
}

impl CrossCheck {
    pub fn new(first: Box<dyn Solver>, second: Box<dyn Solver>) -> Self {
        CrossCheck { first, second }
    }
}

impl Solver for CrossCheck {
    fn reset(&mut self) {
        self.first.reset();
        self.second.reset();
    }

    fn assert(&mut self, terms: &Terms, formula: Term) {
        self.first.assert(terms, formula);
        self.second.assert(terms, formula);
    }

    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        limit: Limit,
    ) -> Result<Answer, SolverError> {
        let answer = self.first.check(terms, assumptions, limit)?;
        if let Answer::Unknown(_) = answer {
            return Ok(answer);
        }
        match (answer, self.second.check(terms, assumptions, limit)?) {
            (Answer::Sat, Answer::Unsat) => {
                Err(SolverError::Disagreement { first: "sat", second: "unsat" })
            }
            (Answer::Unsat, Answer::Sat) => {
                Err(SolverError::Disagreement { first: "unsat", second: "sat" })
            }
            (answer, _) => Ok(answer),
        }
    }

    fn steps(&self) -> u64 {
        self.first.steps()
    }

    fn values(&mut self, terms: &Terms, wanted: &[Term]) -> Result<Vec<Value>, SolverError> {
        self.first.values(terms, wanted)
    }
}
