//! Probes: arbitrary values, for comparing relations by what they give on one.
//!
//! They are numbered as bound variables are. A relation is probed with the first that is above all
//! those it mentions, so that the probe cannot be taken for one of the relation's own arguments.

use catalyst_smt as smt;
use rustc_hash::{FxHashMap, FxHashSet};

use super::relations::{Closure, ClosureKind};
use super::rows::Rows;
use super::sorts::Constant;
use super::{Encoder, Leaves};

#[derive(Default)]
pub(super) struct Probes {
    pub all: FxHashSet<smt::Term>,
    /// For each term that has been looked at, the number of the first probe above those in it.
    first_above: FxHashMap<smt::Term, u32>,
}

impl Encoder<'_> {
    /// An arbitrary value, and what the relation gives on it.
    pub(super) fn probe(&mut self, relation: &Closure) -> (Leaves, Rows) {
        let number = self.first_above_closure(relation);
        let value = self.constant(Constant::Probe(number), "any", &relation.domain);
        self.probes.all.extend(&value);
        self.probes.first_above.extend(value.iter().map(|leaf| (*leaf, number + 1)));
        (value.clone(), self.apply_closure(relation, value))
    }

    fn first_above_closure(&mut self, relation: &Closure) -> u32 {
        let (leaves, closures): (Leaves, Vec<Closure>) = match &relation.kind {
            ClosureKind::Identity => return 0,
            ClosureKind::Instance(id) => (Vec::new(), self.relations.instances[*id].args.clone()),
            ClosureKind::Lambda(_, _, scope) => {
                let closures = scope.relations.iter().map(|(_, closure)| closure.clone());
                (scope.leaves().collect(), closures.collect())
            }
        };
        let in_terms = leaves.into_iter().map(|leaf| self.first_above_term(leaf)).max();
        let in_closures = closures.iter().map(|inner| self.first_above_closure(inner)).max();
        in_terms.max(in_closures).unwrap_or(0)
    }

    fn first_above_term(&mut self, term: smt::Term) -> u32 {
        if let Some(known) = self.probes.first_above.get(&term) {
            return *known;
        }
        let parts = self.terms.arguments(term).to_vec();
        let first = parts.into_iter().map(|part| self.first_above_term(part)).max().unwrap_or(0);
        self.probes.first_above.insert(term, first);
        first
    }
}
