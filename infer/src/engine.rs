//! Runs the Formulog rules: facts in, rows out.

use std::time::Duration;

use catalyst_rules::{Error, Program, Source, Term};

use crate::proposals::Proposer;

/// The rules, loaded once.
pub struct Rules {
    program: Program,
    pub(crate) proposer: Option<Proposer>,
}

/// The facts of `reach.flg`, by relation id.
#[derive(Default)]
pub(crate) struct RelationFacts {
    pub mentioned: Vec<u32>,
    pub unfolds_to: Vec<(u32, u32)>,
    pub steps: Vec<u32>,
    pub basic: Vec<u32>,
    pub kinds: Vec<(u32, &'static str)>,
}

impl Rules {
    /// `users` is a part that proposes candidates, with the time that each run of it may take. The
    /// places of an error are in its text.
    pub fn load(users: Option<(&str, Duration)>) -> Result<Rules, Error> {
        let proposer = users.map(|(text, timeout)| Proposer::load(text, timeout)).transpose()?;
        let parts = [
            Source::new("order.flg", include_str!("../rules/order.flg")),
            Source::new("reach.flg", include_str!("../rules/reach.flg")),
            Source::new("drop.flg", include_str!("../rules/drop.flg")),
        ];
        Ok(Rules { program: Program::load(&parts)?, proposer })
    }

    /// The unknowns that the wanted ones rest on, as components in the order of solving.
    pub(crate) fn components(
        &self,
        defines: &[(u32, u32)],
        assumes: &[(u32, u32)],
        wanted: &[u32],
    ) -> Result<Vec<Vec<u32>>, Error> {
        let mut run = self.run()?;
        add_pairs(&mut run, "defines", defines)?;
        add_pairs(&mut run, "assumes", assumes)?;
        add_each(&mut run, "wanted", wanted)?;
        Ok(run.finish()?.rows("component")?.iter().map(|row| numbers(&row[1])).collect())
    }

    /// The relations that candidates may mention, and the kinds that the goals reach.
    pub(crate) fn useful_relations(
        &self,
        facts: &RelationFacts,
    ) -> Result<(Vec<u32>, Vec<String>), Error> {
        let mut run = self.run()?;
        add_each(&mut run, "mentioned", &facts.mentioned)?;
        add_pairs(&mut run, "unfolds_to", &facts.unfolds_to)?;
        add_each(&mut run, "is_step", &facts.steps)?;
        add_each(&mut run, "is_basic", &facts.basic)?;
        facts
            .kinds
            .iter()
            .try_for_each(|(id, kind)| run.add("kind", &[number(*id), (*kind).into()]))?;
        let model = run.finish()?;
        let kinds =
            model.rows("reaches_kind")?.into_iter().flatten().filter_map(|kind| match kind {
                Term::String(kind) => Some(kind.to_string()),
                _ => None,
            });
        Ok((
            model.rows("useful")?.iter().flat_map(|row| numbers(&row[0])).collect(),
            kinds.collect(),
        ))
    }

    /// The candidates that survive. `refuted` takes a clause and the survivors so far.
    pub(crate) fn survivors(
        &self,
        clauses: &[u32],
        candidates: &[u32],
        feeds: &[(u32, u32)],
        mut refuted: impl FnMut(u32, &[u32]) -> Result<Vec<u32>, String>,
    ) -> Result<Vec<u32>, Error> {
        let mut run = self.program.run();
        run.add("start", &[list(clauses), list(candidates)])?;
        add_pairs(&mut run, "feeds", feeds)?;
        run.function("refuted", |args| {
            Ok(list(&refuted(numbers(&args[0])[0], &numbers(&args[1]))?))
        })?;
        Ok(run.finish()?.rows("solution")?.first().map_or(Vec::new(), |row| numbers(&row[0])))
    }

    /// A run in which no clause is checked.
    fn run(&self) -> Result<catalyst_rules::Run<'_, 'static>, Error> {
        let mut run = self.program.run();
        run.function("refuted", |_| Ok(list(&[])))?;
        Ok(run)
    }
}

fn add_each(run: &mut catalyst_rules::Run, relation: &str, items: &[u32]) -> Result<(), Error> {
    items.iter().try_for_each(|item| run.add(relation, &[number(*item)]))
}

fn add_pairs(
    run: &mut catalyst_rules::Run,
    relation: &str,
    pairs: &[(u32, u32)],
) -> Result<(), Error> {
    pairs
        .iter()
        .try_for_each(|(first, second)| run.add(relation, &[number(*first), number(*second)]))
}

fn number(value: u32) -> Term {
    Term::I32(value as i32)
}

fn list(values: &[u32]) -> Term {
    Term::List(values.iter().copied().map(number).collect())
}

fn numbers(term: &Term) -> Vec<u32> {
    match term {
        Term::I32(value) => vec![*value as u32],
        Term::List(items) => items.iter().flat_map(numbers).collect(),
        _ => Vec::new(),
    }
}
