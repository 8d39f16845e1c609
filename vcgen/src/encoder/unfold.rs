//! Unfolding. When a value may equal another, above all one that a constructor built, each relation
//! and measure that the query applies to the first is equated with its value on the second.

use std::collections::VecDeque;

use catalyst_frontend::core::ConstructorId;
use catalyst_smt::{self as smt, Op};
use catalyst_specs::logic::MeasureId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Encoder;
use super::relations::ApplicationId;
use super::rows::Node;
use super::universal::Body;

/// In a type with more constructors, a test unfolds only the case that it names.
const MOST_CASES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Use {
    Relation(ApplicationId),
    Measure(MeasureId, smt::Term),
}

/// Under `condition`, a value is `other`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Alias {
    pub condition: smt::Term,
    pub other: smt::Term,
}

#[derive(Default)]
pub(super) struct Unfolding {
    /// Each use with its subject, in order.
    pub all_uses: Vec<(smt::Term, Use)>,
    uses: FxHashMap<smt::Term, Vec<Use>>,
    pub aliases: FxHashMap<smt::Term, Vec<Alias>>,
    tested: FxHashSet<(smt::Term, ConstructorId)>,
    pending: VecDeque<(smt::Term, Use, Alias)>,
}

impl Encoder<'_> {
    pub(super) fn note_use(&mut self, subject: smt::Term, used: Use) {
        let unfolding = &mut self.unfolding;
        if self.probes.all.contains(&subject) {
            return;
        }
        unfolding.all_uses.push((subject, used));
        unfolding.uses.entry(subject).or_default().push(used);
        unfolding.pending.extend(
            unfolding
                .aliases
                .get(&subject)
                .into_iter()
                .flatten()
                .map(|alias| (subject, used, *alias)),
        );
    }

    /// The query asks which constructor built the value. `None` asks about each.
    pub(super) fn note_test(&mut self, value: smt::Term, named: Option<ConstructorId>) {
        if self.is_constructed(value)
            || named.is_some_and(|id| self.unfolding.tested.contains(&(value, id)))
        {
            return;
        }
        if self.terms.op(value) == Op::Ite {
            self.unfolding.tested.extend(named.map(|id| (value, id)));
            let branches = self.terms.arguments(value)[1..].to_vec();
            return branches.into_iter().for_each(|branch| self.note_test(branch, named));
        }
        let all = self.constructors_of(value);
        let cases = named
            .filter(|id| all.len() > MOST_CASES && all.contains(id))
            .map_or(all, |id| vec![id]);
        for id in cases {
            if self.unfolding.tested.insert((value, id)) {
                let alias =
                    Alias { condition: self.test(value, id), other: self.rebuilt(value, id) };
                let equation = self.terms.eq(value, alias.other);
                self.assert_if(alias.condition, equation);
                self.add_alias(value, alias);
            }
        }
    }

    /// The query compares two terms. `may_hold` unless only their being different matters.
    pub(super) fn note_equation(&mut self, left: smt::Term, right: smt::Term, may_hold: bool) {
        if left == right || self.constructors_of(left).is_empty() {
            return;
        }
        let condition = self.terms.eq(left, right);
        for (value, other) in [(left, right), (right, left)] {
            let is_constant = self.is_constructed(other) && self.terms.arguments(other).is_empty();
            if is_constant || !may_hold && self.is_constructed(other) {
                self.note_test(value, self.constructor_of(other));
            } else if may_hold && !self.is_constructed(value) {
                self.add_alias(value, Alias { condition, other });
            } else if !may_hold {
                self.lemmas.compared.push(value);
            }
        }
    }

    /// To differ from `Some Red`, a value is `None` or its content differs from `Red`.
    pub(super) fn note_difference(&mut self, value: smt::Term, written: smt::Term) {
        let Some(id) = self.constructor_of(written) else { return };
        let parts = self.terms.arguments(written);
        if !parts.iter().any(|part| self.is_closed(*part)) {
            return;
        }
        self.note_test(value, Some(id));
        for index in 0..self.theory.program.constructor(id).fields.len() {
            let (ours, theirs) = (self.select(value, id, index), self.select(written, id, index));
            for (ours, theirs) in ours.into_iter().zip(theirs) {
                if self.is_closed(theirs) {
                    self.note_test(ours, self.constructor_of(theirs));
                    self.note_difference(ours, theirs);
                }
            }
        }
    }

    /// Whether the term is made of constructors alone.
    fn is_closed(&self, term: smt::Term) -> bool {
        self.is_constructed(term)
            && self.terms.arguments(term).iter().all(|part| self.is_closed(*part))
    }

    pub(super) fn add_alias(&mut self, value: smt::Term, alias: Alias) {
        let unfolding = &mut self.unfolding;
        let aliases = unfolding.aliases.entry(value).or_default();
        if !aliases.contains(&alias) {
            aliases.push(alias);
            unfolding.pending.extend(
                unfolding.uses.get(&value).into_iter().flatten().map(|used| (value, *used, alias)),
            );
        }
    }

    pub(super) fn unfold_next(&mut self) -> bool {
        let Some((subject, used, Alias { condition, other })) = self.unfolding.pending.pop_front()
        else {
            return false;
        };
        let lineage = self.lineage_of(&[subject, other]);
        self.in_lineage(lineage, |encoder| match used {
            Use::Measure(id, term) => {
                let Some(ty) = encoder.type_of(subject).cloned() else { return };
                let unfolded = encoder.measure(id, vec![other], &ty);
                let equation = encoder.terms.eq(term, unfolded);
                encoder.assert_if(condition, equation);
            }
            Use::Relation(application) => {
                let left = encoder.intern(Node::Application(application));
                let right = encoder.apply_instance(
                    encoder.relations.applications[application].instance,
                    vec![other],
                );
                // Between two symbols, the same equation comes from the other side too.
                let is_symbol =
                    !encoder.is_constructed(other) && encoder.terms.op(other) != Op::Ite;
                if !is_symbol || subject < other {
                    encoder.require(
                        condition,
                        Body::Sets { left, right, is_equality: true, counts: encoder.is_bag(left) },
                    );
                }
            }
        });
        true
    }
}
