//! The search for a solution, one component of the unknowns at a time.

use std::time::Instant;

use catalyst_frontend::core::Type;
use catalyst_smt::{Builtin, Limit, Solver, SolverError};
use catalyst_specs::logic::{Comparison, Predicate, Substitution, Term};
use catalyst_typecheck::{Clause, Constraints, Head, UnknownId, UnknownKind, is_users_type};
use catalyst_vcgen::{Effort, GoalId, Outcome, Query, Sample, Theory};

use crate::candidates::{self, Breadth, Stage};
use crate::hull::Hull;
use crate::proposals::Proposals;
use crate::solution::{actuals, is_closed};
use crate::vocabulary::Vocabulary;
use crate::{Rules, Solution, unknowns_bearing_on};

/// The work of one search is bounded by counts, so that verdicts do not vary between machines.
/// It is in the units of [`Query::cost`], and is about a second's work.
const MOST_COST: u64 = 6_000_000;
const LARGEST_COMPONENT: usize = 24;
const MOST_SPLITS: u32 = 8;
const WORK_PER_CHECK: u64 = 200_000;
/// More, since the search's checks of a clause build on one another and the last check starts afresh.
const WORK_PER_PROOF: u64 = 5 * WORK_PER_CHECK;

pub struct Problem<'a> {
    pub theory: &'a Theory<'a>,
    pub constraints: &'a Constraints,
    /// The unknowns that open obligations depend on.
    pub wanted: Vec<UnknownId>,
    /// The goals of those obligations, and the conditions in the specs around them.
    pub goals: Vec<Term>,
    pub breadth: Breadth,
    pub deadline: Option<Instant>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Solver(#[from] SolverError),
    #[error("{}", .0.message)]
    Rules(catalyst_rules::Error),
    /// Its places are in the user's rules.
    #[error("{}", .0.message)]
    UsersRules(catalyst_rules::Error),
}

pub fn solve(rules: &Rules, problem: &Problem, solver: &mut dyn Solver) -> Result<Solution, Error> {
    let constraints = problem.constraints;
    let assumed = |clause: &Clause| {
        constraints.facts_at(clause.context).iter().flat_map(|fact| fact.unknowns.clone()).collect()
    };
    let assumed: Vec<Vec<UnknownId>> = constraints.clauses.iter().map(assumed).collect();
    let defines: Vec<(u32, u32)> =
        (0..).zip(&constraints.clauses).map(|(id, clause)| (id, clause.unknown.0)).collect();
    let bearing = |clause: &Clause| {
        let (Head::Holds(terms) | Head::Requires(terms)) = &clause.head;
        unknowns_bearing_on(constraints, clause.context, terms)
    };
    let assumes: Vec<(u32, u32)> = (0..)
        .zip(&constraints.clauses)
        .flat_map(|(id, clause)| bearing(clause).into_iter().map(move |unknown| (id, unknown.0)))
        .collect();
    let wanted: Vec<u32> = problem.wanted.iter().map(|unknown| unknown.0).collect();
    let components = rules.components(&defines, &assumes, &wanted).map_err(Error::Rules)?;

    let (vocabulary, proposals) = sources(rules, problem, &components.concat())?;
    // Other solvers cannot be told to be rough with products, and can spend minutes on a model.
    let mut rough = vocabulary.has_products.then(Builtin::alone);
    let mut search = Search {
        rules,
        problem,
        solver: match &mut rough {
            Some(rough) => rough,
            None => solver,
        },
        vocabulary,
        proposed: proposals.formulas,
        assumed,
        solution: Solution::default(),
        cost: 0,
        splits: 0,
    };
    search.solution.ignored = proposals.ignored;
    for component in components {
        let unknowns: Vec<UnknownId> = component.into_iter().map(UnknownId).collect();
        if unknowns.len() <= LARGEST_COMPONENT {
            search.solve_component(&unknowns)?;
        }
        if search.is_spent() {
            unknowns.iter().for_each(|unknown| search.solution.forget(*unknown));
            break;
        }
    }
    let Search { solution, vocabulary, .. } = search;
    let is_valid = is_valid(&solution, problem, &vocabulary, solver)?;
    Ok(if is_valid { solution } else { Solution::default() })
}

/// The formulas that a search for the wanted unknowns would start from.
pub fn candidates(rules: &Rules, problem: &Problem) -> Result<Vec<Term>, Error> {
    let wanted: Vec<u32> = problem.wanted.iter().map(|unknown| unknown.0).collect();
    let (vocabulary, proposals) = sources(rules, problem, &wanted)?;
    let unknowns = problem.wanted.iter().map(|id| problem.constraints.unknown(*id));
    let own =
        unknowns.flat_map(|one| candidates::formulas(one, &vocabulary, Stage::Everything, &[]));
    Ok(own.chain(proposals.formulas.into_iter().map(|(_, formula)| formula)).collect())
}

fn sources<'a>(
    rules: &Rules,
    problem: &Problem<'a>,
    unknowns: &[u32],
) -> Result<(Vocabulary<'a>, Proposals), Error> {
    let proposed = rules.proposer.as_ref().map(|proposer| proposer.propose(problem, unknowns));
    let proposals = proposed.transpose().map_err(Error::UsersRules)?.unwrap_or_default();
    let required = problem.constraints.clauses.iter().flat_map(|clause| match &clause.head {
        Head::Requires(goals) => &goals[..],
        Head::Holds(_) => &[],
    });
    let predicates =
        problem.theory.specs().predicates.iter().filter(|_| problem.breadth == Breadth::All);
    let predicates = predicates
        .filter(|predicate| is_about(predicate, problem.constraints))
        .map(|predicate| &predicate.body);
    let mut templates: Vec<Term> =
        problem.goals.iter().chain(required).chain(predicates).cloned().collect();
    // What a proposal mentions must be reached, but it is not a pattern for more candidates.
    let patterns = templates.len();
    templates.extend(proposals.formulas.iter().map(|(_, formula)| formula.clone()));
    let mut vocabulary =
        Vocabulary::new(rules, problem.theory, templates, problem.breadth).map_err(Error::Rules)?;
    vocabulary.templates.truncate(patterns);
    Ok((vocabulary, proposals))
}

/// Whether it is a user's predicate about a user's type that some unknown has a value of. It may
/// be the invariant of a structure that the goal never mentions.
fn is_about(predicate: &Predicate, constraints: &Constraints) -> bool {
    let is_held = |ty: &Type| match ty {
        Type::Con(id, _) if is_users_type(ty) => constraints
            .unknowns
            .iter()
            .flat_map(|unknown| &unknown.formals)
            .any(|formal| formal.term.ty.is(*id)),
        _ => false,
    };
    predicate.params.iter().any(|(_, ty)| is_held(ty))
}

struct Search<'s, 'a> {
    rules: &'s Rules,
    problem: &'s Problem<'a>,
    solver: &'s mut dyn Solver,
    vocabulary: Vocabulary<'a>,
    proposed: Vec<(UnknownId, Term)>,
    /// For each clause, the unknowns among its facts, once for each use.
    assumed: Vec<Vec<UnknownId>>,
    solution: Solution,
    cost: u64,
    splits: u32,
}

/// The candidates of one component, which the rules know by position.
#[derive(Default)]
struct Pool {
    candidates: Vec<(UnknownId, Candidate)>,
    hulls: Vec<Hull>,
}

enum Candidate {
    Formula(Term),
    /// A hull has one candidate for each time that it can be widened. The first survivor stands for
    /// its present equations.
    Hull(usize),
}

impl Pool {
    /// The candidate and, if it is a hull, the later ones that stand for the same hull.
    fn with_wider(&self, id: u32) -> impl Iterator<Item = u32> {
        let hull = |id: u32| match self.candidates.get(id as usize) {
            Some((_, Candidate::Hull(hull))) => Some(*hull),
            _ => None,
        };
        (id..).take_while(move |next| *next == id || hull(id).is_some() && hull(*next) == hull(id))
    }

    /// The unknown's survivors that are in force, with their conjuncts.
    fn in_force(&self, unknown: UnknownId, survivors: &[u32]) -> Vec<(u32, Vec<Term>)> {
        let mut last_hull = None;
        let own = survivors.iter().filter(|id| self.candidates[**id as usize].0 == unknown);
        let each = own.filter_map(|id| match &self.candidates[*id as usize].1 {
            Candidate::Formula(formula) => Some((*id, vec![formula.clone()])),
            Candidate::Hull(hull) if last_hull.replace(*hull) != Some(*hull) => {
                Some((*id, self.hulls[*hull].conjuncts()))
            }
            Candidate::Hull(_) => None,
        });
        each.collect()
    }
}

impl Search<'_, '_> {
    fn solve_component(&mut self, unknowns: &[UnknownId]) -> Result<(), Error> {
        let constraints = self.problem.constraints;
        let lower_bounds = self.pool(unknowns, Stage::LowerBounds);
        if lower_bounds.candidates.iter().any(|(_, candidate)| matches!(candidate, Candidate::Formula(formula) if formula.as_bool().is_none())) {
            self.drop_failures(unknowns, lower_bounds)?;
        }
        let mut pool = self.pool(unknowns, Stage::Everything);
        for id in unknowns.iter().filter(|id| constraints.unknown(**id).kind != UnknownKind::Guard)
        {
            for hull in candidates::hulls(constraints.unknown(*id), &self.vocabulary) {
                pool.candidates
                    .extend((0..hull.height()).map(|_| (*id, Candidate::Hull(pool.hulls.len()))));
                pool.hulls.push(hull);
            }
        }
        self.drop_failures(unknowns, pool)
    }

    fn pool(&self, unknowns: &[UnknownId], stage: Stage) -> Pool {
        let mut pool = Pool::default();
        for id in unknowns {
            let unknown = self.problem.constraints.unknown(*id);
            let formulas = match unknown.kind {
                UnknownKind::Guard => vec![Term::bool(true)],
                _ => candidates::formulas(
                    unknown,
                    &self.vocabulary,
                    stage,
                    self.solution.survivors(*id),
                ),
            };
            let proposed = self.proposed.iter().filter(|(own, formula)| {
                own == id && stage == Stage::Everything && is_closed(formula, unknown)
            });
            let formulas = formulas.into_iter().chain(proposed.map(|(_, formula)| formula.clone()));
            pool.candidates.extend(formulas.map(|formula| (*id, Candidate::Formula(formula))));
        }
        pool
    }

    fn drop_failures(&mut self, unknowns: &[UnknownId], mut pool: Pool) -> Result<(), Error> {
        let (all, rules) = (&self.problem.constraints.clauses, self.rules);
        let mut order: Vec<usize> =
            (0..all.len()).filter(|id| unknowns.contains(&all[*id].unknown)).collect();
        // What assumes little is cheap and settles early, so the rest is checked fewer times.
        order.sort_by_key(|id| {
            let uses = self.assumed[*id].iter().filter(|one| unknowns.contains(one)).count();
            (uses, all[*id].unknown)
        });
        let clauses: Vec<u32> = (0..order.len() as u32).collect();
        let pairs =
            clauses.iter().flat_map(|first| clauses.iter().map(move |second| (*first, *second)));
        let feeds: Vec<(u32, u32)> = pairs
            .filter(|(first, second)| {
                self.assumed[order[*second as usize]].contains(&all[order[*first as usize]].unknown)
            })
            .collect();
        let candidates: Vec<u32> = (0..pool.candidates.len() as u32).collect();
        let mut failure = None;
        let survivors = rules.survivors(&clauses, &candidates, &feeds, |clause, survivors| {
            self.assume(unknowns, &pool, survivors);
            self.refuted(&all[order[clause as usize]], &mut pool, survivors)
                .map_err(|error| failure.insert(error).to_string())
        });
        if let Some(error) = failure {
            return Err(error.into());
        }
        self.assume(unknowns, &pool, &survivors.map_err(Error::Rules)?);
        Ok(())
    }

    fn assume(&mut self, unknowns: &[UnknownId], pool: &Pool, survivors: &[u32]) {
        for id in unknowns {
            let mut conjuncts: Vec<Term> = pool
                .in_force(*id, survivors)
                .into_iter()
                .flat_map(|(_, conjuncts)| conjuncts)
                .collect();
            let is_dropped_guard = conjuncts.is_empty()
                && self.problem.constraints.unknown(*id).kind == UnknownKind::Guard;
            if is_dropped_guard
                || conjuncts.iter().any(|conjunct| conjunct.as_bool() == Some(false))
            {
                conjuncts = vec![Term::bool(false)];
            }
            self.solution.set(*id, conjuncts);
        }
    }

    fn is_spent(&self) -> bool {
        self.cost >= MOST_COST
            || self.problem.deadline.is_some_and(|deadline| Instant::now() > deadline)
    }

    fn limit(&self) -> Limit {
        // Exact non-linear reasoning is slow, above all on the equations of a hull of products.
        let is_rough = !self.vocabulary.is_broad || self.vocabulary.has_products;
        Limit { deadline: self.problem.deadline, work: Some(WORK_PER_CHECK), is_rough }
    }

    /// The survivors that the clause refutes, in order. One model refutes many at once.
    fn refuted(
        &mut self,
        clause: &Clause,
        pool: &mut Pool,
        survivors: &[u32],
    ) -> Result<Vec<u32>, SolverError> {
        if self.is_spent() {
            return Ok(survivors.to_vec());
        }
        let own = pool.in_force(clause.unknown, survivors);
        let mut dropped = self.refuted_among(clause, pool, &own)?;
        dropped.sort_unstable();
        Ok(dropped)
    }

    /// The candidates of a check that the solver gave up on are tried again in smaller groups, so
    /// that one that is too hard does not take the others with it.
    fn refuted_apart(
        &mut self,
        clause: &Clause,
        pool: &mut Pool,
        open: &[u32],
    ) -> Result<Vec<u32>, SolverError> {
        if open.len() == 1 || self.splits == MOST_SPLITS || self.is_spent() {
            return Ok(open.iter().flat_map(|id| pool.with_wider(*id)).collect());
        }
        self.splits += 1;
        let mut dropped = Vec::new();
        for group in open.chunks(open.len().div_ceil(4)) {
            let own = pool.in_force(clause.unknown, group);
            dropped.extend(self.refuted_among(clause, pool, &own)?);
        }
        Ok(dropped)
    }

    fn refuted_among(
        &mut self,
        clause: &Clause,
        pool: &mut Pool,
        own: &[(u32, Vec<Term>)],
    ) -> Result<Vec<u32>, SolverError> {
        let facts = facts(&self.solution, self.problem.constraints, &self.vocabulary, clause);
        let Some(facts) = facts.filter(|_| !own.is_empty()) else {
            return Ok(Vec::new());
        };
        let (limit, effort) = (self.limit(), effort(clause));

        let before = self.cost;
        let mut query = Query::new(self.problem.theory, self.solver, facts, effort, limit)
            .costing_at_most(MOST_COST.saturating_sub(before));
        let (actuals, required) = match &clause.head {
            Head::Holds(args) => {
                (actuals(self.problem.constraints.unknown(clause.unknown), args), &[][..])
            }
            Head::Requires(goals) => (Substitution::default(), &goals[..]),
        };
        let goal_for = |query: &mut Query, conjuncts: &[Term]| {
            query.goal(&Term::all(
                conjuncts
                    .iter()
                    .map(|conjunct| actuals.term(conjunct))
                    .chain(required.iter().cloned()),
            ))
        };
        let mut open: Vec<(u32, GoalId)> = Vec::new();
        for (id, conjuncts) in own {
            if let Candidate::Hull(hull) = pool.candidates[*id as usize].1 {
                // A model gives true values only to the terms that the query has met.
                let atoms: Vec<Term> = pool.hulls[hull]
                    .atoms
                    .iter()
                    .map(|atom| atom.compare(Comparison::LessEqual, atom))
                    .collect();
                goal_for(&mut query, &atoms);
            }
            open.push((*id, goal_for(&mut query, conjuncts)));
        }
        let mut dropped = Vec::new();
        while !open.is_empty() {
            let goals: Vec<GoalId> = open.iter().map(|(_, goal)| *goal).collect();
            let outcome = query.check(&goals)?;
            self.cost = before + query.cost();
            let failed = match outcome {
                Outcome::Proved => break,
                Outcome::Failed(failed) => failed,
                Outcome::Undecided(_) => {
                    let open: Vec<u32> = open.iter().map(|(id, _)| *id).collect();
                    dropped.extend(self.refuted_apart(clause, pool, &open)?);
                    return Ok(dropped);
                }
            };
            let mut widened = Vec::new();
            for (id, _) in open.extract_if(.., |(_, goal)| failed.contains(goal)) {
                dropped.push(id);
                let Candidate::Hull(hull) = pool.candidates[id as usize].1 else { continue };
                let atoms: Vec<Term> =
                    pool.hulls[hull].atoms.iter().map(|atom| actuals.term(atom)).collect();
                let point: Option<Vec<i128>> =
                    query.samples(&atoms)?.iter().map(Sample::as_int).collect();
                pool.hulls[hull].widen(point.as_deref());
                if matches!(pool.candidates.get(id as usize + 1), Some((_, Candidate::Hull(next))) if *next == hull)
                {
                    widened.push((id + 1, hull));
                }
            }
            open.extend(
                widened
                    .into_iter()
                    .map(|(id, hull)| (id, goal_for(&mut query, &pool.hulls[hull].conjuncts()))),
            );
        }
        Ok(dropped)
    }
}

/// Checks the solution again, as plain constraints.
fn is_valid(
    solution: &Solution,
    problem: &Problem,
    vocabulary: &Vocabulary,
    solver: &mut dyn Solver,
) -> Result<bool, SolverError> {
    let constraints = problem.constraints;
    if !solution.conjuncts.iter().all(|(id, conjuncts)| {
        conjuncts.iter().all(|conjunct| is_closed(conjunct, constraints.unknown(*id)))
    }) {
        return Ok(false);
    }
    let limit = Limit { deadline: problem.deadline, ..Limit::NONE }.with_work(WORK_PER_PROOF);
    for clause in &constraints.clauses {
        let goals = solution.goals(constraints, clause);
        let facts = facts(solution, constraints, vocabulary, clause);
        let Some(facts) = facts.filter(|_| !goals.is_empty()) else { continue };
        let mut query = Query::new(problem.theory, solver, facts, Effort::Full, limit)
            .costing_at_most(MOST_COST);
        let goals: Vec<GoalId> = goals.iter().map(|goal| query.goal(goal)).collect();
        if query.check(&goals)? != Outcome::Proved {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The clause's facts, or nothing if they are plainly contradictory.
fn facts(
    solution: &Solution,
    constraints: &Constraints,
    vocabulary: &Vocabulary,
    clause: &Clause,
) -> Option<Vec<Term>> {
    let facts = solution.facts(constraints, clause.context);
    let facts: Vec<Term> = facts.iter().map(|fact| vocabulary.pruned(fact)).collect();
    facts.iter().all(|fact| fact.as_bool() != Some(false)).then_some(facts)
}

/// Most candidates fail, so it does not pay to try hard at them. A guard's goals are a spec's.
fn effort(clause: &Clause) -> Effort {
    if matches!(clause.head, Head::Requires(_)) { Effort::Full } else { Effort::Quick }
}
