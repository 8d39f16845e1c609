//! One run of the checker over files: what to read, what is cached, and what to verify.

mod analysis;
mod assumptions;
mod cache;
mod inference;
mod loading;
mod m;
mod options;
mod overlay;
mod progress;
mod schedule;
mod settings;
mod store;
mod subset;

use std::path::PathBuf;

use catalyst_frontend::ModuleFiles;
use catalyst_infer::Rules;
use catalyst_syntax::FileId;

pub use self::analysis::Analysis;
use self::cache::Cache;
pub use self::options::{Flags, Looks};
use self::progress::Progress;
pub use self::settings::Settings;
use crate::commands::rules;
use crate::exit::Failure;
use crate::outcome::Status;
use crate::project::{ModuleId, Project, Unsaved};
use crate::report::{Findings, Message};
use crate::verify::{self, Emit};

pub struct Check {
    pub project: Project,
    /// The modules to check, in the order of the report.
    pub given: Vec<ModuleId>,
    /// Those, and any others that their verdicts depend on having checked with them.
    checked: Vec<ModuleId>,
    /// The project's other modules that assume something of a value that they do not define.
    assuming: Vec<ModuleFiles>,
    settings: Settings,
    /// The files of `--spec`.
    spec_files: Vec<FileId>,
    rules_file: Option<FileId>,
    /// What was found while looking for files.
    findings: Findings,
    /// Whether a file that a flag names cannot be read, so that no verdict would be right.
    stopped: bool,
}

impl Check {
    /// Finds and reads the given files.
    pub fn new(paths: &[PathBuf], settings: Settings, unsaved: Unsaved) -> Self {
        let Settings { included, excluded, root, .. } = settings.clone();
        let mut project = Project::new(&included, excluded, root, unsaved);
        if settings.closed {
            project.take_in_callers();
        }
        let mut findings = Findings::default();
        let mut read = |path: &PathBuf| {
            project.read_named(path).map_err(|fault| findings.add_error(*fault)).ok()
        };
        let mut spec_files: Vec<_> = settings.specs.iter().filter_map(&mut read).collect();
        let rules_file = settings.rules.as_ref().and_then(read);
        if let Some(file) = rules_file
            && let Err(error) = Rules::load(Some((project.sources.text(file), settings.timeout)))
        {
            findings.add_error(Message::new(&project.sources, &rules::diagnostic(&error, &[file])));
        }
        spec_files.sort();
        spec_files.dedup();
        let stopped = findings.broken;
        let given = project.add_paths(paths, &mut findings);
        let checked = subset::widen(&mut project, &given, &settings);
        if let Some(&first) = checked.iter().find(|&&id| project.module(id).has_code()) {
            project.attach(&spec_files, first);
        }
        let assuming = assumptions::find(&mut project, &checked, &settings);
        Self {
            project,
            given,
            checked,
            assuming,
            settings,
            spec_files,
            rules_file,
            findings,
            stopped,
        }
    }

    /// Checks whatever the cache does not have. Also gives the text that `emit` asks for.
    pub fn run(&mut self, emit: Option<Emit>) -> Result<(Findings, String), Failure> {
        if self.stopped {
            return Ok((self.findings.clone(), String::new()));
        }
        let named: Vec<_> = self.spec_files.iter().copied().chain(self.rules_file).collect();
        let open = || Cache::open(&self.settings, &self.project.sources, &named);
        let mut cache = (emit.is_none() && self.assuming.is_empty()).then(open).flatten();

        // With these flags, a file's verdicts depend on which other files are given.
        let together = self.settings.closed || !self.spec_files.is_empty();
        let given = self.checked.clone();
        let groups: Vec<_> = given.chunks(if together { given.len().max(1) } else { 1 }).collect();
        let mut known: Vec<_> =
            groups.iter().map(|group| cache.as_mut()?.get(&mut self.project, group)).collect();
        let missed = groups.iter().zip(&known).filter(|(_, known)| known.is_none());
        let missed: Vec<_> = missed.flat_map(|(group, _)| group.iter().copied()).collect();

        let options = self.options(emit);
        let mut analysis = Progress::show(|progress| self.analyse(&missed, &options, progress))?;
        // No key covers such a spec, so its module is never stored and is always found here.
        if analysis.specs.reach_outward {
            cache = None;
            if missed.len() < given.len() {
                known.fill(None);
                analysis = Progress::show(|progress| self.analyse(&given, &options, progress))?;
            }
        }
        if let Some(cache) = &mut cache {
            let loaded = self.project.reach(&missed);
            cache.record_uses(&self.project, &loaded);
        }

        let (mut findings, mut emitted) = (self.findings.clone(), String::new());
        for (group, known) in groups.into_iter().zip(known) {
            findings.append(known.unwrap_or_else(|| {
                let part = analysis.take(group);
                if let Some(cache) = cache.as_mut().filter(|_| part.is_repeatable()) {
                    cache.put(&mut self.project, group, &part.findings);
                }
                emitted += &part.emitted;
                part.findings
            }));
        }
        findings.append(analysis.take_rest());
        self.review(&mut findings);
        self.narrow(&mut findings);
        if emit.is_some() {
            self.review_emit(&mut findings);
        }
        // The process is about to end, which frees the program faster.
        std::mem::forget(analysis);
        Ok((findings, emitted))
    }

    /// Checks the given files afresh, and keeps the program.
    pub fn inspect(&mut self) -> Result<(Findings, Analysis), Failure> {
        let given = if self.stopped { vec![] } else { self.checked.clone() };
        let mut analysis = self.analyse(&given, &self.options(None), &Progress::default())?;
        let mut findings = self.findings.clone();
        findings.append(analysis.take(&given).findings);
        findings.append(analysis.take_rest());
        findings.drop_repeats();
        self.narrow(&mut findings);
        Ok((findings, analysis))
    }

    fn options(&self, emit: Option<Emit>) -> verify::Options {
        let Settings { solver, cross_check, timeout, safety, overflow, closed, only, .. } =
            self.settings.clone();
        let rules = self.rules_file.map(|file| (file, self.project.sources.text(file).to_owned()));
        verify::Options {
            solver,
            cross_check,
            timeout,
            safety,
            overflow,
            closed,
            only,
            emit,
            rules,
        }
    }

    /// A file that uses a module may give its module types to modules of its own.
    fn drop_unused_types_of_used_modules(&self, findings: &mut Findings) {
        let is_used = |name: &str| {
            let mut used = self.given.iter().filter(|&&id| self.project.is_used(id));
            used.any(|&id| {
                self.project.module(id).files().any(|it| self.project.sources.name(it) == name)
            })
        };
        findings.messages.retain(|it| it.code != "spec-unused" || !is_used(&it.place.file));
    }

    /// Says so if something that the user asked for had no effect, which would pass for success.
    fn review(&self, findings: &mut Findings) {
        let proved = self.project.interfaces_proved_elsewhere();
        findings.verdicts.retain(|it| it.status != Status::Assumed || !proved.contains(&*it.file));
        findings.merge_verdicts();
        findings.drop_repeats();
        self.drop_unused_types_of_used_modules(findings);
        if findings.broken {
            return;
        }
        for module in self.given.iter().filter(|&&id| !self.project.is_used(id)) {
            let module = self.project.module(*module);
            let Some(file) = module.specs.filter(|_| !module.has_code()) else { continue };
            if self.spec_files.contains(&file) {
                continue;
            }
            let (file, name) = (self.project.sources.name(file), &module.name);
            let text = match catalyst_frontend::is_standard_module(name) {
                true => format!(
                    "`{file}` has no effect, because `{name}` is a standard module\n\
                     to assume something of it, write `assume {name}.name : ...` in a comment"
                ),
                false => format!(
                    "`{file}` has no source, and no checked file names a value as `{name}.name`\n\
                     to check another file against it, write `--spec {file}`"
                ),
            };
            findings.messages.push(Message::caution("unused-specs", file, &text));
        }
        for file in self.project.trusted_though_ignored(&self.checked) {
            let text = format!(
                "`{file}` is not checked, because git or dune ignores it, but its specs are used\n\
                 name it to check it, or list it under `exclude` in catalyst.toml"
            );
            findings.messages.push(Message::caution("skipped", file, &text));
        }
        for name in &self.settings.only {
            let part = format!(".{name}.");
            if !findings.verdicts.iter().any(|found| format!(".{}.", found.name).contains(&part)) {
                let text = format!("`--only {name}` names no definition with anything to prove");
                findings.add_error(Message::fault("usage", "", &text));
            }
        }
        if self.given.is_empty() && !findings.broken {
            if self.spec_files.is_empty() {
                let text = "there is no source file to check here";
                findings.messages.push(Message::caution("no-files", "", text));
            } else {
                let text = "there is no source file to check against the specs of `--spec`";
                findings.add_error(Message::fault("no-files", "", text));
            }
        }
    }
}
