//! Reading a model as finite relations, and adding the instances that it breaks.

use std::collections::BTreeMap;
use std::rc::Rc;

use catalyst_smt::{self as smt, Solver, SolverError, Value};
use catalyst_specs::logic::SetOperator;
use rustc_hash::{FxHashMap, FxHashSet};

use super::relations::InstanceId;
use super::rows::{Node, Rows, converse};
use super::unfold::Alias;
use super::universal::{Body, LAST_GENERATION};
use super::{Encoder, Leaves};

/// Of a larger product, only so many rows are looked at in one round.
const MOST_ROWS: usize = 4_000;

pub(crate) struct Model {
    /// Each term's value, as an index into `values`.
    ids: FxHashMap<smt::Term, u32>,
    values: Vec<Value>,
}

/// Rows by their values, each with terms that have those values and with its multiplicity.
type Extent = BTreeMap<Vec<u32>, (Leaves, i64)>;

/// In a model, a relation holds of just the rows that the query asked about and found true.
struct Extents<'m> {
    model: &'m Model,
    symbols: FxHashMap<(InstanceId, Vec<u32>), Extent>,
    known: FxHashMap<Rows, Rc<Extent>>,
}

impl Model {
    pub fn read(
        encoder: &Encoder,
        solver: &mut dyn Solver,
        others: &[smt::Term],
    ) -> Result<Model, SolverError> {
        let mut wanted = others.to_vec();
        for universal in &encoder.universals.all {
            wanted.push(universal.active);
            if matches!(*universal.body, Body::Formula { .. }) {
                wanted.extend(universal.instantiated.iter().flatten());
            }
        }
        for application in &encoder.relations.applications {
            wanted.extend(&application.subject);
            wanted
                .extend(application.atoms.iter().flat_map(|(row, atom)| row.iter().chain([atom])));
        }
        for entry in &encoder.rows.entries {
            match &entry.node {
                Node::Row(row) => wanted.extend(row),
                Node::If(test, ..) => wanted.push(*test),
                _ => {}
            }
        }
        if !encoder.unfolding.all_uses.is_empty() {
            wanted.extend(encoder.unfolding.all_uses.iter().map(|(subject, _)| subject));
            wanted
                .extend(encoder.unfolding.aliases.values().flatten().map(|alias| alias.condition));
            wanted.extend(&encoder.data.constructed);
        }
        wanted.sort();
        wanted.dedup();
        let (mut model, mut interned) =
            (Model { ids: FxHashMap::default(), values: Vec::new() }, FxHashMap::default());
        for (term, value) in wanted.iter().zip(solver.values(&encoder.terms, &wanted)?) {
            let id = *interned.entry(value).or_insert_with_key(|value| {
                model.values.push(value.clone());
                model.values.len() as u32 - 1
            });
            model.ids.insert(*term, id);
        }
        Ok(model)
    }

    pub fn is_true(&self, term: smt::Term) -> bool {
        self.multiplicity(term) > 0
    }

    fn multiplicity(&self, term: smt::Term) -> i64 {
        match self.ids.get(&term).map(|id| &self.values[*id as usize]) {
            Some(Value::Int(count)) => i64::try_from(count).unwrap_or(i64::MAX),
            Some(Value::Bool(true)) => 1,
            _ => 0,
        }
    }

    fn row(&self, row: &[smt::Term]) -> Vec<u32> {
        row.iter().map(|term| self.ids.get(term).copied().unwrap_or(u32::MAX)).collect()
    }
}

impl Encoder<'_> {
    /// Says whether it found anything that the model may break.
    pub(crate) fn refine(&mut self, model: &Model) -> bool {
        let wanted = self.broken_instances(model);
        let mut is_refined = self.unfold_equal_values(model);
        for (universal, row) in wanted {
            is_refined |= self.is_exhausted() || self.instantiate(universal, row, LAST_GENERATION);
        }
        is_refined
    }

    /// Unfolds at each value that the model equates with a constructor's, if nothing has yet.
    fn unfold_equal_values(&mut self, model: &Model) -> bool {
        let key = |encoder: &Self, term: smt::Term| {
            (encoder.terms.sort_of(term), model.ids.get(&term).copied())
        };
        let built: FxHashMap<_, smt::Term> =
            self.data.constructed.iter().rev().map(|term| (key(self, *term), *term)).collect();
        let mut found = Vec::new();
        for (subject, _) in &self.unfolding.all_uses {
            let mut aliases = self.unfolding.aliases.get(subject).into_iter().flatten();
            let is_unfolded = aliases
                .any(|alias| self.is_constructed(alias.other) && model.is_true(alias.condition));
            if !is_unfolded && self.lineage_of(&[*subject]).generation <= LAST_GENERATION {
                found.extend(built.get(&key(self, *subject)).map(|other| (*subject, *other)));
            }
        }
        let mut is_new = false;
        for (subject, other) in found {
            let alias = Alias { condition: self.terms.eq(subject, other), other };
            is_new |= !self
                .unfolding
                .aliases
                .get(&subject)
                .is_some_and(|aliases| aliases.contains(&alias));
            self.add_alias(subject, alias);
        }
        is_new
    }

    fn broken_instances(&self, model: &Model) -> Vec<(usize, Leaves)> {
        let mut extents =
            Extents { model, symbols: FxHashMap::default(), known: FxHashMap::default() };
        for application in &self.relations.applications {
            let extent = extents
                .symbols
                .entry((application.instance, model.row(&application.subject)))
                .or_default();
            for (row, atom) in application.atoms.iter().filter(|(_, atom)| model.is_true(*atom)) {
                extent
                    .entry(model.row(row))
                    .or_insert_with(|| (row.clone(), model.multiplicity(*atom)));
            }
        }
        let mut wanted = Vec::new();
        for (id, universal) in self
            .universals
            .all
            .iter()
            .enumerate()
            .filter(|(_, universal)| model.is_true(universal.active))
        {
            match *universal.body {
                Body::Sets { left, right, is_equality, counts } => {
                    let (left, right) = (extents.of(self, left), extents.of(self, right));
                    for (ours, theirs) in [(&left, &right), (&right, &left)]
                        .into_iter()
                        .take(1 + usize::from(is_equality))
                    {
                        let is_covered = |values: &Vec<u32>, count: i64| {
                            theirs.get(values).is_some_and(|(_, other)| !counts || *other >= count)
                        };
                        let broken =
                            ours.iter().filter(|(values, (_, count))| !is_covered(values, *count));
                        wanted.extend(broken.map(|(_, (row, _))| (id, row.clone())));
                    }
                }
                Body::Formula { guard, .. } => {
                    let done: FxHashSet<Vec<u32>> =
                        universal.instantiated.iter().map(|row| model.row(row)).collect();
                    let guard = extents.of(self, guard);
                    wanted.extend(
                        guard
                            .iter()
                            .filter(|(values, _)| !done.contains(*values))
                            .map(|(_, (row, _))| (id, row.clone())),
                    );
                }
            }
        }
        wanted
    }
}

impl Extents<'_> {
    fn of(&mut self, encoder: &Encoder, rows: Rows) -> Rc<Extent> {
        if let Some(known) = self.known.get(&rows) {
            return known.clone();
        }
        let extent = match encoder.node(rows) {
            Node::Empty(_) => Extent::new(),
            Node::Row(row) => Extent::from([(self.model.row(row), (row.clone(), 1))]),
            Node::If(test, yes, no) => {
                return self.of(encoder, if self.model.is_true(*test) { *yes } else { *no });
            }
            Node::Application(id) => {
                let application = &encoder.relations.applications[*id];
                self.symbols[&(application.instance, self.model.row(&application.subject))].clone()
            }
            Node::Converse(inner) => self
                .of(encoder, *inner)
                .iter()
                .map(|(values, (row, count))| (converse(values), (converse(row), *count)))
                .collect(),
            Node::Binary { operator, left, right, is_bag } => {
                combine(*operator, &self.of(encoder, *left), &self.of(encoder, *right), *is_bag)
            }
        };
        self.known.entry(rows).or_insert(Rc::new(extent)).clone()
    }
}

fn combine(operator: SetOperator, left: &Extent, right: &Extent, is_bag: bool) -> Extent {
    let cap = |count: i64| if is_bag { count } else { count.min(1) };
    if operator == SetOperator::Product {
        let pairs = left.iter().flat_map(|first| right.iter().map(move |second| (first, second)));
        let rows = pairs.map(|((a, (first, m)), (b, (second, n)))| {
            ([&a[..], b].concat(), ([&first[..], second].concat(), cap(m.saturating_mul(*n))))
        });
        return rows.take(MOST_ROWS).collect();
    }
    let count_in =
        |extent: &Extent, values: &Vec<u32>| cap(extent.get(values).map_or(0, |(_, count)| *count));
    let rows = right.iter().chain(left).filter_map(|(values, (row, _))| {
        let (m, n) = (count_in(left, values), count_in(right, values));
        let count = match operator {
            SetOperator::Difference => m - n,
            SetOperator::Intersection => m.min(n),
            _ => cap(m.saturating_add(n)),
        };
        (count > 0).then(|| (values.clone(), (row.clone(), count)))
    });
    rows.collect()
}
