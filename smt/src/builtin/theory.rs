//! The theories' side of the SAT search: gives assigned atoms their meaning, and explains.

use batsat::{Lit, TheoryArg, lbool};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::congruence::{self, Congruence, Consequence, Node, Reason};
use super::linear::{Linear, Variable};
use super::rational::Rational;
use super::simplex::{Bound, Conflict, Side, Simplex};
use crate::Sort;

/// What a literal means to the theories.
#[derive(Clone, Default)]
pub(super) enum Atom {
    #[default]
    None,
    /// The node, a formula, is true.
    Holds(Node),
    Equal(Node, Node),
    /// The variable is at most the integer.
    AtMost(Variable, Rational),
}

/// `linear <= 0`, in the form that the simplex takes.
pub(super) enum Comparison {
    Constant(bool),
    AtMost(Variable, Rational),
    Above(Variable, Rational),
}

pub(super) struct Theories {
    pub congruence: Congruence,
    pub simplex: Simplex,
    pub budget: Budget,
    /// The nodes that arithmetic knows. An ordered sort is embedded in the integers.
    pub meanings: Vec<Option<(Sort, Linear)>>,
    /// The branches that arithmetic has asked for in this check.
    pub branches: usize,
    /// How often the simplex has failed.
    pub infeasible: usize,
    /// For a variable's node, a sum's that it equals at level 0.
    definitions: FxHashMap<Node, Node>,
    /// Two literals that are always true.
    truths: [Lit; 2],
    /// By SAT variable.
    atoms: Vec<AtomData>,
    equations: FxHashMap<(Node, Node), Lit>,
    /// By variable: its `AtMost` atoms, in order.
    thresholds: Vec<Vec<(Rational, Lit)>>,
    /// How much of the SAT trail has been read, now and at each decision.
    read: usize,
    levels: Vec<usize>,
    reasons: Vec<Reason>,
    explanation: Vec<Lit>,
}

#[derive(Clone, Default)]
struct AtomData {
    atom: Atom,
    /// The sign of the variable's literal that stands for the atom.
    sign: bool,
    /// By sign: whether the problem could be made true by that literal. If not, the literal may be
    /// assigned, but the theories need not make it so.
    needed: [bool; 2],
    implied_by: Option<Reason>,
}

impl Theories {
    pub fn new(truths: [Lit; 2], budget: Budget) -> Self {
        Theories {
            congruence: Congruence::default(),
            simplex: Simplex::default(),
            budget,
            meanings: Vec::new(),
            branches: 0,
            infeasible: 0,
            definitions: FxHashMap::default(),
            truths,
            atoms: Vec::new(),
            equations: FxHashMap::default(),
            thresholds: Vec::new(),
            read: 0,
            levels: Vec::new(),
            reasons: Vec::new(),
            explanation: Vec::new(),
        }
    }

    /// Gives a literal that has not been read yet its meaning.
    pub fn define(&mut self, literal: Lit, atom: Atom) {
        match &atom {
            Atom::None => {}
            Atom::Holds(node) => self.congruence.watch_formula(*node, literal),
            &Atom::Equal(left, right) => {
                self.congruence.watch_equation(left, right, literal);
                self.equations.insert((left.min(right), left.max(right)), literal);
            }
            Atom::AtMost(variable, limit) => {
                if self.thresholds.len() <= *variable {
                    self.thresholds.resize(variable + 1, Vec::new());
                }
                let thresholds = &mut self.thresholds[*variable];
                let at = thresholds.partition_point(|(other, _)| other < limit);
                thresholds.insert(at, (limit.clone(), literal));
            }
        }
        let data = self.data(literal);
        (data.atom, data.sign) = (atom, literal.sign());
    }

    /// Notes that the problem could be made true by `literal`, and says whether that is news.
    pub fn need(&mut self, literal: Lit) -> bool {
        !std::mem::replace(&mut self.data(literal).needed[usize::from(literal.sign())], true)
    }

    /// [`Theories::need`], if the literal is a bound. A formula's need must also reach its parts.
    pub fn need_bound(&mut self, literal: Lit) {
        if let Atom::AtMost(..) = self.data(literal).atom {
            self.need(literal);
        }
    }

    pub fn is_needed(&self, literal: Lit) -> bool {
        self.atoms[literal.var().idx() as usize].needed[usize::from(literal.sign())]
    }

    /// Tells arithmetic what a node stands for.
    pub fn share(&mut self, node: Node, sort: Sort, meaning: Linear) {
        if self.meanings.len() <= node {
            self.meanings.resize(node + 1, None);
        }
        self.meanings[node] = Some((sort, meaning));
        self.congruence.share(node);
    }

    pub fn meaning(&self, node: Node) -> Option<&Linear> {
        self.meanings.get(node)?.as_ref().map(|(_, meaning)| meaning)
    }

    /// The value that arithmetic gives to the node's class, if it knows any member.
    pub fn number(&self, node: Node) -> Option<Rational> {
        Some(self.simplex.linear_value(self.meaning(self.congruence.shared(node)?)?))
    }

    pub fn equation(&self, left: Node, right: Node) -> Option<Lit> {
        self.equations.get(&(left.min(right), left.max(right))).copied()
    }

    pub fn threshold(&self, variable: Variable, limit: &Rational) -> Option<Lit> {
        let thresholds = self.thresholds.get(variable)?;
        // Of two atoms with one limit, the newer comes first.
        let (found, literal) =
            thresholds.get(thresholds.partition_point(|(other, _)| other < limit))?;
        (found == limit).then_some(*literal)
    }

    /// A variable's `AtMost` atoms, in order.
    pub fn thresholds(&self, variable: Variable) -> &[(Rational, Lit)] {
        self.thresholds.get(variable).map_or(&[], Vec::as_slice)
    }

    pub fn comparison(&mut self, linear: Linear) -> Comparison {
        let is_met = linear.constant <= Rational::ZERO;
        match self.solve(linear) {
            None => Comparison::Constant(is_met),
            Some((variable, root, false)) => Comparison::AtMost(variable, root.floor()),
            Some((variable, root, true)) => {
                Comparison::Above(variable, &root.ceil() - &Rational::ONE)
            }
        }
    }

    /// Unless `linear` is constant: a variable, the value of it at which `linear` is zero, and
    /// whether `linear` falls as it rises.
    pub fn solve(&mut self, mut linear: Linear) -> Option<(Variable, Rational, bool)> {
        let factor = linear.sum.normalise()?;
        Some((self.simplex.name(linear.sum), -&(&linear.constant / &factor), factor.is_negative()))
    }

    /// Of two nodes that arithmetic knows.
    pub fn difference(&self, left: Node, right: Node) -> Linear {
        let meaning = |node| self.meaning(node).expect("the node is shared");
        meaning(left).minus(meaning(right))
    }

    fn data(&mut self, literal: Lit) -> &mut AtomData {
        let index = literal.var().idx() as usize;
        if self.atoms.len() <= index {
            self.atoms.resize(index + 1, AtomData::default());
        }
        &mut self.atoms[index]
    }

    fn propagate(&mut self, sat: &mut TheoryArg) -> Result<(), Conflict> {
        let assigned = sat.model().len();
        loop {
            while let Some(consequence) = self.congruence.consequences.pop() {
                self.follow(sat, consequence)?;
            }
            if !self.congruence.step() {
                let Some(&literal) = sat.model().get(self.read) else { break };
                self.read += 1;
                self.assume(sat, literal)?;
            }
        }
        // Clauses are cheaper than pivots, so they go first if they have anything new.
        if sat.model().len() > assigned {
            return Ok(());
        }
        self.simplex.check(&mut self.budget).map_err(|infeasible| self.blame(sat, infeasible))
    }

    fn assume(&mut self, sat: &mut TheoryArg, literal: Lit) -> Result<(), Conflict> {
        let Some(data) = self.atoms.get(literal.var().idx() as usize) else { return Ok(()) };
        let reason = Reason::Literal(literal);
        match (&data.atom, literal.sign() == data.sign) {
            (Atom::None, _) => {}
            (&Atom::Holds(node), holds) => {
                let value = if holds { congruence::TRUE } else { congruence::FALSE };
                self.congruence.request_merge(node, value, literal);
            }
            (&Atom::Equal(left, right), true) => {
                self.congruence.request_merge(left, right, literal)
            }
            (&Atom::Equal(left, right), false) => {
                if self.congruence.root(left) == self.congruence.root(right) {
                    return Err(vec![reason, Reason::Equal(left, right)]);
                }
            }
            // Level 0 is read only once, and a later assertion may need the literal.
            (Atom::AtMost(..), _) if !self.is_needed(literal) && !self.levels.is_empty() => {}
            (Atom::AtMost(variable, limit), true) => {
                return self.restrict(sat, *variable, Side::Upper, limit.clone(), reason);
            }
            (Atom::AtMost(variable, limit), false) => {
                return self.restrict(sat, *variable, Side::Lower, limit + &Rational::ONE, reason);
            }
        }
        Ok(())
    }

    fn follow(&mut self, sat: &mut TheoryArg, consequence: Consequence) -> Result<(), Conflict> {
        match consequence {
            Consequence::Absurd => Err(vec![Reason::Equal(congruence::FALSE, congruence::TRUE)]),
            Consequence::Implied(literal, reason) if is_true(sat, !literal) => {
                Err(vec![reason, Reason::Literal(!literal)])
            }
            Consequence::Implied(literal, reason) => {
                imply(&mut self.atoms, sat, literal, reason);
                Ok(())
            }
            Consequence::SharedEqual(left, right) => {
                let (left, right) = self.by_definitions(left, right);
                let (difference, reason) =
                    (self.difference(left, right), Reason::Equal(left, right));
                let is_zero = difference.constant.is_zero();
                match self.solve(difference) {
                    None if is_zero => Ok(()),
                    Some((variable, root, _)) if root.is_integer() => {
                        self.restrict(sat, variable, Side::Lower, root.clone(), reason)?;
                        self.restrict(sat, variable, Side::Upper, root, reason)
                    }
                    _ => Err(vec![reason]),
                }
            }
        }
    }

    /// Two equal nodes, with sums in place of the variables that they define. Then `y = z` where
    /// `z = x + 1` bounds the same row as `y = x`, and one atom can speak of both.
    fn by_definitions(&mut self, left: Node, right: Node) -> (Node, Node) {
        if !self.levels.is_empty() {
            return [left, right].map(|node| *self.definitions.get(&node).unwrap_or(&node)).into();
        }
        let is_variable = |node| self.meaning(node).is_some_and(Linear::is_variable);
        match (is_variable(left), is_variable(right)) {
            (true, false) => self.definitions.insert(left, right),
            (false, true) => self.definitions.insert(right, left),
            _ => None,
        };
        (left, right)
    }

    /// Bounds a variable, and assigns its atoms that follow.
    fn restrict(
        &mut self,
        sat: &mut TheoryArg,
        variable: Variable,
        side: Side,
        value: Rational,
        reason: Reason,
    ) -> Result<(), Conflict> {
        let thresholds = self.thresholds.get(variable).map_or(&[][..], Vec::as_slice);
        let below = |value: &Rational| thresholds.partition_point(|(limit, _)| limit < value);
        let (new, old) =
            (below(&value), self.simplex.bound(variable, side).map(|b| below(&b.value)));
        if self.simplex.restrict(
            variable,
            side,
            Bound { value, reason, is_fact: self.levels.is_empty() },
        )? {
            let settled = match side {
                Side::Lower => old.unwrap_or(0)..new,
                Side::Upper => new..old.unwrap_or(thresholds.len()),
            };
            for (_, literal) in &thresholds[settled] {
                imply(&mut self.atoms, sat, literal.apply_sign(side == Side::Upper), reason);
            }
        }
        Ok(())
    }

    fn report(&mut self, sat: &mut TheoryArg, outcome: Result<(), Conflict>) {
        if let Err(mut reasons) = outcome {
            // batsat mishandles a conflict of fewer than two literals.
            self.explanation.clear();
            self.explanation.extend(self.truths);
            self.congruence.explain(&mut reasons, &mut self.explanation);
            self.explanation.iter_mut().for_each(|literal| *literal = !*literal);
            sat.raise_conflict(&self.explanation, false);
        }
    }
}

impl batsat::Theory for Theories {
    fn partial_check(&mut self, sat: &mut TheoryArg) {
        // This reads the trail even when the budget is spent, since a decision may follow.
        self.budget.step();
        let outcome = self.propagate(sat);
        self.report(sat, outcome);
    }

    fn final_check(&mut self, sat: &mut TheoryArg) {
        if self.budget.step() {
            let outcome = self.complete(sat);
            self.report(sat, outcome);
        }
    }

    fn create_level(&mut self) {
        self.levels.push(self.read);
        self.congruence.push_level();
        self.simplex.push_level();
    }

    fn pop_levels(&mut self, count: usize) {
        let level = self.levels.len() - count;
        self.read = self.levels[level];
        self.levels.truncate(level);
        self.congruence.pop_to_level(level);
        self.simplex.pop_to_level(level);
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        let reason = self.data(literal).implied_by.expect("the theories implied it");
        self.reasons.push(reason);
        self.explanation.clear();
        self.congruence.explain(&mut self.reasons, &mut self.explanation);
        &self.explanation
    }
}

pub(super) fn is_true(sat: &TheoryArg, literal: Lit) -> bool {
    sat.value(literal.var()) == lbool::new(literal.sign())
}

/// Assigns `literal`, unless it has a value.
fn imply(atoms: &mut [AtomData], sat: &mut TheoryArg, literal: Lit, reason: Reason) {
    if sat.value(literal.var()) == lbool::UNDEF {
        atoms[literal.var().idx() as usize].implied_by = Some(reason);
        sat.propagate(literal);
    }
}
