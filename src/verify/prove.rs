//! Proves a definition's obligations, inferring the unknowns that they turn out to need.

use std::time::Instant;

use catalyst_infer::{Breadth, Error, Problem, Rules, Solution, unknowns_bearing_on};
use catalyst_smt::{Limit, Solver};
use catalyst_specs::logic::Term;
use catalyst_typecheck::{Constraints, Entry, Obligation, UnknownId, UnknownKind};
use catalyst_vcgen::{Effort, GoalId, Outcome, Query, Sample};

use super::Verifier;

/// The steps that the solver may spend on showing that a precondition can never be met.
const VACUITY_WORK: u64 = 20_000;

/// A proof that needs more steps than this waits until a few small inputs have been tried.
const GLANCE_WORK: u64 = 16_000;

/// A first proof stops after this many steps, so that a false spec soon gets its counterexample.
const FIRST_WORK: u64 = 100_000;

/// On a path with more than four times as many facts, an obligation is first tried with only this many
/// from each end. That keeps a long run of statements from costing the square of its length.
const END_FACTS: usize = 12;

pub(super) struct Proof<'c> {
    pub solution: Solution,
    pub failures: Vec<Failure<'c>>,
}

pub(super) struct Failure<'c> {
    pub obligation: &'c Obligation,
    /// The positions of the goals that were not proved.
    pub goals: Vec<usize>,
    /// Why the solver gave no answer, if it gave none.
    pub undecided: Option<String>,
    /// The solver gave up on some goal, so more work may change `goals`.
    is_partial: bool,
    /// Arguments from the solver's model.
    pub hint: Vec<Sample>,
}

impl Failure<'_> {
    /// Whether more candidates or more work may yet give a proof.
    pub fn may_yield(&self, constraints: &Constraints) -> bool {
        self.undecided.is_some() || !unknowns_of(constraints, self.obligation).is_empty()
    }
}

impl Verifier<'_> {
    pub(super) fn prove<'c>(
        &self,
        constraints: &'c Constraints,
        breadth: Breadth,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<Proof<'c>, Error> {
        let (proof, open) = self.prove_directly(constraints, limit(breadth, deadline), solver)?;
        let open = open.iter().map(|failure| failure.obligation).collect();
        self.prove_by_inference(proof, open, constraints, breadth, solver, deadline)
    }

    /// A quick try at each obligation. What it leaves undecided is set aside too.
    pub(super) fn glance<'c>(
        &self,
        constraints: &'c Constraints,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<(Proof<'c>, Vec<Failure<'c>>), Error> {
        let limit = Limit { deadline, ..Limit::NONE }.with_work(GLANCE_WORK);
        let (mut proof, mut open) = self.prove_directly(constraints, limit, solver)?;
        open.extend(proof.failures.extract_if(.., |failure| failure.is_partial));
        Ok((proof, open))
    }

    /// Goes on with the obligations that a glance set aside.
    pub(super) fn prove_the_rest<'c>(
        &self,
        mut proof: Proof<'c>,
        open: Vec<Failure<'c>>,
        constraints: &'c Constraints,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<Proof<'c>, Error> {
        let limit = limit(Breadth::Likely, deadline);
        let (again, open): (Vec<_>, Vec<_>) = open.iter().partition(|failure| failure.is_partial);
        for Failure { obligation, .. } in again {
            let failure = self.attempt(constraints, obligation, &proof.solution, solver, limit)?;
            proof.failures.extend(failure);
        }
        proof.failures.sort_by_key(|failure| std::ptr::from_ref(failure.obligation));
        let open = open.iter().map(|failure| failure.obligation).collect();
        self.prove_by_inference(proof, open, constraints, Breadth::Likely, solver, deadline)
    }

    /// Tries each obligation with nothing inferred, and sets aside those that inference may help.
    fn prove_directly<'c>(
        &self,
        constraints: &'c Constraints,
        limit: Limit,
        solver: &mut dyn Solver,
    ) -> Result<(Proof<'c>, Vec<Failure<'c>>), Error> {
        let (mut proof, mut open) =
            (Proof { solution: Solution::default(), failures: Vec::new() }, Vec::new());
        // What holds while a guard is taken to be false may not hold once it is found true.
        let is_guard = |id: &UnknownId| constraints.unknown(*id).kind == UnknownKind::Guard;
        for obligation in &constraints.obligations {
            if self.follows_from_the_ends(constraints, obligation, solver, limit)? {
                continue;
            }
            let unknowns = unknowns_of(constraints, obligation);
            if unknowns.is_empty() {
                proof.failures.extend(self.attempt(
                    constraints,
                    obligation,
                    &proof.solution,
                    solver,
                    limit,
                )?);
            } else if unknowns.iter().any(is_guard)
                || !self.holds_without_inference(constraints, obligation, solver, limit)?
            {
                open.push(Failure {
                    obligation,
                    goals: (0..obligation.goals.len()).collect(),
                    undecided: None,
                    is_partial: false,
                    hint: Vec::new(),
                });
            }
        }
        Ok((proof, open))
    }

    fn prove_by_inference<'c>(
        &self,
        mut proof: Proof<'c>,
        open: Vec<&'c Obligation>,
        constraints: &'c Constraints,
        breadth: Breadth,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<Proof<'c>, Error> {
        let limit = limit(breadth, deadline);
        let wanted =
            open.iter().flat_map(|obligation| unknowns_of(constraints, obligation)).collect();
        if open.is_empty() {
            return Ok(proof);
        }
        let entries = constraints
            .entries
            .iter()
            .flat_map(|entry| entry.postconditions.iter().chain(&entry.preconditions));
        let others = open.iter().filter(|obligation| {
            !matches!(obligation.reason, catalyst_typecheck::Reason::Postcondition(_))
        });
        let goals =
            entries.cloned().chain(others.flat_map(|obligation| obligation.templates())).collect();
        let problem =
            Problem { theory: &self.theory, constraints, wanted, goals, breadth, deadline };
        proof.solution = catalyst_infer::solve(self.rules()?, &problem, solver)?;
        for obligation in open {
            proof.failures.extend(self.attempt(
                constraints,
                obligation,
                &proof.solution,
                solver,
                limit,
            )?);
        }
        Ok(proof)
    }

    pub(super) fn rules(&self) -> Result<&Rules, Error> {
        let users = self.options.rules.as_ref().map(|(_, text)| (&**text, self.options.timeout));
        let rules = self.rules.get_or_init(|| Rules::load(users));
        rules.as_ref().map_err(|error| Error::Rules(error.clone()))
    }

    /// Whether no arguments meet the preconditions.
    pub(super) fn is_vacuous(
        &self,
        entry: &Entry,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<bool, Error> {
        if entry.preconditions.is_empty() {
            return Ok(false);
        }
        let limit = Limit { deadline, work: Some(VACUITY_WORK), is_rough: true };
        let mut query =
            Query::new(&self.theory, solver, entry.preconditions.clone(), Effort::Full, limit);
        let never = query.goal(&Term::bool(false));
        Ok(query.check(&[never])? == Outcome::Proved)
    }

    /// Whether the preconditions and the latest facts are enough.
    fn follows_from_the_ends(
        &self,
        constraints: &Constraints,
        obligation: &Obligation,
        solver: &mut dyn Solver,
        limit: Limit,
    ) -> Result<bool, Error> {
        let mut facts = constraints.facts_at(obligation.context);
        if facts.len() <= 4 * END_FACTS || !obligation.unknowns.is_empty() {
            return Ok(false);
        }
        facts.drain(END_FACTS..facts.len() - END_FACTS);
        let known = facts.iter().filter(|fact| fact.unknowns.is_empty());
        let known = known.map(|fact| fact.formula.clone()).collect();
        let limit = limit.with_work(GLANCE_WORK);
        let mut query = Query::new(&self.theory, solver, known, Effort::Quick, limit);
        let goals: Vec<GoalId> =
            obligation.goals.iter().map(|it| query.goal(&it.formula)).collect();
        Ok(query.check(&goals)? == Outcome::Proved)
    }

    fn holds_without_inference(
        &self,
        constraints: &Constraints,
        obligation: &Obligation,
        solver: &mut dyn Solver,
        limit: Limit,
    ) -> Result<bool, Error> {
        let (mut query, goals) =
            self.query(constraints, obligation, &Solution::default(), solver, Effort::Quick, limit);
        Ok(query.check(&goals)? == Outcome::Proved)
    }

    fn attempt<'c>(
        &self,
        constraints: &Constraints,
        obligation: &'c Obligation,
        solution: &Solution,
        solver: &mut dyn Solver,
        limit: Limit,
    ) -> Result<Option<Failure<'c>>, Error> {
        let (mut query, goals) =
            self.query(constraints, obligation, solution, solver, Effort::Full, limit);
        let mut failure = Failure {
            obligation,
            goals: Vec::new(),
            undecided: None,
            is_partial: false,
            hint: Vec::new(),
        };
        let mut open = goals.clone();
        while !open.is_empty() {
            let failed = match query.check(&open)? {
                Outcome::Proved => break,
                Outcome::Failed(failed) => failed,
                Outcome::Undecided(why) => {
                    failure.is_partial = true;
                    failure.undecided = Some(why).filter(|_| failure.goals.is_empty());
                    if failure.undecided.is_none() {
                        break;
                    }
                    open.clone()
                }
            };
            if let Some(entry) =
                obligation.entry.filter(|_| failure.goals.is_empty() && failure.undecided.is_none())
            {
                failure.hint = query.samples(&constraints.entries[entry].params)?;
            }
            failure
                .goals
                .extend((0..goals.len()).filter(|position| failed.contains(&goals[*position])));
            open.retain(|goal| !failed.contains(goal));
        }
        failure.goals.sort_unstable();
        Ok(Some(failure).filter(|failure| !failure.goals.is_empty()))
    }

    pub(super) fn query<'q>(
        &'q self,
        constraints: &Constraints,
        obligation: &Obligation,
        solution: &Solution,
        solver: &'q mut dyn Solver,
        effort: Effort,
        limit: Limit,
    ) -> (Query<'q>, Vec<GoalId>) {
        let facts = solution.facts(constraints, obligation.context);
        let mut query = Query::new(&self.theory, solver, facts, effort, limit);
        let goals = goals_of(constraints, obligation, solution)
            .iter()
            .map(|goal| query.goal(goal))
            .collect();
        (query, goals)
    }
}

fn limit(breadth: Breadth, deadline: Option<Instant>) -> Limit {
    Limit { deadline, work: (breadth == Breadth::Likely).then_some(FIRST_WORK), ..Limit::NONE }
}

pub(super) fn goals_of(
    constraints: &Constraints,
    obligation: &Obligation,
    solution: &Solution,
) -> Vec<Term> {
    let formulas = obligation.goals.iter().map(|goal| &goal.formula);
    formulas
        .map(|goal| {
            if obligation.unknowns.is_empty() {
                goal.clone()
            } else {
                solution.fill(constraints, goal)
            }
        })
        .collect()
}

fn unknowns_of(constraints: &Constraints, obligation: &Obligation) -> Vec<UnknownId> {
    let goals: Vec<Term> = obligation.goals.iter().map(|goal| goal.formula.clone()).collect();
    [unknowns_bearing_on(constraints, obligation.context, &goals), obligation.unknowns.clone()]
        .concat()
}
