//! Holds catalyst's verdicts against what the compiler's runs showed.

use std::collections::BTreeMap;
use std::fmt;

use fastrand::Rng;

use super::checker::{self, Report};
use super::claims::{Claims, Side, Site, may_claim};
use super::compiler::{self, Log};
use super::program::{Place, Program};
use super::text;
use crate::soundness::command::Search;

#[derive(Default)]
pub struct Tally {
    /// How often each outcome was seen.
    pub counts: BTreeMap<&'static str, usize>,
    /// What the compiler said of each program that it refused.
    pub refusals: Vec<String>,
}

impl Tally {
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
    tally: &mut Tally,
) -> Vec<Wrong> {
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
            _ if report.errors.iter().any(|(code, _)| code == "timeout") => "timed out",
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
    wrong
}

/// Up to three sets of claims with a false one in each, and sometimes a set that is all true.
pub fn tempting_claims(program: &Program, log: &Log) -> Vec<Claims> {
    let rng = &mut Rng::with_seed(!program.seed);
    if program.flags.safety && log.failure.is_some() {
        return vec![Claims::true_of(program, log, rng)];
    }
    let entry = (program.entry.1, Side::Post);
    let mut sites: Vec<_> = log.sites().filter(|site| may_claim(program, *site)).collect();
    sites.retain(|(id, side)| *side == Side::Pre || program.probes[*id].place != Place::Assumption);
    rng.shuffle(&mut sites);
    // A definition's own postcondition is the least likely to be lost sight of.
    let is_plain =
        |(id, side): Site| side == Side::Post && program.probes[id].place == Place::Definition;
    sites.retain(|site| *site == entry || !is_plain(*site) || rng.u8(..4) == 0);
    sites.sort_by_key(|site| *site != entry);
    let mut sets = Vec::new();
    for site in sites.into_iter().take(3) {
        let mut claims = Claims::true_of(program, log, rng);
        claims.deny(site, program, log, rng);
        sets.push(claims);
    }
    if rng.u8(..8) == 0 {
        let mut claims = Claims::true_of(program, log, rng);
        claims.affirm(entry, &program.probes[entry.0], log, rng);
        sets.push(claims);
    }
    sets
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

/// Whether a run's log shows every breach. It does not show a wrap, a spec that is part of a form,
/// a call that goes around a signature, or what follows from an assumption.
fn logs_all(program: &Program, claims: &Claims) -> bool {
    let is_declared =
        |(id, _): &Site| matches!(program.probes[*id].place, Place::Signature | Place::Assumption);
    !program.flags.overflow
        && !program.contains("(*:")
        && !claims.conditions.keys().any(is_declared)
}

impl Wrong {
    /// The smallest program with the same fault that is reached by taking parts away.
    pub fn shrunk(mut self) -> Wrong {
        loop {
            let mut smaller = simpler_programs(&self.program);
            smaller.sort_by_key(Program::size);
            let choose = |program: &Program, log: &Log| self.similar_claims(program, log);
            let found = smaller.chunks(24).find_map(|programs| {
                let wrong = judge(programs, self.search, choose, &mut Tally::default());
                wrong.into_iter().find(|wrong| wrong.fault == self.fault)
            });
            match found {
                Some(wrong) => self = wrong,
                None => return self,
            }
        }
    }

    /// The claims that a changed program still keeps, or none of them, and a new false one.
    fn similar_claims(&self, program: &Program, log: &Log) -> Vec<Claims> {
        let mut kept = self.claims.clone();
        for site in self.claims.broken_by(log) {
            kept.conditions.remove(&site);
        }
        let mut sets = vec![Claims::default(), kept];
        if let Some(site) = self.claims.broken {
            // A watcher outlives the declaration that it logs for.
            if log.rows(site).is_empty() || !program.contains(&text::probe(site.0)) {
                return Vec::new();
            }
            for claims in &mut sets {
                claims.deny(site, program, log, &mut Rng::with_seed(program.size() as u64));
            }
            let mut same = sets[1].clone();
            same.conditions.insert(site, self.claims.conditions[&site].clone());
            sets.push(same);
        }
        sets
    }
}

fn simpler_programs(program: &Program) -> Vec<Program> {
    let mut found = Vec::new();
    for (at, unit) in program.units.iter().enumerate() {
        let mut change = |edit: &dyn Fn(&mut Program)| {
            found.push(program.clone());
            edit(found.last_mut().unwrap());
        };
        if at + 1 < program.units.len() {
            change(&|program| drop(program.units.remove(at)));
        }
        if unit.interface.is_some() {
            change(&|program| program.units[at].interface = None);
        }
        for (range, simpler) in text::simplifications(&unit.code) {
            change(&|program| program.units[at].code.replace_range(range.clone(), simpler));
        }
    }
    found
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
