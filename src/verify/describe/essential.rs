//! From all the formulas that hold to the few that say as much.

use catalyst_smt::{Limit, Solver, SolverChoice};
use catalyst_specs::Printer;
use catalyst_specs::logic::{Comparison, Term, TermKind};
use catalyst_vcgen::{Effort, Outcome, Query, shorten};

use super::vocabulary::Topic;
use crate::verify::Verifier;

/// The steps that the solver may spend on showing that a conjunct is redundant.
const REDUNDANCY_WORK: u64 = 20_000;

impl Verifier<'_> {
    /// The conjuncts as a user would want to read them.
    pub(in crate::verify) fn essential(&self, conjuncts: &[Term]) -> Vec<Term> {
        let few = self.independent(conjuncts);
        self.independent(&[self.tightened(&few), few].concat()).iter().map(shorten).collect()
    }

    /// The equations and equivalences of which the conjuncts state one half and imply the other.
    pub(super) fn tightened(&self, conjuncts: &[Term]) -> Vec<Term> {
        let wholes: Vec<Term> = conjuncts.iter().filter_map(both_ways).collect();
        self.implied(conjuncts, &wholes)
    }

    /// The conjuncts without those that the others imply. Within a topic, equations stay
    /// before the rest, and short ones before long ones.
    pub(super) fn independent(&self, conjuncts: &[Term]) -> Vec<Term> {
        let printer = Printer::new(self.program, self.specs);
        let mut rest = conjuncts.to_vec();
        let length = |part: &Term| printer.term(part).replace(['<', '>', '='], "").len();
        rest.sort_by_cached_key(|part| (self.topic(part), !is_equation(part), length(part)));
        let mut kept = Vec::new();
        while !rest.is_empty() {
            kept.push(rest.remove(0));
            let topic = self.topic(&kept[kept.len() - 1]);
            let next = rest.partition_point(|part| self.topic(part) == topic);
            let implied = self.implied(&kept, &rest[..next]);
            rest.retain(|part| !implied.contains(part));
        }
        for position in (0..kept.len()).rev() {
            let conjunct = [kept.remove(position)];
            if self.implied(&kept, &conjunct).is_empty() {
                kept.splice(position..position, conjunct);
            }
        }
        kept
    }

    /// The goals that are easily seen to follow from the facts.
    pub(super) fn implied(&self, facts: &[Term], goals: &[Term]) -> Vec<Term> {
        let Ok(mut solver) = SolverChoice::Builtin.start() else { return Vec::new() };
        let about = |formulas: &[Term], topics: [Topic; 2]| -> Vec<Term> {
            formulas.iter().filter(|one| topics.contains(&self.topic(one))).cloned().collect()
        };
        let each = [Topic::Basic, Topic::Pairs, Topic::Bags].map(|topic| {
            let (facts, goals) = (about(facts, [Topic::Basic, topic]), about(goals, [topic; 2]));
            self.implied_with(&mut *solver, &facts, &goals)
        });
        each.concat()
    }

    fn implied_with(&self, solver: &mut dyn Solver, facts: &[Term], goals: &[Term]) -> Vec<Term> {
        let limit = Limit::NONE.with_work(REDUNDANCY_WORK);
        let mut query = Query::new(&self.theory, solver, facts.to_vec(), Effort::Full, limit);
        let mut open: Vec<_> = goals.iter().map(|goal| (query.goal(goal), goal)).collect();
        loop {
            match query.check(&open.iter().map(|(id, _)| *id).collect::<Vec<_>>()) {
                Ok(Outcome::Proved) => {
                    return open.iter().map(|(_, goal)| (*goal).clone()).collect();
                }
                Ok(Outcome::Failed(failed)) => open.retain(|(id, _)| !failed.contains(id)),
                _ if open.len() == 1 => return Vec::new(),
                _ => break,
            }
        }
        let open: Vec<Term> = open.into_iter().map(|(_, goal)| goal.clone()).collect();
        let halves = open.chunks(open.len().div_ceil(2));
        halves.flat_map(|half| self.implied_with(solver, facts, half)).collect()
    }
}

/// Adds the operands of a conjunction that are not there yet.
pub(in crate::verify) fn conjuncts(formula: &Term, found: &mut Vec<Term>) {
    match &*formula.kind {
        TermKind::And(parts) => parts.iter().for_each(|part| conjuncts(part, found)),
        _ if !found.contains(formula) => found.push(formula.clone()),
        _ => {}
    }
}

fn both_ways(formula: &Term) -> Option<Term> {
    match &*formula.kind {
        TermKind::CompareSets(Comparison::LessEqual, left, right) => {
            Some(left.compare(Comparison::Equal, right))
        }
        TermKind::Compare(Comparison::LessEqual, left, right) => Some(left.equals(right)),
        TermKind::Implies(left, right) if matches!(*left.kind, TermKind::Var(_)) => {
            Some(left.equals(right))
        }
        _ => None,
    }
}

fn is_equation(formula: &Term) -> bool {
    matches!(
        *formula.kind,
        TermKind::Compare(Comparison::Equal, ..) | TermKind::CompareSets(Comparison::Equal, ..)
    )
}
