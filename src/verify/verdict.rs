//! From a definition's proof, or the lack of one, to its status and messages.

use std::time::Instant;

use catalyst_eval::{Breach, Counterexample, Hint};
use catalyst_frontend::core::VarId;
use catalyst_infer::Error;
use catalyst_smt::{Solver, SolverError};
use catalyst_specs::logic::{Spec, Trust};
use catalyst_syntax::Diagnostic;
use catalyst_typecheck::{Constraints, Obligation, Reason, Subject, UnknownId};
use catalyst_vcgen::Sample;

use super::attempts::Findings;
use super::prove::{Failure, Proof};
use super::{Report, Task, Verifier};
use crate::outcome::{self, Definition, Status};

/// More errors than this in one definition are left for the next run.
const MOST_MESSAGES: usize = 4;

impl<'a> Verifier<'a> {
    pub(super) fn check(
        &self,
        task: &Task<'a>,
        solver: &mut dyn Solver,
        deadline: Option<Instant>,
    ) -> Result<Report, Error> {
        if let Some(report) = self.refuse_rewritten(task) {
            return Ok(report);
        }
        // Every copy of a functor's body is checked, and is reported only if it fails where the
        // functor itself does not, as a spec that compares values does at `float`.
        let original = self.index.original(task.definition.subject);
        if let (Some(original), Subject::Named(copy)) = (original, task.definition.subject)
            && self.index.shares_faults_with(copy, original)
            && !self.is_safe(original, solver)?
        {
            return Ok(Report::default());
        }
        let constraints = self.constraints(self.index.constraints(&task.definition), solver)?;
        let deadline = Instant::now().checked_add(self.options.timeout).max(deadline);
        let findings = self.findings(&task.definition, &constraints, solver, deadline)?;
        if let Subject::Named(var) = task.definition.subject {
            self.note_safety(var, findings.proof.failures.is_empty());
        }
        if original.is_some() && findings.proof.failures.is_empty() {
            return Ok(Report::default());
        }
        let proof = &findings.proof;
        let mut report = Report {
            emitted: self.emit(task, &constraints, &proof.solution, solver, deadline)?,
            ..Report::default()
        };
        for subject in self.subjects(task, &constraints, &proof.failures) {
            let mut definition = Definition {
                name: self.name_of(subject),
                span: self.index.span_of(subject),
                status: Status::Verified,
                counterexample: None,
            };
            if !self.is_selected(&definition.name) && !self.is_selected(&task.name) {
                continue;
            }
            let failures = findings.failures_of(subject);
            if failures.is_empty() {
                fail_with_helpers(subject, &mut definition, &constraints, &findings);
                if definition.status == Status::Verified
                    && rests_on_unmet_spec(subject, &constraints, &proof.failures)
                {
                    definition.status = Status::Unproved;
                }
                if definition.status == Status::Verified {
                    self.judge_assumptions(subject, &mut definition, &mut report);
                }
                if proof.failures.is_empty() {
                    report.diagnostics.extend(self.confirm(subject, &mut definition));
                }
            } else {
                let found = findings.counterexamples.get(&subject).cloned();
                report.diagnostics.extend(self.messages(
                    task,
                    &constraints,
                    proof,
                    &failures,
                    found.as_ref(),
                ));
                definition.status = status_without_counterexample(&failures);
                found.into_iter().for_each(|found| refute(&mut definition, found));
            }
            report.definitions.push(definition);
        }
        for entry in &constraints.entries {
            if let (Subject::Named(var), Some(spec)) = (entry.subject, entry.spec)
                && self.is_vacuous(entry, solver, deadline)?
            {
                let message = format!(
                    "`{}` can never be called: no arguments meet its precondition",
                    self.name_of(entry.subject)
                );
                let warning =
                    Diagnostic::warning("vacuous", self.specs.of(var)[spec].span, message);
                report.diagnostics.push(
                    warning.with_note(
                        "so any result meets its spec; weaken or correct the precondition",
                    ),
                );
            }
        }
        Ok(report)
    }

    /// Nothing can be proved of a file whose text is not what the compiler gets.
    fn refuse_rewritten(&self, task: &Task<'a>) -> Option<Report> {
        let rewriter = self.index.rewriter_of(task.span.file)?;
        let mut subjects = self.subjects(task, &Constraints::default(), &[]);
        if subjects.is_empty() {
            subjects.push(task.definition.subject);
        }
        let mut report = Report::default();
        for subject in subjects {
            let (name, span) = (self.name_of(subject), self.index.span_of(subject));
            let mut definition =
                Definition { name, span, status: Status::Unsupported, counterexample: None };
            if self.assumption_of(subject).is_some() {
                definition.status = Status::Assumed;
            } else {
                let name = &definition.name;
                let message = format!("`{name}` cannot be checked: {rewriter} rewrites its file");
                let advice = "move it to a module that is not preprocessed, or write `assume` before its spec to trust it";
                report
                    .diagnostics
                    .push(Diagnostic::error("unsupported", span, message).with_note(advice));
            }
            report.definitions.push(definition);
        }
        Some(report)
    }

    /// A solver that cannot be used proves nothing.
    pub(super) fn failed(&self, task: &Task, error: &Error) -> Report {
        let code = match error {
            Error::Solver(SolverError::Disagreement { .. }) => "cross-check",
            Error::Solver(_) => "solver",
            Error::Rules(_) | Error::UsersRules(_) => "rules",
        };
        let definition = Definition {
            name: task.name.clone(),
            span: task.span,
            status: Status::Unproved,
            counterexample: None,
        };
        let message = format!("cannot check `{}`: {error}", task.name);
        let diagnostic = match (error, &self.options.rules) {
            (Error::UsersRules(fault), Some((file, _))) => {
                Diagnostic { code, message, ..crate::commands::rules::diagnostic(fault, &[*file]) }
            }
            _ => Diagnostic::error(code, task.span, message),
        };
        Report { definitions: vec![definition], diagnostics: vec![diagnostic], ..Report::default() }
    }

    /// Whether the variable gets a status even if it has no obligation of its own.
    pub(super) fn is_listed(&self, var: VarId) -> bool {
        self.options.safety || self.index.is_specified(var)
    }

    /// Each definition that has a spec or an obligation. With `--safety`, all of them.
    fn subjects(
        &self,
        task: &Task<'a>,
        constraints: &Constraints,
        failures: &[Failure],
    ) -> Vec<Subject> {
        let own = self
            .index
            .reaches(&task.definition)
            .into_iter()
            .filter(|var| self.index.is_specified(*var));
        let callers = failures.iter().flat_map(|it| constraints.callers_of(it.obligation));
        let own = self
            .index
            .variables(&task.definition)
            .into_iter()
            .chain(callers.copied())
            .filter(|var| self.is_listed(*var))
            .chain(own)
            .map(Subject::Named);
        let mut subjects: Vec<Subject> = own
            .chain(constraints.obligations.iter().map(|obligation| obligation.subject))
            .collect();
        subjects.sort_by_key(|subject| (self.index.span_of(*subject), *subject));
        subjects.dedup();
        subjects
    }

    fn assumption_of(&self, subject: Subject) -> Option<(VarId, &'a Spec)> {
        let Subject::Named(var) = subject else { return None };
        let mut specs = self.specs.of(var).iter().filter(|spec| spec.trust != Trust::Safety);
        let spec = specs.find(|spec| self.index.is_assumed(var, spec))?;
        self.index.is_specified(var).then_some((var, spec))
    }

    /// An assumed spec is not proved, but it is tried on small inputs.
    fn judge_assumptions(
        &self,
        subject: Subject,
        definition: &mut Definition,
        report: &mut Report,
    ) {
        let Some((var, spec)) = self.assumption_of(subject) else { return };
        definition.status = Status::Assumed;
        let Some(found) = catalyst_eval::check_assumption(self.program, self.specs, var) else {
            return;
        };
        let span = match found.breach {
            Breach::Postcondition { conjunct } => conjunct,
            _ => spec.span,
        };
        let message = format!("the assumption about `{}` is false", definition.name);
        let mut diagnostic = Diagnostic::error("false-assumption", span, message)
            .with_label(span, "this part fails");
        diagnostic.notes.extend(found.notes.iter().cloned());
        report.diagnostics.push(
            diagnostic.with_note(
                "correct the code or the assumption: proofs that rest on it mean nothing",
            ),
        );
        refute(definition, found);
    }

    /// A function whose callers are all known is run through the caller at hand.
    pub(super) fn counterexample(
        &self,
        subject: Subject,
        failures: &[&Failure],
        constraints: &Constraints,
        is_brief: bool,
        deadline: Option<Instant>,
    ) -> Option<Counterexample> {
        let (Subject::Named(var), true) = (subject, self.may_search) else { return None };
        if self.specs.doubted.contains(&var) {
            return None;
        }
        let entry_of = |failure: &Failure| {
            failure.obligation.entry.map(|entry| constraints.entries[entry].subject)
        };
        let target = match entry_of(failures[0]) {
            _ if !self.index.is_hidden(var) => var,
            Some(Subject::Named(caller)) => caller,
            _ => return None,
        };
        let hinted = failures.iter().filter(|failure| {
            entry_of(failure) == Some(Subject::Named(target)) && !failure.hint.is_empty()
        });
        let hints: Vec<Vec<Hint>> =
            hinted.take(8).map(|failure| failure.hint.iter().map(hint).collect()).collect();
        // A proof that used up its time still leaves some for a search, which is bounded anyway.
        let deadline =
            deadline.map(|deadline| deadline.max(Instant::now() + self.options.timeout / 8));
        let options = catalyst_eval::Options {
            safety: self.options.safety,
            overflow: self.options.overflow,
            deadline,
            is_brief,
        };
        let found =
            catalyst_eval::find_counterexample(self.program, self.specs, target, options, &hints)?;
        (target == var || failures.iter().any(|failure| is_shown_by(failure, &found).is_some()))
            .then_some(found)
    }

    fn messages(
        &self,
        task: &Task,
        constraints: &Constraints,
        proof: &Proof,
        failures: &[&Failure],
        found: Option<&Counterexample>,
    ) -> Vec<Diagnostic> {
        if let Some(found) = found {
            let shown =
                failures.iter().find_map(|failure| Some((*failure, is_shown_by(failure, found)?)));
            let (failure, goal) = shown.unwrap_or((failures[0], failures[0].goals[0]));
            let mut diagnostic = self.headline(failure.obligation, goal, true);
            diagnostic.notes.splice(0..0, found.notes.iter().cloned());
            return vec![diagnostic];
        }
        let is_unsupported =
            |failure: &&Failure| matches!(failure.obligation.reason, Reason::Unsupported { .. });
        let unsupported: Vec<&Failure> = failures.iter().copied().filter(is_unsupported).collect();
        let mut distinct: Vec<&Failure> = Vec::new();
        for failure in if unsupported.is_empty() { failures } else { &unsupported } {
            if !distinct.iter().any(|known| {
                (known.obligation.span, &known.obligation.reason)
                    == (failure.obligation.span, &failure.obligation.reason)
            }) {
                distinct.push(failure);
            }
        }
        distinct
            .iter()
            .take(MOST_MESSAGES)
            .map(|failure| self.explain(task, constraints, &proof.solution, failure))
            .collect()
    }
}

/// A definition fails if its call makes a hidden function fail. The message is that function's.
fn fail_with_helpers(
    subject: Subject,
    definition: &mut Definition,
    constraints: &Constraints,
    findings: &Findings,
) {
    let Subject::Named(var) = subject else { return };
    let is_through = |failure: &&Failure| constraints.callers_of(failure.obligation).contains(&var);
    let failures: Vec<&Failure> = findings.proof.failures.iter().filter(is_through).collect();
    if failures.is_empty() {
        return;
    }
    definition.status = status_without_counterexample(&failures);
    for (helper, found) in &findings.counterexamples {
        let mut shown = findings.failures_of(*helper);
        shown.retain(|failure| is_shown_by(failure, found).is_some());
        if !shown.is_empty() && shown.iter().all(is_through) {
            return refute(definition, found.clone());
        }
    }
}

/// Whether the subject is in a callback of a call that was not shown to meet any of its callee's
/// specs. Its obligations assumed one of them, and so may have held for no argument at all.
fn rests_on_unmet_spec(subject: Subject, constraints: &Constraints, failures: &[Failure]) -> bool {
    let guards: Vec<_> = failures.iter().flat_map(|it| &it.obligation.unknowns).collect();
    let assumes_one = |obligation: &Obligation| {
        let facts = constraints.facts_at(obligation.context).into_iter();
        let mut assumed = facts.filter_map(|fact| UnknownId::recognise(&fact.formula));
        assumed.any(|(guard, _)| guards.contains(&&guard))
    };
    !guards.is_empty()
        && constraints.obligations.iter().any(|it| it.subject == subject && assumes_one(it))
}

fn status_without_counterexample(failures: &[&Failure]) -> Status {
    let is_unsupported =
        |failure: &&Failure| matches!(failure.obligation.reason, Reason::Unsupported { .. });
    if failures.iter().any(is_unsupported) { Status::Unsupported } else { Status::Unproved }
}

fn refute(definition: &mut Definition, found: Counterexample) {
    definition.status = Status::Refuted;
    definition.counterexample =
        Some(outcome::Counterexample { call: found.call, result: found.result });
}

/// The failed goal that the run broke, if it is one of this failure's.
pub(super) fn is_shown_by(failure: &Failure, found: &Counterexample) -> Option<usize> {
    let (obligation, mut goals) = (failure.obligation, failure.goals.iter().copied());
    let overlaps = |span: catalyst_syntax::Span| {
        span.contains(obligation.span) || obligation.span.contains(span)
    };
    match (found.breach, &obligation.reason) {
        (Breach::Postcondition { conjunct }, _) => {
            goals.find(|goal| obligation.goals[*goal].span == Some(conjunct))
        }
        (Breach::Precondition { call, conjunct, .. }, _) => goals.find(|goal| {
            obligation.goals[*goal].span.is_none_or(|own| own == conjunct) && overlaps(call)
        }),
        (Breach::Assertion(span), Reason::Assertion)
        | (Breach::MatchFailure(span), Reason::MatchFailure { .. })
        | (Breach::DivisionByZero(span), Reason::DivisionByZero)
        | (Breach::OutOfBounds(span), Reason::Partial { .. })
        | (Breach::Overflow(span), Reason::Overflow) => goals.next().filter(|_| overlaps(span)),
        _ => None,
    }
}

fn hint(sample: &Sample) -> Hint {
    match sample {
        Sample::Any => Hint::Any,
        Sample::Int(value) => Hint::Int(*value),
        Sample::Bool(value) => Hint::Bool(*value),
        Sample::Element(rank) => Hint::Element(*rank),
        Sample::Tuple(parts) => Hint::Tuple(parts.iter().map(hint).collect()),
        Sample::Construct(id, fields) => Hint::Construct(*id, fields.iter().map(hint).collect()),
        Sample::Length(length) => Hint::Length(*length),
    }
}
