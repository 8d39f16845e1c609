//! The order in which proofs and counterexamples are tried: the cheap and likely ones first.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::PoisonError;
use std::thread;
use std::time::Instant;

use catalyst_eval::Counterexample;
use catalyst_frontend::core::VarId;
use catalyst_infer::{Breadth, Error};
use catalyst_smt::Solver;
use catalyst_typecheck::{Constraints, Reason, Subject};

use super::Verifier;
use super::prove::{Failure, Proof};
use super::verdict::is_shown_by;

pub(super) struct Findings<'c> {
    pub proof: Proof<'c>,
    pub counterexamples: BTreeMap<Subject, Counterexample>,
}

impl<'c> Findings<'c> {
    /// A check that was given up on proves nothing of any definition in it.
    pub fn failures_of(&self, subject: Subject) -> Vec<&Failure<'c>> {
        let counts = |failure: &&Failure| {
            failure.obligation.subject == subject || failure.obligation.reason == Reason::TooLarge
        };
        self.proof.failures.iter().filter(counts).collect()
    }

    /// The failures that more work may yet turn into proofs.
    fn open(&self) -> impl Iterator<Item = &Failure<'c>> {
        self.proof
            .failures
            .iter()
            .filter(|failure| !self.counterexamples.contains_key(&failure.obligation.subject))
    }
}

impl<'a> Verifier<'a> {
    /// The task's constraints, less the obligations of callees that are safe for any argument.
    pub(super) fn constraints(
        &self,
        mut constraints: Constraints,
        solver: &mut dyn Solver,
    ) -> Result<Constraints, Error> {
        for obligation in std::mem::take(&mut constraints.obligations) {
            match obligation.through {
                Some(through) if through.is_covered && self.is_safe(through.callee, solver)? => {}
                _ => constraints.obligations.push(obligation),
            }
        }
        Ok(constraints)
    }

    /// It has a timeout of its own, so that the answer does not depend on which caller asks first.
    pub(super) fn is_safe(&self, callee: VarId, solver: &mut dyn Solver) -> Result<bool, Error> {
        let known = self.safe.lock().unwrap_or_else(PoisonError::into_inner).get(&callee).copied();
        if let Some(is_safe) = known {
            return Ok(is_safe);
        }
        // A function's safety cannot excuse an obligation on which that safety rests.
        let key = (thread::current().id(), callee);
        let asked = || self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        if !asked().insert(key) {
            return Ok(false);
        }
        let is_safe = self.has_no_failure(callee, solver);
        asked().remove(&key);
        is_safe.inspect(|is_safe| self.note_safety(callee, *is_safe))
    }

    fn has_no_failure(&self, var: VarId, solver: &mut dyn Solver) -> Result<bool, Error> {
        let task = self.index.task_of(var);
        let constraints = self.constraints(self.index.constraints(&task), solver)?;
        let deadline = Instant::now().checked_add(self.options.timeout);
        let findings = self.first_findings(&constraints, solver, deadline)?;
        // One failure that no further proof can remove settles it.
        let is_final = |failure: &Failure| {
            findings.counterexamples.contains_key(&failure.obligation.subject)
                || !failure.may_yield(&constraints)
                    && !self.rests_on_transparent_spec(&task, &constraints, failure)
        };
        if findings.proof.failures.iter().any(is_final) {
            return Ok(false);
        }
        let findings = self.prove_harder(findings, &task, &constraints, solver, deadline)?;
        Ok(findings.proof.failures.is_empty())
    }

    pub(super) fn note_safety(&self, var: VarId, is_safe: bool) {
        self.safe.lock().unwrap_or_else(PoisonError::into_inner).insert(var, is_safe);
    }

    pub(super) fn findings<'c>(
        &self,
        task: &catalyst_typecheck::Task<'a>,
        constraints: &'c Constraints,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<Findings<'c>, Error> {
        let mut findings = self.first_findings(constraints, solver, deadline)?;
        // A full search is wasted on a true spec, so it waits for the proofs that may yet work,
        // unless they look like taking all the time.
        let is_hopeful = findings.open().all(|failure| failure.undecided.is_none())
            && (findings.open().any(|failure| failure.may_yield(constraints))
                || self.may_go_deeper(task, constraints, &findings));
        self.refute_open(&mut findings, constraints, is_hopeful, deadline);
        let mut findings = self.prove_harder(findings, task, constraints, solver, deadline)?;
        if is_hopeful {
            self.refute_open(&mut findings, constraints, false, deadline);
        }
        Ok(findings)
    }

    /// Tries the open failures with every candidate, and then with the code behind callees' specs.
    fn prove_harder<'c>(
        &self,
        mut findings: Findings<'c>,
        task: &catalyst_typecheck::Task<'a>,
        constraints: &'c Constraints,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<Findings<'c>, Error> {
        if findings.open().any(|failure| failure.may_yield(constraints)) {
            findings.proof = self.prove(constraints, Breadth::All, solver, deadline)?;
        }
        if self.may_go_deeper(task, constraints, &findings) {
            let deeper = self.constraints(self.index.constraints_through_specs(task), solver)?;
            for breadth in [Breadth::Likely, Breadth::All] {
                if findings.open().next().is_none() {
                    break;
                }
                let proof = self.prove(&deeper, breadth, solver, deadline)?;
                // The two proofs may settle a guard differently, and a callback's obligations hold
                // trivially where its guard is false. So one cannot excuse what fails in the other.
                if !subjects(proof.failures.iter())
                    .is_subset(&subjects(findings.proof.failures.iter()))
                {
                    continue;
                }
                let second = Findings { proof, counterexamples: BTreeMap::new() };
                findings
                    .proof
                    .failures
                    .retain(|failure| !second.failures_of(failure.obligation.subject).is_empty());
            }
        }
        Ok(findings)
    }

    fn may_go_deeper(
        &self,
        task: &catalyst_typecheck::Task<'a>,
        constraints: &Constraints,
        findings: &Findings,
    ) -> bool {
        findings.open().any(|failure| self.rests_on_transparent_spec(task, constraints, failure))
    }

    /// Whether the failure rests on the spec of a callee whose code may say more.
    fn rests_on_transparent_spec(
        &self,
        task: &catalyst_typecheck::Task<'a>,
        constraints: &Constraints,
        failure: &Failure,
    ) -> bool {
        let own = self.index.strengthened(task);
        let facts = constraints.facts_at(failure.obligation.context).into_iter();
        facts
            .flat_map(|fact| &fact.callees)
            .any(|callee| own.contains(callee) || self.index.is_transparent(*callee, task.unit))
    }

    fn refute_open(
        &self,
        findings: &mut Findings,
        constraints: &Constraints,
        is_brief: bool,
        deadline: Option<Instant>,
    ) {
        for subject in subjects(findings.open()) {
            let failures = findings.failures_of(subject);
            let found = self.counterexample(subject, &failures, constraints, is_brief, deadline);
            findings.counterexamples.extend(found.map(|found| (subject, found)));
        }
    }

    /// A few small runs come before inference, which is slow on a false spec. They count only if
    /// they leave no doubt about the obligation at fault.
    fn first_findings<'c>(
        &self,
        constraints: &'c Constraints,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<Findings<'c>, Error> {
        let (mut proof, mut open) = self.glance(constraints, solver, deadline)?;
        let mut counterexamples = BTreeMap::new();
        for subject in subjects(open.iter()) {
            let is_own = |failure: &Failure| failure.obligation.subject == subject;
            let own: Vec<&Failure> =
                proof.failures.iter().chain(&open).filter(|failure| is_own(failure)).collect();
            let Some(found) = self.counterexample(subject, &own, constraints, true, deadline)
            else {
                continue;
            };
            let is_shown = |failure: &Failure| is_shown_by(failure, &found).is_some();
            let shown: Vec<_> = own.iter().filter(|failure| is_shown(failure)).collect();
            let [shown] = shown[..] else { continue };
            // The failures that are dropped must not be all that counts against a listed caller.
            let failing = constraints.callers_of(shown.obligation);
            let mut callers = own.iter().flat_map(|it| constraints.callers_of(it.obligation));
            if callers.all(|caller| failing.contains(caller) || !self.is_listed(*caller)) {
                proof
                    .failures
                    .extend(open.extract_if(.., |failure| is_own(failure)).filter(is_shown));
                counterexamples.insert(subject, found);
            }
        }
        let proof = self.prove_the_rest(proof, open, constraints, solver, deadline)?;
        Ok(Findings { proof, counterexamples })
    }
}

fn subjects<'f, 'c: 'f>(failures: impl Iterator<Item = &'f Failure<'c>>) -> BTreeSet<Subject> {
    failures.map(|failure| failure.obligation.subject).collect()
}
