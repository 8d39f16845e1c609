//! Loads and verifies modules, and sorts what is found by module.

use std::collections::BTreeMap;
use std::time::Duration;

use catalyst_frontend::core::{Origin, Program, Role, UnitId};
use catalyst_frontend::show_unit;
use catalyst_specs::logic::{Assumption, Specs, Trust, Unreachable};
use catalyst_syntax::{Diagnostic, Severity};
use rustc_hash::FxHashSet;

use super::progress::Progress;
use super::{Check, schedule};
use crate::exit::Failure;
use crate::outcome::{Definition, Status};
use crate::project::ModuleId;
use crate::report::{Findings, Message, Verdict};
use crate::verify::{Emit, Options, Report, Verifier};
use crate::workers;

/// The verifier's messages that mean exit 2.
const FATAL_CODES: [&str; 4] = ["internal", "solver", "cross-check", "rules"];

#[derive(Default)]
pub struct Analysis {
    pub program: Program,
    pub specs: Specs,
    /// Of the M files.
    pub hovers: Vec<catalyst_dminor::Hover>,
    /// What belongs to no module is under `None`.
    pub(super) parts: BTreeMap<Option<ModuleId>, Part>,
}

#[derive(Default)]
pub(super) struct Part {
    pub findings: Findings,
    pub emitted: String,
    /// Whether the findings could be others in another run, though no file had changed.
    pub is_transient: bool,
}

impl Check {
    pub(super) fn analyse(
        &mut self,
        modules: &[ModuleId],
        options: &Options,
        progress: &Progress,
    ) -> Result<Analysis, Failure> {
        if modules.is_empty() {
            return Ok(Analysis::default());
        }
        workers::start_pool(self.settings.jobs)?;
        let (mut analysis, ready) = match workers::catch_panic(|| self.load(modules)) {
            Ok(loaded) => loaded,
            Err(panic) => return self.analyse_halves(modules, options, progress, &panic),
        };
        self.analyse_m(&ready, &mut analysis);
        let Analysis { program, specs, parts, .. } = &mut analysis;
        let checked = (0..).map(UnitId).zip(&program.units).filter(|u| u.1.role == Role::Checked);
        let units = checked.filter_map(|(id, unit)| Some((self.project.module_of(unit.file)?, id)));
        let units: Vec<_> = units.filter(|(module, _)| ready.contains(module)).collect();
        if units.is_empty() {
            return Ok(analysis);
        }

        if options.emit == Some(Emit::Core) {
            for &(module, unit) in &units {
                parts.entry(Some(module)).or_default().emitted += &show_unit(program, unit);
            }
        }

        let verifier = Verifier::new(program, specs, options).with_builds(self.project.builds());
        let mut results = schedule::run(&verifier, program, &units, progress);
        let overlooked = overlooked(program, specs, &units, &results);
        let claims = specs.unreachable.iter().chain(&overlooked);
        for claim in claims.filter(|claim| verifier.is_selected(&claim.name)) {
            let module = self.project.module_of(claim.span.file).filter(|id| ready.contains(id));
            results.extend(module.map(|id| (id, unsupported(claim), Duration::ZERO)));
        }
        for assumption in specs.assumptions.iter().filter(|it| verifier.is_selected(&it.name)) {
            let module = units.iter().find(|(_, unit)| *unit == assumption.unit);
            results.extend(module.map(|&(id, _)| (id, assumed(assumption), Duration::ZERO)));
        }
        let sources = &self.project.sources;
        for (module, report, time) in results {
            let part = parts.entry(Some(module)).or_default();
            let verdicts = report.definitions.into_iter().map(|found| Verdict::new(sources, found));
            part.findings.verdicts.extend(verdicts);
            for diagnostic in &report.diagnostics {
                part.findings.broken |= diagnostic.severity == Severity::Error
                    && FATAL_CODES.contains(&diagnostic.code);
                part.findings.messages.push(Message::new(sources, diagnostic));
            }
            part.emitted += &report.emitted;
            // A search may have been cut short at some share of the timeout.
            part.is_transient |= time > options.timeout / 4 && !part.findings.passes();
        }
        Ok(analysis)
    }

    /// After a panic in loading, finds the modules that cause it and checks the others.
    fn analyse_halves(
        &mut self,
        modules: &[ModuleId],
        options: &Options,
        progress: &Progress,
        panic: &str,
    ) -> Result<Analysis, Failure> {
        let mut analysis = Analysis::default();
        if modules.len() == 1 || self.settings.closed || !self.spec_files.is_empty() {
            for &id in modules {
                let file = self.project.module(id).files().next();
                let file = file.map_or("", |file| self.project.sources.name(file));
                let text = format!("internal error while reading `{file}`: {panic}");
                analysis.part(Some(id)).findings.add_error(Message::fault("internal", file, &text));
            }
            return Ok(analysis);
        }
        for half in modules.chunks(modules.len().div_ceil(2)) {
            for (module, part) in self.analyse(half, options, progress)?.parts {
                analysis.part(module).append(part);
            }
        }
        Ok(analysis)
    }
}

/// The claims about the units' definitions that the verifier has given no verdict on.
fn overlooked(
    program: &Program,
    specs: &Specs,
    units: &[(ModuleId, UnitId)],
    results: &[(ModuleId, Report, Duration)],
) -> Vec<Unreachable> {
    let reports = results.iter().map(|(_, report, _)| report);
    // A task that crashed, or whose solver did, has a verdict for its outermost definition only.
    if reports.clone().flat_map(|it| &it.diagnostics).any(|it| FATAL_CODES.contains(&it.code)) {
        return Vec::new();
    }
    let judged: FxHashSet<_> = reports.flat_map(|it| &it.definitions).map(|it| it.span).collect();
    let units: FxHashSet<_> = units.iter().map(|(_, unit)| *unit).collect();
    let mut found = Vec::new();
    for (&var, all) in &specs.specs {
        let variable = program.variable(var);
        // A copy in an application of a functor has a verdict only if it fails.
        if variable.origin == Origin::Bound
            && variable.copy_of.is_none()
            && units.contains(&variable.unit)
            && !judged.contains(&variable.span)
            && let Some(spec) = all.iter().find(|spec| spec.trust == Trust::Claimed)
        {
            let reason = "a form that the checker does not follow".to_owned();
            found.push(Unreachable { name: variable.qualified_name(), span: spec.span, reason });
        }
    }
    found.sort_by(|a, b| (a.span, &a.name).cmp(&(b.span, &b.name)));
    found
}

fn assumed(assumption: &Assumption) -> Report {
    let (name, span, status) = (assumption.name.clone(), assumption.span, Status::Assumed);
    let definition = Definition { name, span, status, counterexample: None };
    Report { definitions: vec![definition], ..Report::default() }
}

fn unsupported(claim: &Unreachable) -> Report {
    let Unreachable { name, span, reason } = claim;
    let message = format!("`{name}` cannot be checked: the code around it uses {reason}");
    let error = Diagnostic::error("unsupported", *span, message)
        .with_note("move the function out to a definition of its own");
    let (name, span, status) = (name.clone(), *span, Status::Unsupported);
    let definition = Definition { name, span, status, counterexample: None };
    Report { definitions: vec![definition], diagnostics: vec![error], ..Report::default() }
}

impl Analysis {
    pub(super) fn part(&mut self, module: Option<ModuleId>) -> &mut Part {
        self.parts.entry(module).or_default()
    }

    /// Removes what was found in some modules.
    pub(super) fn take(&mut self, modules: &[ModuleId]) -> Part {
        let mut whole = Part::default();
        for mut part in modules.iter().filter_map(|&id| self.parts.remove(&Some(id))) {
            // What is assumed of other modules comes before the proofs that rest on it.
            let proofs = part.findings.verdicts.iter().filter(|it| it.status != Status::Assumed);
            let with_proofs: FxHashSet<_> = proofs.map(|it| it.file.clone()).collect();
            let order =
                |it: &Verdict| (with_proofs.contains(&it.file), it.file.clone(), it.position);
            part.findings.verdicts.sort_by_key(order);
            part.findings.messages.sort_by(|a, b| a.place.cmp(&b.place));
            whole.append(part);
        }
        whole
    }

    /// Removes what is left: the errors in files that were used but not given.
    pub(super) fn take_rest(&mut self) -> Findings {
        let mut rest = Part::default();
        std::mem::take(&mut self.parts).into_values().for_each(|part| rest.append(part));
        rest.findings
    }
}

impl Part {
    pub fn is_repeatable(&self) -> bool {
        !self.is_transient && !self.findings.broken
    }

    fn append(&mut self, other: Part) {
        self.findings.append(other.findings);
        self.emitted += &other.emitted;
        self.is_transient |= other.is_transient;
    }
}
