//! One set of facts, and goals to be proved from it.

use catalyst_smt::{self as smt, Answer, Limit, Solver, SolverError};
use catalyst_specs::logic::Term;

use crate::encoder::{Encoder, Model};
use crate::{Sample, Theory};

/// How many times one check may go back to the solver with more instances.
const MOST_ROUNDS: u32 = 400;

/// A limit on the solver's work also bounds the instances: each new term counts as this many steps.
const WORK_PER_TERM: u64 = 8;

/// A step of the solver takes about as long as this many terms take to pass through one round.
const COST_PER_STEP: u64 = 5;

/// How much is tried before a goal counts as failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// Relations are unfolded only on values that are built or matched.
    Quick,
    /// They are also unfolded once on every other value.
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GoalId(usize);

#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Outcome {
    Proved,
    /// These goals, at least one, are false in a model of the facts.
    Failed(Vec<GoalId>),
    /// Why there is no answer, as a clause.
    Undecided(String),
}

pub struct Query<'a> {
    encoder: Encoder<'a>,
    solver: &'a mut dyn Solver,
    effort: Effort,
    limit: Limit,
    /// Not encoded until a goal needs them.
    facts: Vec<Term>,
    negated_goals: Vec<smt::Term>,
    /// How many of the encoder's axioms the solver has, once it has been reset.
    sent: Option<usize>,
    cost: u64,
    most_cost: u64,
}

impl<'a> Query<'a> {
    pub fn new(
        theory: &'a Theory<'a>,
        solver: &'a mut dyn Solver,
        facts: Vec<Term>,
        effort: Effort,
        limit: Limit,
    ) -> Self {
        Query {
            encoder: Encoder::new(theory, false),
            solver,
            effort,
            limit,
            facts,
            negated_goals: Vec::new(),
            sent: None,
            cost: 0,
            most_cost: u64::MAX,
        }
    }

    /// Once its [`Query::cost`] has reached this, every check is undecided.
    pub fn costing_at_most(self, most_cost: u64) -> Self {
        Query { most_cost, ..self }
    }

    pub fn goal(&mut self, formula: &Term) -> GoalId {
        self.negated_goals.push(self.encoder.negated_goal(formula));
        GoalId(self.negated_goals.len() - 1)
    }

    /// Whether the facts imply all of these goals.
    pub fn check(&mut self, goals: &[GoalId]) -> Result<Outcome, SolverError> {
        let negated: Vec<smt::Term> = goals.iter().map(|goal| self.negated_goals[goal.0]).collect();
        let some_goal_fails = self.encoder.terms.or(&negated);
        if self.encoder.terms.as_bool(some_goal_fails) == Some(false) {
            return Ok(Outcome::Proved);
        }
        std::mem::take(&mut self.facts).iter().for_each(|fact| self.encoder.assume(fact));
        let most_terms = self.limit.work.map_or(usize::MAX, |work| {
            self.encoder.terms.count() + (work / WORK_PER_TERM) as usize
        });
        for _ in 0..MOST_ROUNDS {
            if self.cost >= self.most_cost
                || !self.encoder.settle()
                || self.encoder.terms.count() > most_terms
            {
                break;
            }
            self.send();
            let answer = self.solver.check(&self.encoder.terms, &[some_goal_fails], self.limit)?;
            self.cost += self.encoder.terms.count() as u64 + COST_PER_STEP * self.solver.steps();
            match answer {
                Answer::Unsat => return Ok(Outcome::Proved),
                Answer::Unknown(why) => return Ok(Outcome::Undecided(why.to_string())),
                Answer::Sat => {}
            }
            let model = Model::read(&self.encoder, self.solver, &negated)?;
            if !self.encoder.refine(&model) && !self.encoder.add_lemmas(self.effort) {
                let failed: Vec<GoalId> = goals
                    .iter()
                    .copied()
                    .filter(|goal| model.is_true(self.negated_goals[goal.0]))
                    .collect();
                return Ok(Outcome::Failed(if failed.is_empty() {
                    goals.to_vec()
                } else {
                    failed
                }));
            }
        }
        Ok(Outcome::Undecided("the proof needs too many instances of its quantifiers".to_owned()))
    }

    /// The work of its checks so far. It follows their time, but is the same on every run.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// The values of terms in the model that made the last check fail.
    pub fn samples(&mut self, terms: &[Term]) -> Result<Vec<Sample>, SolverError> {
        crate::sample::read(&mut self.encoder, self.solver, terms)
    }

    /// The ground query so far, as a script that is `unsat` if the checks of these goals were proofs.
    pub fn script(&mut self, goals: &[GoalId]) -> String {
        std::mem::take(&mut self.facts).iter().for_each(|fact| self.encoder.assume(fact));
        self.encoder.settle();
        let negated: Vec<smt::Term> = goals.iter().map(|goal| self.negated_goals[goal.0]).collect();
        script_of(&mut self.encoder, &negated)
    }

    fn send(&mut self) {
        let sent = self.sent.unwrap_or_else(|| {
            self.solver.reset();
            0
        });
        self.encoder.axioms[sent..]
            .iter()
            .for_each(|axiom| self.solver.assert(&self.encoder.terms, *axiom));
        self.sent = Some(self.encoder.axioms.len());
    }
}

/// The query before instantiation, as a script that is `unsat` if the facts imply the goals.
pub fn quantified_script(theory: &Theory, facts: &[Term], goals: &[Term]) -> String {
    let mut encoder = Encoder::new(theory, true);
    let negated: Vec<smt::Term> = goals.iter().map(|goal| encoder.negated_goal(goal)).collect();
    facts.iter().for_each(|fact| encoder.assume(fact));
    while encoder.settle() && encoder.add_lemmas(Effort::Full) {}
    script_of(&mut encoder, &negated)
}

fn script_of(encoder: &mut Encoder, negated_goals: &[smt::Term]) -> String {
    let some_goal_fails = encoder.terms.or(negated_goals);
    encoder.terms.commands(&[&encoder.axioms[..], &[some_goal_fails]].concat())
}
