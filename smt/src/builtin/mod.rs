//! The built-in solver: batsat, with equality, total orders and linear integer arithmetic.

mod arithmetic;
mod blame;
mod budget;
mod combine;
mod congruence;
mod encode;
mod extract;
mod hull;
mod integer;
mod linear;
mod rational;
mod simplex;
mod theory;

use batsat::{Lit, SolverInterface, lbool};

use self::encode::Problem;
use crate::model::Model;
use crate::pipe::Pipe;
use crate::{Answer, Limit, Solver, SolverChoice, SolverError, Term, Terms, Unknown, Value};

/// How often non-linear terms are made exact at their operands' values, in search of a real model.
const PINNING_ROUNDS: usize = 4;

/// The built-in solver. [`SolverChoice::start`] gives one that can call on z3 or cvc5.
pub struct Builtin {
    /// Made at first use, so that a reset costs nothing.
    problem: Option<Box<Problem>>,
    model: Model,
    source: ModelSource,
    deputy: Option<Deputy>,
}

/// Where the values of the last check are.
enum ModelSource {
    Nowhere,
    Search,
    Extracted,
    Deputy,
}

/// An installed solver, which hears of the assertions only when it is needed.
#[derive(Default)]
struct Deputy {
    pipe: Option<Pipe>,
    unsent: Vec<Term>,
}

impl Builtin {
    /// A solver that never starts a process: what it cannot decide is [`Unknown::NeedsSolver`].
    pub fn alone() -> Self {
        Builtin {
            problem: None,
            model: Model::default(),
            source: ModelSource::Nowhere,
            deputy: None,
        }
    }

    pub(crate) fn with_deputy() -> Self {
        Builtin { deputy: Some(Deputy::default()), ..Builtin::alone() }
    }

    fn open(&mut self, terms: &Terms) -> &mut Problem {
        self.source = ModelSource::Nowhere;
        let problem = self.problem.get_or_insert_with(|| Box::new(Problem::new()));
        problem.reopen(terms);
        problem
    }

    fn decide(&mut self, terms: &Terms, assumptions: &[Term], limit: Limit) -> Answer {
        let problem = self.open(terms);
        let mut literals: Vec<Lit> =
            assumptions.iter().map(|&a| problem.needed_literal(terms, a, true)).collect();
        problem.finish(terms);
        problem.theories.budget.start(limit);
        problem.theories.branches = 0;
        match problem.search(&literals) {
            Answer::Sat if problem.has_quantifier => {
                Answer::Unknown(Unknown::NeedsSolver("quantifiers"))
            }
            Answer::Sat if !problem.nonlinear.is_empty() && !limit.is_rough => {
                self.make_exact(terms, &mut literals)
            }
            Answer::Sat => {
                self.source = ModelSource::Search;
                Answer::Sat
            }
            answer => answer,
        }
    }

    /// After `sat` with non-linear terms uninterpreted, looks for a model in which they are right.
    fn make_exact(&mut self, terms: &Terms, literals: &mut Vec<Lit>) -> Answer {
        let problem = self.problem.as_mut().expect("it was just searched");
        let assumed = literals.len();
        for _ in 0..PINNING_ROUNDS {
            problem.extract(terms, &mut self.model);
            let inexact = problem.inexact(terms, &mut self.model);
            if inexact.is_empty() {
                self.source = ModelSource::Extracted;
                return Answer::Sat;
            }
            problem.reopen(terms);
            for (term, value) in inexact {
                literals.extend(problem.pin(terms, term, &value));
            }
            problem.finish(terms);
            let mut answer = problem.search(literals);
            if answer == Answer::Unsat {
                literals.truncate(assumed);
                problem.reopen(terms);
                answer = problem.search(literals);
            }
            if answer != Answer::Sat {
                return answer;
            }
        }
        Answer::Unknown(Unknown::NeedsSolver("products and quotients of variables"))
    }
}

impl Problem {
    /// After `sat`, the assignment stays until the problem is reopened.
    fn search(&mut self, assumptions: &[Lit]) -> Answer {
        let result = self.sat.solve_limited_preserving_trail_th(&mut self.theories, assumptions);
        match self.theories.budget.stopped() {
            _ if result == lbool::FALSE => Answer::Unsat,
            None if result == lbool::TRUE => Answer::Sat,
            why => Answer::Unknown(why.cloned().unwrap_or(Unknown::GaveUp)),
        }
    }
}

impl Solver for Builtin {
    fn reset(&mut self) {
        (self.problem, self.source) = (None, ModelSource::Nowhere);
        if let Some(deputy) = &mut self.deputy {
            deputy.unsent.clear();
            deputy.pipe.iter_mut().for_each(Pipe::reset);
        }
    }

    fn assert(&mut self, terms: &Terms, formula: Term) {
        assert!(terms.sort_of(formula) == crate::Sort::Bool, "only a formula can be asserted");
        self.open(terms).assert(terms, formula);
        if let Some(deputy) = &mut self.deputy {
            deputy.unsent.push(formula);
        }
    }

    fn check(
        &mut self,
        terms: &Terms,
        assumptions: &[Term],
        limit: Limit,
    ) -> Result<Answer, SolverError> {
        let answer = self.decide(terms, assumptions, limit);
        let (Answer::Unknown(Unknown::NeedsSolver(_)), Some(deputy)) = (&answer, &mut self.deputy)
        else {
            return Ok(answer);
        };
        // Another solver heeds only a deadline, so it could run for ever under a limit on work.
        if limit.work.is_some() && limit.deadline.is_none() {
            return Ok(answer);
        }
        if deputy.pipe.is_none() {
            deputy.pipe = SolverChoice::Builtin.session().ok().map(Pipe::new);
        }
        let Some(pipe) = &mut deputy.pipe else { return Ok(answer) };
        deputy.unsent.drain(..).for_each(|formula| pipe.assert(terms, formula));
        self.source = ModelSource::Deputy;
        pipe.check(terms, assumptions, limit)
    }

    fn steps(&self) -> u64 {
        self.problem.as_ref().map_or(0, |problem| problem.theories.budget.steps())
    }

    fn values(&mut self, terms: &Terms, wanted: &[Term]) -> Result<Vec<Value>, SolverError> {
        match (&self.source, &self.problem, &mut self.deputy) {
            (ModelSource::Extracted, ..) => {}
            (ModelSource::Search, Some(problem), _) => {
                problem.extract(terms, &mut self.model);
                self.source = ModelSource::Extracted;
            }
            (ModelSource::Deputy, _, Some(Deputy { pipe: Some(pipe), .. })) => {
                return pipe.values(terms, wanted);
            }
            _ => return Err(SolverError::NoModel),
        }
        self.model.values(terms, wanted)
    }
}
