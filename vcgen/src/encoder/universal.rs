//! Universals, and their instantiation at the rows that the query asks about.

use std::collections::VecDeque;
use std::rc::Rc;

use catalyst_frontend::core::Type;
use catalyst_smt::{self as smt, Sort};
use catalyst_specs::logic::{self, Comparison, Name, Quantifier, SetOperator, Term, TermKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lineage::Lineage;
use super::rows::{Node, Rows, converse};
use super::scope::{Polarity, Scope};
use super::{Encoder, Leaves};

/// Up to this generation, a row is instantiated as soon as it is asked about.
const EAGER_GENERATION: u8 = 1;
/// Up to this one, it is instantiated when a model needs it.
pub(super) const LAST_GENERATION: u8 = 4;
const MOST_INSTANCES: usize = 60_000;
/// Universals times rows can wait, which is far more than the terms that they come from.
const MOST_PENDING: usize = 400_000;

pub(super) type UniversalId = usize;

#[derive(Clone)]
pub(super) enum Body {
    /// Inclusion or equality, of multiplicities if `counts`.
    Sets { left: Rows, right: Rows, is_equality: bool, counts: bool },
    /// The formula, or its negation, holds of each row of the guard.
    Formula { guard: Rows, vars: Vec<(Name, Type)>, body: Term, scope: Scope, is_negated: bool },
}

pub(super) struct Universal {
    /// Implies the body.
    pub active: smt::Term,
    pub body: Rc<Body>,
    lineage: Lineage,
    /// Its family, if each instance makes a new member of some set.
    breeds: u64,
    pub instantiated: FxHashSet<Leaves>,
}

#[derive(Default)]
pub(super) struct Universals {
    pub all: Vec<Universal>,
    pending: VecDeque<(UniversalId, Leaves)>,
    instances: usize,
    /// Whether some did not fit in `pending`.
    has_overflowed: bool,
    /// For each sort, the witnesses that goals share, and how many the current goal has used.
    witnesses: FxHashMap<Sort, (Leaves, usize)>,
}

impl Universals {
    pub fn trigger(&mut self, (universal, is_converse): (UniversalId, bool), row: &[smt::Term]) {
        self.has_overflowed |= self.pending.len() >= MOST_PENDING;
        if !self.has_overflowed {
            let row = if is_converse { converse(row) } else { row.to_vec() };
            self.pending.push_back((universal, row));
        }
    }

    pub fn restart_witnesses(&mut self) {
        self.witnesses.values_mut().for_each(|(_, used)| *used = 0);
    }

    pub fn is_exhausted(&self) -> bool {
        self.has_overflowed || self.instances > MOST_INSTANCES
    }
}

impl Body {
    fn has_existential(&self) -> bool {
        let Body::Formula { body, .. } = self else { return false };
        logic::Node::Term(body).any(&mut |node| match node {
            logic::Node::Term(term) => {
                matches!(*term.kind, TermKind::Quantified { quantifier: Quantifier::Exists, .. })
            }
            _ => false,
        })
    }

    /// The sets outside which it holds trivially.
    fn guards(&self) -> Vec<Rows> {
        match *self {
            Body::Sets { left, right, is_equality: true, .. } => vec![left, right],
            Body::Sets { left: guard, .. } | Body::Formula { guard, .. } => vec![guard],
        }
    }
}

impl Encoder<'_> {
    pub(super) fn compare_sets(
        &mut self,
        comparison: Comparison,
        left: Rows,
        right: Rows,
        polarity: Polarity,
    ) -> smt::Term {
        let (left, right) = self.aligned(left, right);
        let counts = self.is_bag(left) || self.is_bag(right);
        let body = |left: Rows, right: Rows, is_equality: bool| Body::Sets {
            left,
            right,
            is_equality,
            counts,
        };
        match comparison {
            Comparison::Equal => self.forall(body(left, right, true), polarity),
            Comparison::LessEqual => self.forall(body(left, right, false), polarity),
            Comparison::NotEqual => {
                let is_equal = self.forall(body(left, right, true), polarity.flipped());
                self.terms.not(is_equal)
            }
            Comparison::Less => {
                let covers = self.forall(body(right, left, false), polarity.flipped());
                let both =
                    [self.forall(body(left, right, false), polarity), self.terms.not(covers)];
                self.terms.and(&both)
            }
            Comparison::Greater => self.compare_sets(Comparison::Less, right, left, polarity),
            Comparison::GreaterEqual => {
                self.compare_sets(Comparison::LessEqual, right, left, polarity)
            }
        }
    }

    pub(super) fn forall(&mut self, body: Body, polarity: Polarity) -> smt::Term {
        if matches!(body, Body::Sets { left, right, .. } if left == right) {
            return self.terms.bool(true);
        }
        // Nested quantifiers double at each level, and the query is undecided by now anyway.
        if self.is_exhausted() {
            return self.terms.constant("forall", Sort::Bool);
        }
        let guards = body.guards();
        if let Some(listed) =
            guards.iter().map(|guard| self.listed(*guard)).collect::<Option<Vec<_>>>()
        {
            let instances: Leaves = listed
                .iter()
                .flat_map(|rows| rows.iter())
                .map(|row| self.instance_of(&body, row, polarity))
                .collect();
            return self.terms.and(&instances);
        }
        let columns = self.columns(guards[0]);
        if self.keeps_quantifiers {
            let row = self.fresh("x", &columns);
            let instance = self.instance_of(&body, &row, polarity);
            return self.terms.forall(&row, instance);
        }
        if !polarity.when_true {
            let witness = if polarity.is_in_goal {
                self.shared_witness(&columns)
            } else {
                self.fresh("witness", &columns)
            };
            return self.instance_of(&body, &witness, polarity);
        }
        let holds = self.terms.constant("forall", Sort::Bool);
        if polarity.when_false {
            let at_witness = self.forall(body.clone(), Polarity::DENIED);
            self.assert_if(at_witness, holds);
        }
        self.register(holds, body);
        holds
    }

    /// Asserts that the condition implies the body.
    pub(super) fn require(&mut self, condition: smt::Term, body: Body) {
        if self.keeps_quantifiers {
            let formula = self.forall(body, Polarity::ASSERTED);
            self.assert_if(condition, formula);
        } else if self.terms.as_bool(condition) != Some(false) {
            self.register(condition, body);
        }
    }

    fn register(&mut self, active: smt::Term, body: Body) {
        let id = self.universals.all.len();
        let mut seen = FxHashSet::default();
        for guard in body.guards() {
            self.add_triggers(id, guard, false, &mut seen);
            self.listed(guard)
                .iter()
                .flat_map(|rows| rows.iter())
                .for_each(|row| self.universals.trigger((id, false), row));
        }
        let current = self.lineages.current;
        let lineage = Lineage { generation: current.generation.saturating_sub(1), ..current };
        let breeds = if body.has_existential() { self.lineages.family_bit() } else { 0 };
        self.universals.all.push(Universal {
            active,
            body: Rc::new(body),
            lineage,
            breeds,
            instantiated: FxHashSet::default(),
        });
    }

    /// A row of a product is found by the model instead, since its parts are asked about apart.
    fn add_triggers(
        &mut self,
        id: UniversalId,
        rows: Rows,
        is_converse: bool,
        seen: &mut FxHashSet<(Rows, bool)>,
    ) {
        if !seen.insert((rows, is_converse)) {
            return;
        }
        match *self.node(rows) {
            Node::Application(application) => {
                let application = &mut self.relations.applications[application];
                application.triggers.push((id, is_converse));
                application
                    .atoms
                    .iter()
                    .for_each(|(row, _)| self.universals.trigger((id, is_converse), row));
            }
            Node::Converse(inner) => self.add_triggers(id, inner, !is_converse, seen),
            Node::Binary { operator: SetOperator::Difference, left, .. } => {
                self.add_triggers(id, left, is_converse, seen)
            }
            Node::Binary { operator: SetOperator::Product, .. } | Node::Empty(_) | Node::Row(_) => {
            }
            Node::Binary { left, right, .. } | Node::If(_, left, right) => {
                self.add_triggers(id, left, is_converse, seen);
                self.add_triggers(id, right, is_converse, seen);
            }
        }
    }

    pub(super) fn instantiate_next(&mut self) -> bool {
        let Some((id, row)) = self.universals.pending.pop_front() else { return false };
        self.instantiate(id, row, EAGER_GENERATION);
        true
    }

    /// Says whether the instance is new.
    pub(super) fn instantiate(
        &mut self,
        id: UniversalId,
        row: Leaves,
        last_generation: u8,
    ) -> bool {
        let lineage = self.lineage_of(&row).join(self.universals.all[id].lineage);
        let universal = &mut self.universals.all[id];
        // Comparing sets makes no new rows, so that never needs a bound. A row that a family has
        // made, as the source of a mapped value, does not need an image from the same family.
        let is_late =
            lineage.generation > last_generation && matches!(*universal.body, Body::Formula { .. });
        if is_late
            || lineage.families & universal.breeds != 0
            || !universal.instantiated.insert(row.clone())
        {
            return false;
        }
        self.universals.instances += 1;
        let (active, body) = (universal.active, universal.body.clone());
        let lineage = Lineage {
            generation: lineage.generation.saturating_add(1),
            families: lineage.families | universal.breeds,
        };
        self.lineages.start_family();
        let instance = self
            .in_lineage(lineage, |encoder| encoder.instance_of(&body, &row, Polarity::ASSERTED));
        self.assert_if(active, instance);
        true
    }

    fn instance_of(&mut self, body: &Body, row: &[smt::Term], polarity: Polarity) -> smt::Term {
        match body {
            Body::Sets { left, right, is_equality, counts: true } => {
                let (left, right) = (self.count(*left, row), self.count(*right, row));
                if *is_equality { self.terms.eq(left, right) } else { self.terms.le(left, right) }
            }
            Body::Sets { left, right, is_equality, counts: false } => {
                let (left, right) = (self.member(*left, row), self.member(*right, row));
                if *is_equality {
                    self.terms.eq(left, right)
                } else {
                    self.terms.implies(left, right)
                }
            }
            Body::Formula { guard, vars, body, scope, is_negated } => {
                let layouts: Vec<_> =
                    vars.iter().map(|(_, ty)| self.layout(&scope.ty(ty))).collect();
                let (mut inner, mut rest) =
                    (scope.clone(), self.coerce(row.to_vec(), &layouts.concat()).into_iter());
                for ((name, _), layout) in vars.iter().zip(&layouts) {
                    inner = inner.with(name, rest.by_ref().take(layout.len()).collect());
                }
                let holds = self.formula(
                    body,
                    &inner,
                    if *is_negated { polarity.flipped() } else { polarity },
                );
                let holds = if *is_negated { self.terms.not(holds) } else { holds };
                let is_member = self.member(*guard, row);
                self.terms.implies(is_member, holds)
            }
        }
    }

    fn shared_witness(&mut self, columns: &[Sort]) -> Leaves {
        let next = |sort: &Sort| {
            let (pool, used) = self.universals.witnesses.entry(*sort).or_default();
            if *used == pool.len() {
                pool.push(self.terms.constant("witness", *sort));
            }
            *used += 1;
            pool[*used - 1]
        };
        columns.iter().map(next).collect()
    }
}
