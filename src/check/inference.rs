//! Infers specs for the given files, and keeps those that can be written into them: with all of
//! them there, each is proved, and so is everything that was proved before.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use catalyst_frontend::core::{Program, Role, UnitId, VarId};
use catalyst_specs::logic::Specs;
use catalyst_syntax::{Diagnostic, Severity, Span};
use catalyst_typecheck::{Subject, Unspecified};
use rayon::prelude::*;

use super::Check;
use super::overlay::Overlay;
use crate::annotate::Inferred;
use crate::exit::Failure;
use crate::verify::{Detail, Draft, Lapse, Options, Verifier};
use crate::workers;

struct Admission<'c, 'a> {
    check: &'c mut Check,
    program: &'a Program,
    verifier: &'c Verifier<'a>,
    options: &'a Options,
    functions: Vec<Unspecified<'a>>,
    clock: &'c Clock,
    accepted: Vec<Draft>,
}

#[derive(Default)]
pub struct Inference {
    /// Each spec as an item. The variables are numbered as in any analysis of the same files.
    pub items: Vec<(VarId, String)>,
    pub warnings: Vec<Diagnostic>,
}

/// Notes the definitions on which the time ran out, since more of it may give other specs.
struct Clock {
    timeout: Duration,
    late: Mutex<BTreeSet<(Span, String)>>,
}

/// The text of a part of a function's draft that does not hold.
type Flaw = (VarId, String);

impl Check {
    /// For every function, or for just one.
    pub fn infer(&mut self, only: Option<VarId>) -> Result<Inference, Failure> {
        let (program, specs, errors) = self.load_with(&mut Overlay::default());
        if !errors.is_empty() {
            return Ok(Inference::default());
        }
        let options = self.options(None);
        let verifier = Verifier::new(&program, &specs, &options).with_builds(self.project.builds());
        let is_given =
            |file| self.project.module_of(file).is_some_and(|id| self.given.contains(&id));
        let units = checked_units(&program).filter(|&unit| is_given(program.unit(unit).file));
        let mut functions: Vec<_> = units.flat_map(|unit| verifier.unspecified(unit)).collect();
        functions.retain(|function| only.is_none_or(|var| var == function.var));
        let clock = Clock { timeout: options.timeout, late: Mutex::default() };
        let plain = |function| clock.draft(&verifier, &program, function, Detail::Plain);
        let drafts: Vec<_> = functions.par_iter().map(plain).collect::<Result<_, _>>()?;
        let mut drafts: Vec<Draft> = drafts.into_iter().flatten().collect();
        // A precondition can be met only once the callers have theirs, so they come first.
        drafts.sort_by_key(|draft| {
            let variable = program.variable(draft.var);
            (variable.path.len(), Reverse((variable.unit, variable.span)))
        });
        let mut admission = Admission {
            check: self,
            program: &program,
            verifier: &verifier,
            options: &options,
            functions,
            clock: &clock,
            accepted: Vec::new(),
        };
        admission.admit(&drafts)?;
        let items = admission.accepted.iter().map(|draft| (draft.var, draft.item(&verifier)));
        Ok(Inference { items: items.collect(), warnings: clock.warnings() })
    }

    /// The given files with other texts, and the errors in them.
    fn load_with(&mut self, overlay: &mut Overlay) -> (Program, Specs, Vec<Diagnostic>) {
        let code: Vec<_> =
            self.checked.iter().filter_map(|&id| self.project.module(id).code()).collect();
        let mut provider = overlay.over(&mut self.project);
        let mut loaded = catalyst_frontend::load(&code, &mut provider);
        super::assumptions::add(&mut loaded, &mut provider, &self.assuming);
        // The `safe` specs do nothing without `--safety`, but they bring the prelude with them
        // even to a file that has no spec.
        let options = catalyst_specs::Options { files: self.spec_files.clone(), safety: true };
        let (specs, mut errors) = catalyst_specs::elaborate(&mut loaded, &mut provider, &options);
        errors.append(&mut loaded.diagnostics);
        errors.retain(|error| error.severity == Severity::Error);
        (loaded.program, specs, errors)
    }
}

impl Admission<'_, '_> {
    /// Tries the drafts together, and else by halves. One that fails alone is made more detailed.
    fn admit(&mut self, drafts: &[Draft]) -> Result<(), Failure> {
        if drafts.is_empty() || self.accept(drafts)? {
            return Ok(());
        }
        let [draft] = drafts else {
            return drafts.chunks(drafts.len().div_ceil(2)).try_for_each(|half| self.admit(half));
        };
        let function = self.functions.iter().copied().find(|one| one.var == draft.var);
        let mut tried = draft.item(self.verifier);
        for (function, detail) in [Detail::Full, Detail::ForItsCalls].map(|one| (function, one)) {
            let Some(function) = function else { break };
            let next = self.clock.draft(self.verifier, self.program, &function, detail)?;
            let Some(next) = next else { continue };
            let item = next.item(self.verifier);
            if std::mem::replace(&mut tried, item) != tried && self.accept(&[next])? {
                break;
            }
        }
        Ok(())
    }

    /// Adds the drafts, weakening whichever need it, unless that is not enough.
    fn accept(&mut self, new: &[Draft]) -> Result<bool, Failure> {
        let mut all = [&self.accepted, new].concat();
        let mut changed: Vec<VarId> = new.iter().map(|draft| draft.var).collect();
        loop {
            let Some(flaws) = self.flaws(&all, &changed)? else { return Ok(false) };
            if flaws.is_empty() {
                self.accepted = all;
                return Ok(true);
            }
            changed.clear();
            for draft in &mut all {
                let own = flaws.iter().filter(|(var, _)| *var == draft.var);
                let own: Vec<&str> = own.map(|(_, text)| &**text).collect();
                if own.is_empty() {
                    continue;
                }
                if !draft.weaken(self.verifier, &own) {
                    return Ok(false);
                }
                changed.push(draft.var);
            }
            changed.extend(new.iter().map(|draft| draft.var));
            all.retain(|draft| !draft.is_empty());
        }
    }

    /// Checks the text that has the drafts in it. Gives nothing if more is wrong than parts of
    /// their postconditions.
    fn flaws(&mut self, drafts: &[Draft], changed: &[VarId]) -> Result<Option<Vec<Flaw>>, Failure> {
        let mut overlay = Overlay::default();
        for draft in drafts {
            let (variable, item) = (self.program.variable(draft.var), draft.item(self.verifier));
            let text = self.check.project.sources.text(variable.span.file);
            let Some(comment) = (Inferred { variable, item: &item }).as_comment(text) else {
                return Ok(None);
            };
            overlay.insert(variable.span.file, comment, draft.var);
        }
        let (program, specs, errors) = self.check.load_with(&mut overlay);
        if !errors.is_empty() {
            return Ok(errors.iter().map(|error| overlay.inserted_at(error.span)).collect());
        }
        if drafts.iter().any(|draft| specs.of(draft.var).is_empty()) {
            return Ok(None);
        }
        let (mut flaws, mut others) = (Vec::new(), Vec::new());
        let verifier =
            Verifier::new(&program, &specs, self.options).with_builds(self.check.project.builds());
        for lapse in self.clock.lapses(&verifier, &program, &overlay, changed)? {
            match (lapse.conjunct.and_then(|span| overlay.inserted_at(span)), lapse.subject) {
                (Some(flaw), _) => flaws.push(flaw),
                (_, Subject::Named(var)) if drafts.iter().any(|draft| draft.var == var) => {
                    return Ok(None);
                }
                (_, subject) => others.push(overlay.original(place(&program, subject))),
            }
        }
        if !others.is_empty() {
            let before =
                self.clock.lapses(self.verifier, self.program, &Overlay::default(), changed)?;
            let failed_before =
                |span: &Span| before.iter().any(|old| place(self.program, old.subject) == *span);
            if !others.iter().all(failed_before) {
                return Ok(None);
            }
        }
        Ok(Some(flaws))
    }
}

impl Clock {
    fn draft<'a>(
        &self,
        verifier: &Verifier<'a>,
        program: &Program,
        function: &Unspecified<'a>,
        detail: Detail,
    ) -> Result<Option<Draft>, Failure> {
        let (start, variable) = (Instant::now(), program.variable(function.var));
        let draft = guarded(|| verifier.draft(function, detail))?;
        self.note(start, variable.span, &variable.qualified_name());
        Ok(draft)
    }

    fn lapses(
        &self,
        verifier: &Verifier,
        program: &Program,
        overlay: &Overlay,
        vars: &[VarId],
    ) -> Result<Vec<Lapse>, Failure> {
        let tasks: Vec<_> =
            checked_units(program).flat_map(|unit| verifier.tasks_resting_on(unit, vars)).collect();
        let each = tasks.par_iter().map(|task| {
            let start = Instant::now();
            let lapses = guarded(|| verifier.lapses(task))?;
            if !lapses.is_empty() {
                self.note(start, overlay.original(task.span), &task.name);
            }
            Ok(lapses)
        });
        Ok(each.collect::<Result<Vec<_>, Failure>>()?.into_iter().flatten().collect())
    }

    fn note(&self, start: Instant, span: Span, name: &str) {
        if start.elapsed() >= self.timeout {
            self.late
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert((span, name.to_owned()));
        }
    }

    fn warnings(&self) -> Vec<Diagnostic> {
        let warning = |(span, name): &(Span, String)| {
            let seconds = self.timeout.as_secs_f64();
            Diagnostic::warning("timeout", *span, format!("inference ran out of time on `{name}`"))
                .with_note(
                    "so its spec, or that of a function that it calls, may be weaker or missing",
                )
                .with_note(format!("give it more than {seconds} s with `--timeout`"))
        };
        self.late.lock().unwrap_or_else(PoisonError::into_inner).iter().map(warning).collect()
    }
}

fn place(program: &Program, subject: Subject) -> Span {
    match subject {
        Subject::Named(var) => program.variable(var).span,
        Subject::Anonymous(span) => span,
    }
}

fn checked_units(program: &Program) -> impl Iterator<Item = UnitId> {
    (0..).zip(&program.units).filter(|(_, unit)| unit.role == Role::Checked).map(|u| UnitId(u.0))
}

fn guarded<T>(work: impl FnOnce() -> Result<T, catalyst_infer::Error>) -> Result<T, Failure> {
    match workers::catch_panic(work) {
        Ok(result) => result.map_err(|error| format!("cannot infer specs: {error}").into()),
        Err(panic) => Err(format!("internal error while inferring specs: {panic}").into()),
    }
}
