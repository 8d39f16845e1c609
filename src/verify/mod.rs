//! Checks the definitions of a program against their specs: constraints, inference, proofs, and
//! for what fails, a counterexample or an explanation.

mod attempts;
mod confirm;
mod describe;
mod emit;
mod explain;
mod inferred;
mod prove;
mod solvers;
mod verdict;
mod wording;

use std::sync::{Mutex, OnceLock};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use catalyst_eval::SpotChecker;
use catalyst_frontend::core::{Program, UnitId, VarId};
use catalyst_infer::Rules;
use catalyst_smt::SolverChoice;
use catalyst_specs::logic::Specs;
use catalyst_syntax::{Diagnostic, FileId, Span};
use catalyst_typecheck::{Index, Subject};
use catalyst_vcgen::Theory;
use rustc_hash::{FxHashMap, FxHashSet};

pub use catalyst_typecheck::Build;

pub use self::describe::{Detail, Draft, Lapse};
use crate::outcome::Definition;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Emit {
    /// The typed core program
    Core,
    /// What has to be proved
    Constraints,
    /// Quantified formulas, as a script for z3
    Epr,
    /// Quantifier-free formulas, as a script for z3
    Smt,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub solver: SolverChoice,
    pub cross_check: Option<SolverChoice>,
    /// For one task.
    pub timeout: Duration,
    pub safety: bool,
    pub overflow: bool,
    pub closed: bool,
    /// If there are any, only definitions whose qualified names end in one of these are checked.
    pub only: Vec<String>,
    pub emit: Option<Emit>,
    /// The user's Formulog rules.
    pub rules: Option<(FileId, String)>,
}

pub struct Verifier<'a> {
    program: &'a Program,
    specs: &'a Specs,
    options: &'a Options,
    index: Index<'a>,
    theory: Theory<'a>,
    /// Whether code is run, to refute specs and confirm proofs. The soundness tests turn that off, since an early
    /// counterexample hides a false proof.
    may_search: bool,
    spot_checker: SpotChecker<'a>,
    /// Whether each exported function with no spec that has been asked about is safe for any argument.
    safe: Mutex<FxHashMap<VarId, bool>>,
    /// The functions whose safety each thread is working out.
    asked: Mutex<FxHashSet<(ThreadId, VarId)>>,
    /// Most files need no inference, so the rules are loaded on first use.
    rules: OnceLock<Result<Rules, catalyst_rules::Error>>,
}

/// One top-level definition with something to check.
pub struct Task<'a> {
    pub name: String,
    pub span: Span,
    unit: UnitId,
    definition: catalyst_typecheck::Task<'a>,
}

/// A function that is checked through its callers has a definition in each of their reports.
#[derive(Debug, Default)]
pub struct Report {
    pub definitions: Vec<Definition>,
    pub diagnostics: Vec<Diagnostic>,
    pub emitted: String,
}

impl<'a> Verifier<'a> {
    pub fn new(program: &'a Program, specs: &'a Specs, options: &'a Options) -> Self {
        let Options { safety, overflow, closed, .. } = *options;
        let index =
            Index::new(program, specs, catalyst_typecheck::Options { safety, overflow, closed });
        let runs = catalyst_eval::Options { safety, overflow, ..Default::default() };
        Self {
            program,
            specs,
            options,
            index,
            theory: Theory::new(program, specs, overflow),
            may_search: may_search(),
            spot_checker: SpotChecker::new(program, specs, runs),
            safe: Mutex::default(),
            asked: Mutex::default(),
            rules: OnceLock::new(),
        }
    }

    /// Takes the files that are not compiled just as they are written.
    pub fn with_builds(self, builds: FxHashMap<FileId, Build>) -> Self {
        Self { index: self.index.with_builds(builds), ..self }
    }

    pub fn tasks(&self, unit: UnitId) -> Vec<Task<'a>> {
        let mut tasks = self.all_tasks(unit);
        tasks.retain(|task| self.may_hold_a_selected_name(task));
        tasks
    }

    pub fn run(&self, task: &Task<'a>) -> Report {
        let deadline = Instant::now().checked_add(self.options.timeout);
        let result =
            solvers::with_solver(self.options, |solver| self.check(task, solver, deadline));
        result.unwrap_or_else(|error| self.failed(task, &error))
    }

    fn all_tasks(&self, unit: UnitId) -> Vec<Task<'a>> {
        let task = |definition: catalyst_typecheck::Task<'a>| {
            let (name, span) =
                (self.name_of(definition.subject), self.index.span_of(definition.subject));
            Task { name, span, unit, definition }
        };
        self.index.tasks(unit).into_iter().map(task).collect()
    }

    fn name_of(&self, subject: Subject) -> String {
        match subject {
            Subject::Named(var) => self.program.variable(var).qualified_name(),
            Subject::Anonymous(_) => "_".to_owned(),
        }
    }

    /// Whether `--only` lets the definition with this qualified name through.
    pub fn is_selected(&self, name: &str) -> bool {
        let ends_with = |only: &String| {
            name.strip_suffix(&**only).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
        };
        self.options.only.is_empty() || self.options.only.iter().any(ends_with)
    }

    fn may_hold_a_selected_name(&self, task: &Task<'a>) -> bool {
        self.is_selected(&task.name)
            || self
                .index
                .reaches(&task.definition)
                .into_iter()
                .any(|var| self.is_selected(&self.name_of(Subject::Named(var))))
    }

    fn printer(&self, task: &Task) -> catalyst_specs::Printer<'a> {
        self.printer_in(task.unit)
    }

    fn printer_for(&self, var: VarId) -> catalyst_specs::Printer<'a> {
        self.printer_in(self.program.variable(var).unit)
    }

    fn printer_in(&self, unit: UnitId) -> catalyst_specs::Printer<'a> {
        catalyst_specs::Printer::new(self.program, self.specs)
            .for_language(self.program.unit(unit).language)
    }
}

pub fn may_search() -> bool {
    std::env::var_os("CATALYST_NO_SEARCH").is_none_or(|value| value.is_empty() || value == "0")
}
