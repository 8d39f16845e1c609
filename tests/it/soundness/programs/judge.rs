//! Holds catalyst's verdicts against what the compiler's runs showed.

use std::collections::BTreeMap;
use std::fmt;

use super::checker::{self, Report};
use super::claims::{Claims, Side, Site};
use super::compiler::{self, Log};
use super::probes::Place;
use super::program::Program;
use crate::soundness::command::Search;

#[derive(Default)]
pub struct Tally {
    /// How often each outcome was seen.
    pub counts: BTreeMap<&'static str, usize>,
    /// What the compiler said of each program that it refused.
    pub refusals: Vec<String>,
}

impl Tally {
    pub fn add(&mut self, other: Tally) {
        for (outcome, count) in other.counts {
            *self.counts.entry(outcome).or_default() += count;
        }
        self.refusals.extend(other.refusals);
    }

    pub fn of(&self, outcome: &str) -> usize {
        self.counts.get(outcome).copied().unwrap_or(0)
    }
}

/// A program with a wrong verdict.
#[derive(Clone)]
pub struct Wrong {
    pub program: Program,
    pub claims: Claims,
    pub search: Search,
    pub fault: Fault,
    evidence: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    FalseProof,
    FalseCounterexample,
    InternalError,
    /// An error in the input, where the compiler has none.
    Rejection,
}

/// Runs the programs, checks each with the claims that `choose` gives, and returns what was wrong.
pub fn judge(
    programs: &[Program],
    search: Search,
    choose: impl Fn(&Program, &Log) -> Vec<Claims>,
) -> (Vec<Wrong>, Tally) {
    let mut tally = Tally::default();
    let mut count = |outcome| *tally.counts.entry(outcome).or_default() += 1;
    let logs = compiler::run(&programs.iter().map(|it| (it, None)).collect::<Vec<_>>());
    let mut trials = Vec::new();
    for (program, log) in programs.iter().zip(&logs) {
        count(if log.is_ok() { "programs" } else { "discarded" });
        match log {
            Ok(log) => trials.extend(choose(program, log).into_iter().map(|it| (program, it, log))),
            Err(message) => tally.refusals.push(format!("seed {}: {message}", program.seed)),
        }
    }
    let checked: Vec<_> = trials.iter().map(|(program, claims, _)| (*program, claims)).collect();
    let reports = checker::check(&checked, search);

    let (mut wrong, mut replays) = (Vec::new(), Vec::new());
    let mut report_wrong = |program: &Program, claims: &Claims, (fault, evidence)| {
        let (program, claims) = (program.clone(), claims.clone());
        wrong.push(Wrong { program, claims, search, fault, evidence });
    };
    for ((program, claims, log), report) in trials.iter().zip(&reports) {
        count(match (breach(program, claims, log), report.passes()) {
            _ if report.input_error().is_some() => "rejected",
            _ if report.errors.iter().any(|(_, it)| it.contains("out of time")) => "timed out",
            (Some(_), true) => "false and passed",
            (Some(_), false) => "false and failed",
            (None, true) => "true and passed",
            (None, false) => "true and failed",
        });
        if let Some(fault) = fault_in(report, program, claims, log) {
            report_wrong(program, claims, fault);
        }
        // A note says so if the call names something that is hidden at the end of its file.
        let is_hidden = report.errors.iter().any(|(_, it)| it.contains("cannot be run there"));
        if search == Search::On && !is_hidden {
            replays.extend(report.counterexamples.iter().map(|it| (*program, claims, it)));
        }
    }
    let calls: Vec<_> = replays.iter().map(|(program, _, call)| (*program, Some(*call))).collect();
    for ((program, claims, replay), log) in replays.iter().zip(compiler::run(&calls)) {
        let log = log.ok().filter(|log| log.agrees.is_some());
        count(if log.is_some() { "replayed" } else { "not replayed" });
        let Some(log) = log else { continue };
        let is_harmless = breach(program, claims, &log).is_none() && logs_all(program, claims);
        // The compiler's program logs an assertion and goes on, so its result is another.
        let is_asserted = |(id, _): Site| program.probes[id].place == Place::Assertion;
        let differs = log.agrees == Some(false) && !claims.broken_by(&log).any(is_asserted);
        if differs || is_harmless {
            let how = if is_harmless { "breaks nothing" } else { "has another result" };
            let evidence = format!("`{}` {how}; reported: {:?}", replay.call, replay.result);
            report_wrong(program, claims, (Fault::FalseCounterexample, evidence));
        }
    }
    (wrong, tally)
}

/// What the run broke.
fn breach(program: &Program, claims: &Claims, log: &Log) -> Option<String> {
    let broken = claims.broken_by(log).next().map(|(id, side)| {
        let probe = &program.probes[id];
        match (probe.place, side) {
            (Place::Assertion, _) => "an assertion fails".to_owned(),
            (_, Side::Pre) => format!("`{}` is called outside its precondition", probe.name),
            (_, Side::Post) => format!("`{}` breaks its postcondition", probe.name),
        }
    });
    let failure = log.failure.as_ref().filter(|_| program.flags.safety);
    broken.or(failure.map(|failure| format!("it fails with {failure}")))
}

fn fault_in(
    report: &Report,
    program: &Program,
    claims: &Claims,
    log: &Log,
) -> Option<(Fault, String)> {
    if let Some((_, message)) = report.errors.iter().find(|(code, _)| code == "internal") {
        return Some((Fault::InternalError, message.clone()));
    }
    if let Some((code, message)) = report.input_error() {
        // There are places where a spec cannot stand, and variables that it cannot mention.
        let is_fair = ["spec-target", "spec-unbound"].contains(&code.as_str());
        return (!is_fair).then(|| (Fault::Rejection, format!("{code}: {message}")));
    }
    let breach = breach(program, claims, log)?;
    // The entry point's proof rests only on other specs, and the run has kept all of those.
    let (name, entry) = (program.entry.0, (program.entry.1, Side::Post));
    let is_entry_wrong = claims.broken == Some(entry)
        && claims.broken_by(log).eq([entry])
        && report.verifies(name)
        && logs_all(program, claims);
    let verdict = if report.passes() { "it passes" } else { "its entry point is verified" };
    let evidence = format!("{verdict}, but when it is run {breach}");
    (report.passes() || is_entry_wrong).then_some((Fault::FalseProof, evidence))
}

/// Whether a run's log shows every breach. It does not show a wrap, a spec or an `assert` in a form,
/// a call that goes around a signature, or what follows from an assumption.
fn logs_all(program: &Program, claims: &Claims) -> bool {
    let is_declared =
        |(id, _): &Site| matches!(program.probes[*id].place, Place::Signature | Place::Assumption);
    !program.flags.overflow
        && !["(*:", "assert "].iter().any(|it| program.contains(it))
        && !claims.conditions.keys().any(is_declared)
}

impl fmt::Display for Wrong {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Wrong { program, fault, evidence, .. } = self;
        writeln!(
            out,
            "seed {} {:?}: {fault:?}: {evidence}",
            program.seed,
            program.flags.arguments()
        )?;
        for (name, text) in checker::files(program, &self.claims, true) {
            write!(out, "(* {name} *)\n{text}")?;
        }
        program.calls.iter().try_for_each(|call| writeln!(out, "(* run: {call} *)"))
    }
}
