//! Finds a program's specs, and the definition that each is for.

mod assumptions;
mod calls;
mod captures;
mod hiding;
mod ledger;
mod library;
mod place;
mod read;
mod targets;

use catalyst_frontend::core::Role;
use catalyst_frontend::{Loaded, MemoryProvider, Provider};
use catalyst_syntax::{Diagnostic, FileId, Severity, Span};
use rustc_hash::FxHashSet;

use crate::codes;
use crate::elaborate::Elaborator;
use crate::failures::Conditions;
use crate::logic::Specs;
use ledger::Ledger;
use place::{Job, Placed, Subject, Trials};
use read::Texts;

/// Where `.spec` files come from.
pub trait SpecProvider: Provider {
    /// The file `foo.spec` for the module `Foo`. If the module has a source, `near` is that source
    /// and the file is beside it. If not, `near` is a file that uses the module, and the file is
    /// looked for wherever a source would be. One file always has one id.
    fn spec_file(&mut self, module: &str, near: FileId) -> Option<FileId>;

    /// The `.spec` files in other folders that are for the module whose source is `source`.
    fn other_spec_files(&mut self, _source: FileId) -> Vec<FileId> {
        Vec::new()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// More `.spec` files. Each item applies to the checked units that define its name.
    pub files: Vec<FileId>,
    /// Whether the library's `safe` specs are wanted.
    pub safety: bool,
}

/// Reads every spec of the program. Modules that only specs mention are added to `loaded`.
pub fn elaborate(
    loaded: &mut Loaded,
    provider: &mut dyn SpecProvider,
    options: &Options,
) -> (Specs, Vec<Diagnostic>) {
    let mut texts = Texts::read(loaded, provider, options);
    let mut diagnostics = std::mem::take(&mut texts.diagnostics);
    let mut specs = Specs::default();
    if options.safety || texts.has_items() {
        texts.read_library(&loaded.program, provider, options.safety);
        let conditions = options.safety.then(|| Conditions::read(provider, &mut texts.sources));
        let mut placed = Placed::new(loaded, &texts, options.safety, Trials::Skipped);
        diagnostics.append(&mut placed.diagnostics);
        let mut elaborator =
            Elaborator::new(&loaded.program, &loaded.scopes, &placed.table, &texts.sources);
        elaborator.specs.broken = std::mem::take(&mut placed.broken);
        elaborator.specs.unreachable = std::mem::take(&mut placed.unreachable);
        elaborator.definitions();
        let failed = placed.jobs.iter().filter(|job| !run(job, &mut elaborator));
        let failed = failed.map(|job| job.signature.span).collect();
        if let Some(conditions) = conditions {
            conditions.apply(loaded, &texts.reached, &mut elaborator);
        }
        diagnostics.append(&mut calls::instantiate(loaded, &texts, &mut elaborator));
        diagnostics.append(&mut elaborator.diagnostics);
        specs = elaborator.specs;
        specs.doubted.extend(loaded.scopes.doubted_values());
        diagnostics.append(&mut faults_of_unused(loaded, &texts, &placed.unused));
        let (jobs, unused, safety) = (&placed.jobs, &placed.unused, options.safety);
        let ledger = Ledger { loaded, texts: &texts, jobs, unused, failed: &failed, safety };
        ledger.settle(&mut specs, &mut diagnostics);
        diagnostics.append(&mut captures::remove_premature(loaded, &mut specs));
        let is_own = |job: &&Job| {
            let file = job.signature.span.file;
            texts.owners.contains_key(&file) && !options.files.contains(&file)
        };
        placed
            .jobs
            .iter()
            .filter(is_own)
            .for_each(|job| note_reach(job, loaded, &texts, &mut specs));
        specs.assumptions = assumptions::list(&loaded.program, &texts, &specs);
    }
    (specs, tidied(diagnostics, loaded, &texts))
}

impl SpecProvider for MemoryProvider {
    fn spec_file(&mut self, module: &str, _near: FileId) -> Option<FileId> {
        let (initial, rest) = module.split_at_checked(1)?;
        self.file(&format!("{}{rest}.spec", initial.to_lowercase()))
    }
}

/// What is wrong with the specs in these comments, whatever module may come to have their types.
/// They are elaborated apart, so that no proof can rest on them.
fn faults_of_unused(loaded: &Loaded, texts: &Texts, comments: &[Span]) -> Vec<Diagnostic> {
    if comments.is_empty() {
        return Vec::new();
    }
    let is_within = |span| comments.iter().any(|comment| comment.contains(span));
    let placed = Placed::new(loaded, texts, true, Trials::Placed);
    let mut elaborator =
        Elaborator::new(&loaded.program, &loaded.scopes, &placed.table, &texts.sources);
    elaborator.definitions();
    let jobs = placed.jobs.iter().filter(|job| is_within(job.signature.span));
    for job in jobs {
        run(job, &mut elaborator);
    }
    let found = placed.diagnostics.into_iter().chain(elaborator.diagnostics);
    let soften = |fault: Diagnostic| match fault.code {
        codes::UNBOUND => Diagnostic { severity: Severity::Warning, ..fault }
            .with_note("this is an error unless each module of this type defines it"),
        _ => fault,
    };
    found.filter(|fault| is_within(fault.span)).map(soften).collect()
}

/// Whether the spec could be elaborated.
fn run(job: &Job, elaborator: &mut Elaborator) -> bool {
    let var = match job.subject {
        Subject::Variable(var) => Some(var),
        Subject::Foreign(_) => None,
    };
    let spec = elaborator.spec(&job.signature, &job.site, var);
    let specs = &mut elaborator.specs;
    match (spec, &job.subject) {
        (Some(spec), Subject::Variable(var)) => {
            specs.copied.extend(job.is_copied.then_some((*var, spec.span)));
            let all = specs.specs.entry(*var).or_default();
            // A signature may be read twice for one value, and mean the same or not.
            if all.iter().any(|known| known.span == spec.span && known.is_same_as(&spec)) {
                return true;
            }
            all.insert(all.partition_point(|earlier| earlier.span <= spec.span), spec);
        }
        (Some(mut spec), Subject::Foreign(name)) => {
            spec.trust = spec.trust.unproved();
            let all = specs.foreign.entry(name.clone()).or_default();
            if all.iter().all(|known| known.span != spec.span) {
                all.push(spec);
            }
        }
        (None, _) => {
            specs.broken.extend(var);
            return false;
        }
    }
    true
}

/// For a spec about another module's value.
fn note_reach(job: &Job, loaded: &Loaded, texts: &Texts, specs: &mut Specs) {
    let (span, Some(unit)) = (job.signature.span, job.site.unit) else { return };
    match job.subject {
        Subject::Foreign(_) => {
            let users = texts.users.get(&span.file).cloned();
            // The code in a copy of a functor has the file of the functor's text.
            let own = || {
                vec![
                    loaded.program.unit(texts.owners[&span.file]).file,
                    loaded.program.unit(unit).file,
                ]
            };
            specs.confined.entry(span).or_default().extend(users.unwrap_or_else(own));
        }
        Subject::Variable(var) => specs.reach_outward |= loaded.program.variable(var).unit != unit,
    }
}

/// A text that is read several times has each of its faults told once, and only the texts of
/// checked units get warnings.
fn tidied(mut diagnostics: Vec<Diagnostic>, loaded: &Loaded, texts: &Texts) -> Vec<Diagnostic> {
    let is_checked = |file| {
        let owner = texts.owners.get(&file);
        owner.is_some_and(|&unit| loaded.program.unit(unit).role == Role::Checked)
    };
    let mut told = FxHashSet::default();
    diagnostics.retain(|found| {
        (found.severity == Severity::Error || is_checked(found.span.file))
            && told.insert((found.span, found.code))
    });
    diagnostics.sort_by_key(|found| found.span);
    diagnostics
}
