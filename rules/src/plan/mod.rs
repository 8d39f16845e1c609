//! Checked rules to a schedule of joins: safety, strata, magic sets and the order of each join.

mod flatten;
mod graph;
mod magic;
mod normal;
mod order;
mod strata;

pub use flatten::flatten;
pub use magic::{Gate, Rewritten, rewrite, wildcard_computations};
pub use normal::{Clause, Operand};
pub use order::{Join, Scan, Source, Step};
pub use strata::{check_rule_sets, check_stratified};

use std::sync::Arc;

use crate::definitions::Definitions;
use crate::ir::{RelationId, Rule, Slot};
use crate::value::Value;

/// Relations that depend on each other, and the joins that derive them.
pub struct Stratum {
    pub relations: Vec<RelationId>,
    pub joins: Vec<Join>,
    /// Lowest level first.
    pub gates: Vec<Gate>,
}

/// A clause, and the values of the variables that it closes over if it is a rule set's.
pub type Closed<'c> = (&'c Arc<Clause>, Vec<(Slot, Value)>);

/// The strata of some clauses, each after those that it reads.
pub fn schedule(defs: &Definitions, clauses: &[Closed<'_>], gates: &[Gate]) -> Vec<Stratum> {
    let rules = clauses.iter().map(|(clause, _)| &clause.rule);
    let component = strata::levels(defs, rules.collect::<Vec<&Rule>>(), gates);
    let empty = || Stratum { relations: vec![], joins: vec![], gates: vec![] };
    let count = component.iter().max().map_or(0, |last| last + 1);
    let mut strata: Vec<_> = std::iter::repeat_with(empty).take(count).collect();
    for (clause, captured) in clauses {
        let head = clause.rule.head.relation;
        let mut joins =
            Join::variants(defs, clause, |relation| component[relation] == component[head]);
        joins.iter_mut().for_each(|join| join.captured.clone_from(captured));
        strata[component[head]].relations.push(head);
        strata[component[head]].joins.append(&mut joins);
    }
    for gate in gates {
        strata[component[gate.done]].relations.push(gate.done);
        strata[component[gate.done]].gates.push(*gate);
    }
    strata.retain(|stratum| !stratum.relations.is_empty());
    for stratum in &mut strata {
        stratum.relations.sort_unstable();
        stratum.relations.dedup();
        stratum.gates.sort_by_key(|gate| gate.level);
    }
    strata
}
