//! The last word on a full assignment: whether the theories' solutions make one model.
//!
//! Equalities pass from the congruence closure to arithmetic as they arise. In the other direction
//! nothing is derived: where arithmetic happens to give two classes one value, and that breaks a
//! disequality or a function, the SAT solver is handed a new atom to decide.

use std::collections::hash_map::Entry;

use batsat::TheoryArg;
use rustc_hash::{FxHashMap, FxHashSet};

use super::congruence::{Node, Reason};
use super::linear::{Linear, Sum, Variable};
use super::rational::Rational;
use super::simplex::{Conflict, Side};
use super::theory::{Atom, Theories, is_true};
use crate::{Sort, Unknown};

/// Branch and bound need not end, so after this many branches another solver is asked.
const MOST_BRANCHES: usize = 1000;

/// How many unused values are tried on each side, to part two classes.
const SPREAD_ATTEMPTS: usize = 2;

/// For each class that has the value of an earlier one, the root of that one.
type Aliases = FxHashMap<Node, Node>;

impl Theories {
    /// Fails, or adds atoms to decide, or does neither if there is a model.
    pub fn complete(&mut self, sat: &mut TheoryArg) -> Result<(), Conflict> {
        if self.branch(sat) {
            return Ok(());
        }
        let (mut aliases, mut used) = self.aliases();
        if self.spread(&aliases, &mut used) {
            aliases = self.aliases().0;
        }
        if !aliases.is_empty() {
            let alias = |root: Node| aliases.get(&root).copied().unwrap_or(root);
            let classes: Vec<Node> = (0..self.congruence.count())
                .map(|node| alias(self.congruence.root(node)))
                .collect();
            if !self.split_disequalities(sat, &classes)? {
                self.split_arguments(sat, &classes, &aliases);
            }
        }
        Ok(())
    }

    /// Rules out a fractional solution, and says whether there was one.
    fn branch(&mut self, sat: &mut TheoryArg) -> bool {
        let mut fractional = self.simplex.fractional();
        if !fractional.is_empty() {
            self.simplex.retire_fixed();
            fractional.iter().for_each(|&variable| self.simplex.patch(variable));
            fractional = self.simplex.fractional();
        }
        if fractional.is_empty() {
            return false;
        }
        self.branches += 1;
        if self.branches > MOST_BRANCHES {
            self.budget.stop(Unknown::NeedsSolver("integer constraints as hard as these"));
            return true;
        }
        let lattice = if self.branches % 2 == 1 { self.simplex.lattice_branch() } else { None };
        let mut sum =
            lattice.unwrap_or_else(|| Sum::of(fractional[self.branches / 2 % fractional.len()]));
        sum.normalise();
        let variable = self.simplex.name(sum);
        let floor = self.simplex.value(variable).floor();
        // Towards zero first, for small models and against drifting off.
        let is_positive = !floor.is_negative();
        self.decide_threshold(sat, variable, floor, is_positive);
        true
    }

    fn aliases(&self) -> (Aliases, FxHashMap<(Sort, Rational), Node>) {
        let mut aliases = Aliases::default();
        let mut used = FxHashMap::default();
        for (node, meaning) in self.meanings.iter().enumerate() {
            if let Some((sort, meaning)) = meaning
                && self.congruence.shared(node) == Some(node)
            {
                let root = self.congruence.root(node);
                let first =
                    *used.entry((*sort, self.simplex.linear_value(meaning))).or_insert(root);
                if first != root {
                    aliases.insert(root, first);
                }
            }
        }
        (aliases, used)
    }

    /// Moves arguments and sides of equations off the values of other classes where there is room,
    /// which saves splits and keeps models general. Says whether any moved.
    fn spread(&mut self, aliases: &Aliases, used: &mut FxHashMap<(Sort, Rational), Node>) -> bool {
        if aliases.is_empty() {
            return false;
        }
        let closure = &self.congruence;
        let visible: FxHashSet<Node> = (0..closure.count())
            .filter(|&node| {
                !closure.parents(node).is_empty() || !closure.equations(node).is_empty()
            })
            .map(|node| closure.root(node))
            .collect();
        let mut crowded: Vec<(Node, Node)> = aliases.iter().map(|(&a, &b)| (a, b)).collect();
        crowded.retain(|(root, _)| visible.contains(root));
        crowded.sort_unstable();
        if !crowded.is_empty() {
            self.simplex.retire_fixed();
        }
        let mut moved = false;
        for (root, first) in crowded {
            if self.number(root) == self.number(first) {
                moved |= self.move_apart(root, used) || self.move_apart(first, used);
            }
        }
        moved
    }

    fn move_apart(&mut self, root: Node, used: &mut FxHashMap<(Sort, Rational), Node>) -> bool {
        let shared = self.congruence.shared(root).and_then(|node| self.meanings[node].as_ref());
        let Some((sort, meaning @ Linear { sum, .. })) = shared else { return false };
        let [(variable, factor)] = sum.parts() else { return false };
        let value = self.simplex.linear_value(meaning);
        let itself = Sum::of(*variable);
        let levers = self.simplex.row(*variable).unwrap_or(&itself).parts().iter();
        let mut moves =
            levers.filter(|(lever, _)| !self.simplex.is_fixed(*lever)).flat_map(|lever| {
                [1, -1].map(|sign| {
                    (lever.0, &lever.1 * factor, if lever.1.is_negative() { -sign } else { sign })
                })
            });
        let found = moves.find_map(|(lever, rate, sign)| {
            if !self.simplex.can_shift(lever, &sign.into()) {
                return None;
            }
            let steps = (1..).map(|size| Rational::from(size * sign));
            let targets = steps.map(|step| ((*sort, &value + &(&rate * &step)), step));
            let mut unused =
                targets.filter(|(key, _)| !used.contains_key(key)).take(SPREAD_ATTEMPTS);
            let (key, step) = unused.find(|(_, step)| self.simplex.can_shift(lever, step))?;
            Some((lever, key, step))
        });
        let Some((lever, key, step)) = found else { return false };
        self.simplex.shift(lever, &step);
        used.insert(key, root);
        true
    }

    /// Asks which side is less for each false equation whose sides have one value. Says whether there
    /// was any.
    fn split_disequalities(
        &mut self,
        sat: &mut TheoryArg,
        classes: &[Node],
    ) -> Result<bool, Conflict> {
        let mut broken = Vec::new();
        for left in 0..classes.len() {
            for &(right, literal) in self.congruence.equations(left) {
                let is_false = || is_true(sat, !literal) && self.is_needed(!literal);
                if left < right && classes[left] == classes[right] && is_false() {
                    broken.push((left, right, literal));
                }
            }
        }
        let mut splits = Vec::new();
        for (left, right, literal) in broken {
            let known = |node| self.meaning(node).map(|_| node).or(self.congruence.shared(node));
            let [a, b] = [left, right].map(|node| known(node).expect("only numbers have aliases"));
            let mut reasons =
                vec![Reason::Literal(!literal), Reason::Equal(left, a), Reason::Equal(right, b)];
            match self.solve(self.difference(a, b)) {
                None => return Err(reasons),
                Some((variable, ..)) if self.simplex.is_fixed(variable) => {
                    let bounds =
                        [Side::Lower, Side::Upper].map(|side| self.simplex.bound(variable, side));
                    reasons.extend(bounds.into_iter().flatten().map(|bound| bound.reason));
                    return Err(reasons);
                }
                Some((variable, value, _)) => splits.push((variable, value)),
            }
        }
        for (variable, value) in &splits {
            self.decide_threshold(sat, *variable, value - &Rational::ONE, true);
            self.decide_threshold(sat, *variable, value.clone(), false);
        }
        Ok(!splits.is_empty())
    }

    /// Asks whether arguments are equal, where a function has two results for the same values.
    fn split_arguments(&mut self, sat: &mut TheoryArg, classes: &[Node], aliases: &Aliases) {
        let closure = &self.congruence;
        let crowded: FxHashSet<Node> = aliases.values().copied().collect();
        let mut table = FxHashMap::default();
        let mut pairs = Vec::new();
        for node in 0..classes.len() {
            let values = closure.arguments(node).iter().map(|&argument| classes[argument]);
            if !values.clone().any(|value| crowded.contains(&value)) {
                continue;
            }
            match table.entry((closure.head(node), values.collect::<Vec<_>>())) {
                Entry::Vacant(entry) => drop(entry.insert(node)),
                Entry::Occupied(entry) if classes[*entry.get()] == classes[node] => {}
                Entry::Occupied(entry) => {
                    let arguments =
                        closure.arguments(node).iter().zip(closure.arguments(*entry.get()));
                    let apart = arguments.filter(|&(&a, &b)| closure.root(a) != closure.root(b));
                    pairs.extend(apart.map(|(&a, &b)| (a, b)));
                }
            }
        }
        let mut is_split = false;
        for (left, right) in pairs {
            let literal = self.equation(left, right).unwrap_or_else(|| {
                let literal = !sat.mk_new_lit();
                self.define(literal, Atom::Equal(left, right));
                literal
            });
            self.need(!literal);
            is_split = true;
        }
        if is_split {
            resume(sat);
        }
    }

    /// Has the SAT solver decide `variable <= limit`, trying `first` first.
    fn decide_threshold(
        &mut self,
        sat: &mut TheoryArg,
        variable: Variable,
        limit: Rational,
        first: bool,
    ) {
        // An atom that exists may be assigned the way that nothing needs, and so mean nothing.
        let known = self.threshold(variable, &limit);
        if known.is_none_or(|literal| !self.is_needed(literal) || !self.is_needed(!literal)) {
            self.add_threshold(sat, variable, limit, first);
        }
        resume(sat);
    }

    /// A new atom `variable <= limit`, which is tried as `first`.
    pub fn add_threshold(
        &mut self,
        sat: &mut TheoryArg,
        variable: Variable,
        limit: Rational,
        first: bool,
    ) {
        let literal = sat.mk_new_lit().apply_sign(!first);
        self.define(literal, Atom::AtMost(variable, limit));
        self.need(literal);
        self.need(!literal);
    }
}

/// Keeps the search going. batsat goes on after a lemma, and safely takes only one that it can drop.
fn resume(sat: &mut TheoryArg) {
    let truth = sat.model()[0];
    sat.add_theory_lemma(&[truth, !truth]);
}
