//! Runs the front end and reads the specs, then decides which modules are fit to verify.

use std::collections::BTreeSet;

use catalyst_frontend::core::Language;
use catalyst_syntax::{Diagnostic, Severity, parse_signature, parse_sml, parse_structure};

use super::{Analysis, Check, assumptions};
use crate::project::ModuleId;
use crate::report::{Findings, Message};
use crate::workers;

/// Those of cppo and of the toplevel.
const DIRECTIVES: [&str; 10] =
    ["if", "ifdef", "ifndef", "define", "include", "ext", "use", "require", "load", "directory"];

impl Check {
    /// Also gives the modules to verify. A module with an error is not among them, nor is one that
    /// uses a module whose specs were lost to an error: a precondition would go unchecked.
    pub(super) fn load(&mut self, modules: &[ModuleId]) -> (Analysis, BTreeSet<ModuleId>) {
        let mut analysis = Analysis::default();
        let code: Vec<_> =
            modules.iter().filter_map(|&id| self.project.module(id).code()).collect();
        let (mut ml_errors, mut spec_errors) = (vec![], vec![]);
        if !code.is_empty() {
            code.iter().for_each(|module| workers::panic_if_asked(&module.name));
            let mut loaded = catalyst_frontend::load(&code, &mut self.project);
            assumptions::add(&mut loaded, &mut self.project, &self.assuming);
            let (files, safety) = (self.spec_files.clone(), self.settings.safety);
            let options = catalyst_specs::Options { files, safety };
            (analysis.specs, spec_errors) =
                catalyst_specs::elaborate(&mut loaded, &mut self.project, &options);
            (analysis.program, ml_errors) = (loaded.program, loaded.diagnostics);
        }

        let given: BTreeSet<_> = modules.iter().copied().collect();
        // The owners of specs that were lost. `None` stands for specs that all modules share.
        let mut lost = BTreeSet::new();
        for error in spec_errors.iter().filter(|found| found.severity == Severity::Error) {
            let is_shared = self.spec_files.contains(&error.span.file);
            lost.insert(self.project.module_of(error.span.file).filter(|_| !is_shared));
        }
        ml_errors.iter_mut().for_each(|error| self.excuse_preprocessed(error));
        for diagnostic in ml_errors.iter().chain(&spec_errors) {
            self.record(&mut analysis, &given, diagnostic);
        }
        for id in self.project.reach(modules) {
            let findings = &mut analysis.part(Some(id)).findings;
            let module = self.project.module(id);
            let is_known_to_parse = given.contains(&id) && !findings.broken;
            findings.files = usize::from(given.contains(&id) && module.has_code());
            for fault in &module.faults {
                findings.add_error(fault.clone());
                lost.insert(Some(id));
            }
            if let Some(error) = (!is_known_to_parse).then(|| self.hides_specs(id)).flatten() {
                self.record(&mut analysis, &given, &error);
                lost.insert(Some(id));
            }
        }

        let mut ready = BTreeSet::new();
        for &id in modules {
            let part = analysis.part(Some(id));
            part.is_transient |= self.report_ties(id, &mut part.findings);
            self.report_hidden_calls(id, &mut part.findings);
            if part.findings.broken || lost.contains(&None) {
                part.is_transient = true;
            } else if let Some(message) = self.excuse(id, &lost) {
                part.findings.messages.push(message);
                part.is_transient = true;
            } else {
                ready.insert(id);
            }
        }
        // Preconditions would come from some of the calls only.
        if self.settings.closed && ready.len() < modules.len() {
            ready.clear();
        }
        (analysis, ready)
    }

    /// Warnings about a file that was not given are left for the run that checks it.
    fn record(&self, analysis: &mut Analysis, given: &BTreeSet<ModuleId>, found: &Diagnostic) {
        let module = self.project.module_of(found.span.file);
        let message = Message::new(&self.project.sources, found);
        let findings = &mut analysis.part(module).findings;
        if message.is_error {
            findings.add_error(message);
        } else if module.is_some_and(|id| given.contains(&id)) {
            findings.messages.push(message);
        }
    }

    /// A project builds such a file through another tool, or not at all. Unless the user has
    /// asked for proofs about it, it should not fail every run.
    fn excuse_preprocessed(&self, error: &mut Diagnostic) {
        let module = self.project.module_of(error.span.file);
        let is_strict = self.settings.safety || self.settings.overflow || self.settings.closed;
        let rewriter = self.project.build_of(error.span.file).rewritten;
        if error.code != "syntax" && rewriter.is_none()
            || is_strict
            || !self.spec_files.is_empty()
            || module.is_none_or(|id| self.project.has_specs(id))
        {
            return;
        }
        let lines = self.project.sources.text(error.span.file).lines();
        let mut words = lines.filter_map(|line| line.strip_prefix('#')?.split_whitespace().next());
        let directive = words.find(|word| DIRECTIVES.contains(word));
        let reason = (directive.map(|word| format!("`#{word}` is not OCaml")))
            .or(rewriter.map(|rewriter| format!("{rewriter} rewrites it")));
        if let Some(reason) = reason {
            let text = format!("this file is not checked, because {reason}");
            *error = Diagnostic::warning("skipped", error.span, text)
                .with_note("to silence this, list the file under `exclude` in catalyst.toml");
        }
    }

    /// The syntax error of a module that has specs. The front end takes it for an unknown module.
    fn hides_specs(&self, id: ModuleId) -> Option<Diagnostic> {
        let (module, sources) = (self.project.module(id), &self.project.sources);
        if !self.project.has_specs(id) {
            return None;
        }
        let in_implementation = |file| match module.language {
            Language::OCaml => parse_structure(file, sources.text(file)).err(),
            Language::Sml => parse_sml(file, sources.text(file)).err(),
        };
        let in_interface = |file| parse_signature(file, sources.text(file)).err();
        (module.implementation.and_then(in_implementation))
            .or_else(|| module.interface.and_then(in_interface))
    }

    /// Whether the module uses a name that could mean either of two. That is an error if the calls
    /// through it would be missed by `--closed`, or by a precondition.
    fn report_ties(&mut self, id: ModuleId, findings: &mut Findings) -> bool {
        let ties = self.project.ties(id);
        let Some(file) = self.project.module(id).files().next() else { return false };
        let file = &self.project.sources.name(file).to_owned();
        for (name, folders) in &ties {
            let [first, second] = folders.each_ref().map(|folder| folder.display());
            let text = format!(
                "`{name}` in `{file}` could be the module in `{first}` or the one in `{second}`, \
                 so nothing is known of it; choose one with `-I`"
            );
            match self.settings.closed || self.project.hides_preconditions(name, id) {
                true => findings.add_error(Message::fault("ambiguous", file, &text)),
                false => findings.messages.push(Message::caution("ambiguous", file, &text)),
            }
        }
        !ties.is_empty()
    }

    /// With `--closed`, the calls that a preprocessor writes would be missed.
    fn report_hidden_calls(&self, id: ModuleId, findings: &mut Findings) {
        let module = self.project.module(id);
        let Some(rewriter) = module.build.rewritten.as_ref().filter(|_| self.settings.closed)
        else {
            return;
        };
        let file = module.files().next().map_or("", |file| self.project.sources.name(file));
        let text = format!("`--closed` needs every call, but {rewriter} rewrites `{file}`");
        findings.add_error(Message::fault("dune", file, &text));
    }

    /// Says that a module is not checked, if it uses one whose specs were lost.
    fn excuse(&mut self, id: ModuleId, lost: &BTreeSet<Option<ModuleId>>) -> Option<Message> {
        let reached = (!lost.is_empty()).then(|| self.project.reach(&[id]))?;
        let cause = reached.into_iter().find(|&used| lost.contains(&Some(used)))?;
        let file = self.project.sources.name(self.project.module(id).files().next()?);
        let cause = &self.project.module(cause).name;
        let text = format!("`{file}` is not checked, because it uses `{cause}`, which has errors");
        Some(Message::caution("skipped", file, &text))
    }
}
