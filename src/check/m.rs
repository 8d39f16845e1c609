//! Checks M files, and gives their findings the form that all others have.

use std::collections::BTreeSet;
use std::time::Instant;

use catalyst_dminor::{self as dminor, Error, Hover, Report};
use catalyst_smt::SolverError;
use catalyst_syntax::FileId;
use rayon::prelude::*;

use super::analysis::Part;
use super::{Analysis, Check, Settings};
use crate::outcome::{Counterexample, Definition, Status};
use crate::project::ModuleId;
use crate::report::{Findings, Message, Verdict};
use crate::sources::Sources;
use crate::workers;

impl Check {
    pub(super) fn analyse_m(&self, modules: &BTreeSet<ModuleId>, analysis: &mut Analysis) {
        let files = modules.iter().filter_map(|&id| Some((id, self.project.module(id).m_file?)));
        let files: Vec<_> = files.collect();
        let (sources, settings) = (&self.project.sources, &self.settings);
        let check = |&(id, file): &(ModuleId, FileId)| (id, check_file(sources, file, settings));
        let results: Vec<_> = files.par_iter().map(check).collect();
        for (id, (part, hovers)) in results {
            *analysis.part(Some(id)) = part;
            analysis.hovers.extend(hovers);
        }
    }

    /// M has no stages to print. That is an error unless some other file has.
    pub(super) fn review_emit(&self, findings: &mut Findings) {
        let modules = || self.given.iter().map(|&id| self.project.module(id));
        let has_ml = modules().any(|module| module.implementation.is_some());
        for file in modules().filter_map(|module| module.m_file) {
            let file = self.project.sources.name(file);
            let text =
                format!("`--emit` is for OCaml and Standard ML, so it prints nothing for `{file}`");
            if has_ml {
                findings.messages.push(Message::caution("usage", file, &text));
            } else {
                findings.add_error(Message::fault("usage", file, &text));
            }
        }
    }
}

impl Settings {
    pub fn for_m(&self) -> dminor::Options {
        let Settings { solver, cross_check, timeout, .. } = self.clone();
        dminor::Options { solver, cross_check, timeout }
    }
}

impl Message {
    pub fn of_m_error(sources: &Sources, file: FileId, error: &Error) -> Message {
        let code = match error {
            Error::Input(diagnostic) | Error::Run(diagnostic) => {
                return Message::new(sources, diagnostic);
            }
            Error::Solver(SolverError::Disagreement { .. }) => "cross-check",
            Error::Solver(_) => "solver",
            _ => "internal",
        };
        Message::fault(code, sources.name(file), &error.to_string())
    }
}

fn check_file(sources: &Sources, file: FileId, settings: &Settings) -> (Part, Vec<Hover>) {
    let (mut part, start) = (Part::default(), Instant::now());
    part.findings.files = 1;
    let checked =
        workers::catch_panic(|| dminor::check(sources.text(file), file, &settings.for_m()));
    let mut report =
        checked.unwrap_or_else(|panic| Err(Error::Internal(panic))).unwrap_or_else(|error| {
            part.findings.add_error(Message::of_m_error(sources, file, &error));
            Report::default()
        });
    keep_only(&mut report, &settings.only);
    let verdicts =
        report.definitions.into_iter().map(|found| Verdict::new(sources, definition(found)));
    part.findings.verdicts.extend(verdicts);
    part.findings
        .messages
        .extend(report.diagnostics.iter().map(|found| Message::new(sources, found)));
    part.is_transient = start.elapsed() >= settings.timeout;
    (part, report.hovers)
}

/// The others have been checked too, since what is known of a function depends on its verdict.
fn keep_only(report: &mut Report, names: &[String]) {
    if !names.is_empty() {
        let Report { definitions, diagnostics, .. } = report;
        let is_named = |it: &dminor::Definition| {
            names.iter().any(|name| format!(".{}.", it.name).contains(&format!(".{name}.")))
        };
        // A message may blame another definition, whose own message then gives the cause.
        let is_wanted =
            |span| definitions.iter().any(|it| is_named(it) && it.extent.contains(span));
        let wanted = diagnostics.iter().filter(|found| is_wanted(found.span));
        let blaming = wanted.filter(|found| found.code == "ill-formed-type");
        let blamed: Vec<_> = blaming.flat_map(|found| &found.labels).map(|label| label.0).collect();
        let is_cause = |span| {
            let mut around = definitions.iter().filter(|it| it.extent.contains(span));
            around.any(|it| blamed.contains(&it.span))
        };
        diagnostics.retain(|found| is_wanted(found.span) || is_cause(found.span));
        definitions.retain(is_named);
    }
}

fn definition(found: dminor::Definition) -> Definition {
    let status = match found.status {
        dminor::Status::Verified => Status::Verified,
        dminor::Status::Refuted => Status::Refuted,
        dminor::Status::Unproved => Status::Unproved,
    };
    let counterexample =
        found.counterexample.map(|it| Counterexample { call: it.call, result: it.result });
    Definition { name: found.name, span: found.span, status, counterexample }
}
