//! A program, loaded once and run many times.

use std::sync::Arc;

use crate::check::{self, Fact};
use crate::definitions::{BUILT_IN, Definitions, Meaning, Origin};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{RelationId, Rule};
use crate::plan::{self, Clause, Rewritten, Stratum};
use crate::run::Run;
use crate::value::Store;

/// One part of a program's text.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
}

/// A checked and planned program. Threads can share it.
pub struct Program {
    sources: Vec<Source>,
    pub(crate) defs: Arc<Definitions>,
    /// The values that the text mentions.
    pub(crate) constants: Store,
    pub(crate) facts: Vec<Fact>,
    /// The rules that derivations are told in.
    pub(crate) rules: Vec<Rule>,
    pub(crate) set_clauses: Arc<[Arc<Clause>]>,
    pub(crate) strata: Vec<Stratum>,
    pub(crate) query: Option<RelationId>,
}

/// What a `rel` declaration says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration<'p> {
    pub name: &'p str,
    pub arity: usize,
    /// `@edb`
    pub extensional: bool,
    /// `@disk`
    pub disk: bool,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<Arc<str>>) -> Self {
        Self { name: name.into(), text: text.into() }
    }
}

impl Program {
    /// Loads the parts as one program. Their order does not matter, and each may declare the
    /// relations that it shares with others. An error's `part` is a position in `sources`.
    pub fn load(sources: &[Source]) -> Result<Program, Error> {
        Self::build(sources).map_err(|mut error| {
            error.labels.retain(|(place, _)| place.part != BUILT_IN);
            *error
        })
    }

    /// The program that has the parts of this one and then those of `other`, as `<+>` does for rule
    /// sets. A part that both have is taken once.
    pub fn compose(&self, other: &Program) -> Result<Program, Error> {
        let is_new = |part: &&Source| self.sources.iter().all(|own| own.text != part.text);
        let parts = self.sources.iter().chain(other.sources.iter().filter(is_new));
        Self::load(&parts.cloned().collect::<Vec<_>>())
    }

    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    pub fn relations(&self) -> impl Iterator<Item = Declaration<'_>> {
        let declared = self.defs.relations.iter().filter(|it| it.origin == Origin::Declared);
        declared.map(|it| Declaration {
            name: &it.name,
            arity: it.arity,
            extensional: it.extensional,
            disk: it.disk,
        })
    }

    pub fn has_query(&self) -> bool {
        self.query.is_some()
    }

    /// A run that starts from the facts in the program's text.
    pub fn run<'h>(&self) -> Run<'_, 'h> {
        Run::new(self)
    }

    pub(crate) fn relation(&self, name: &str) -> Outcome<RelationId> {
        match self.defs.meaning(name) {
            Some(Meaning::Relation(id)) => Ok(id),
            _ => Err(Error::new(ErrorKind::Input, format!("there is no relation `{name}`"))),
        }
    }

    /// The text at a place, on one line.
    pub(crate) fn text(&self, place: Place) -> String {
        let text = &self.sources[place.part as usize].text[place.range()];
        text.lines().map(str::trim).collect::<Vec<_>>().join(" ")
    }

    fn build(sources: &[Source]) -> Outcome<Program> {
        let (mut defs, constants) = (Definitions::default(), Store::default());
        let checked = check::program(sources.iter().map(|it| &*it.text), &mut defs, &constants)?;
        plan::check_stratified(&defs, &checked.rules)?;
        plan::check_rule_sets(&defs, &checked.meetings)?;
        let mut rewritten = plan::rewrite(&mut defs, checked.rules, checked.query.is_some())?;
        plan::flatten(&mut defs, &mut rewritten);
        let Rewritten { running, whole, gates } = rewritten;
        let clause = |rule| Clause::new(&defs, rule).map(Arc::new);
        let clauses: Vec<_> = running.into_iter().map(clause).collect::<Outcome<_>>()?;
        let set_clauses = defs.set_rules.iter().map(|entry| clause(entry.rule.clone()));
        let set_clauses = set_clauses.collect::<Outcome<_>>()?;
        let open: Vec<_> = clauses.iter().map(|clause| (clause, vec![])).collect();
        Ok(Program {
            sources: sources.to_vec(),
            strata: plan::schedule(&defs, &open, &gates),
            defs: Arc::new(defs),
            constants,
            facts: checked.facts,
            rules: whole,
            set_clauses,
            query: checked.query.map(|(id, _)| id),
        })
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.sources.iter().map(|source| &source.name)).finish()
    }
}
