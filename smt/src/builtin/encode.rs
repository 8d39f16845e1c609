//! Terms as clauses and nodes.
//!
//! A subterm gets its literal or node at once and its definition from a work list, so no depth of
//! nesting can overflow the stack.

use batsat::{Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::budget::{Brake, Budget};
use super::congruence::{self, Node};
use super::linear::Variable;
use super::rational::Rational;
use super::theory::{Atom, Theories};
use crate::{Op, Sort, Term, Terms};

/// The assertions since the last reset.
pub(super) struct Problem {
    pub sat: batsat::Solver<Brake>,
    pub theories: Theories,
    pub truth: Lit,
    /// By term index.
    pub entries: Vec<Entry>,
    pub work: Vec<Work>,
    /// The applications, which a model gives values to.
    pub applications: Vec<Term>,
    /// The products and divisions that are treated as uninterpreted.
    pub nonlinear: Vec<Term>,
    /// The quotient of each term by each constant.
    pub quotients: FxHashMap<(Term, Rational), Variable>,
    pub has_quantifier: bool,
    /// Buffers, kept because most assertions are so small that allocation would be most of their cost.
    clause: Vec<Lit>,
    stack: Vec<(Term, bool)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub literal: Option<Lit>,
    pub node: Option<Node>,
    pub variable: Option<Variable>,
    /// By truth value: whether it is asserted.
    asserted: [bool; 2],
}

pub(super) enum Work {
    /// Define the literal of a formula.
    Formula(Term),
    /// The formula's having this value may make the problem true, so its parts' values may too.
    Need(Term, bool),
    /// Define the node of an `ite`.
    Choice(Term),
    /// Tie a term's arithmetic variable to its node.
    Share(Term),
    /// Bound the remainder that a quotient leaves.
    Quotient(Term, Rational),
    /// Bound a division by a variable.
    Division(Term),
}

impl Problem {
    pub fn new() -> Self {
        let budget = Budget::default();
        let options = SolverOpts { min_learnts_lim: 4000, ..SolverOpts::default() };
        let mut sat = batsat::Solver::new(options, budget.brake());
        let truths = [(); 2].map(|()| Lit::new(sat.new_var_default(), true));
        for truth in truths {
            sat.add_clause_reuse(&mut vec![truth]);
        }
        Problem {
            sat,
            theories: Theories::new(truths, budget),
            truth: truths[0],
            entries: Vec::new(),
            work: Vec::new(),
            applications: Vec::new(),
            nonlinear: Vec::new(),
            quotients: FxHashMap::default(),
            has_quantifier: false,
            clause: Vec::new(),
            stack: Vec::new(),
        }
    }

    /// Leaves the last model, so that terms can be added.
    pub fn reopen(&mut self, terms: &Terms) {
        self.sat.pop_model(&mut self.theories);
        self.entries.resize(terms.count(), Entry::default());
    }

    pub fn assert(&mut self, terms: &Terms, formula: Term) {
        self.stack.push((formula, true));
        while let Some((fact, value)) = self.stack.pop() {
            if std::mem::replace(&mut self.entries[fact.index()].asserted[usize::from(value)], true)
            {
                continue;
            }
            let parts = terms.arguments(fact);
            match (terms.op(fact), value) {
                (Op::Not, _) => self.stack.push((parts[0], !value)),
                (Op::And, true) | (Op::Or, false) => {
                    self.stack.extend(parts.iter().map(|&p| (p, value)))
                }
                (op, _) => {
                    if op == Op::Or {
                        self.bound_join(terms, fact, &[]);
                    }
                    self.assert_clause(terms, fact, value);
                }
            }
        }
        self.finish(terms);
    }

    /// A literal that is true only if `formula` has `value`, once the work list is finished.
    pub fn needed_literal(&mut self, terms: &Terms, mut formula: Term, mut value: bool) -> Lit {
        if terms.op(formula) == Op::Not {
            (formula, value) = (terms.arguments(formula)[0], !value);
        }
        let literal = self.literal(terms, formula).apply_sign(value);
        if self.theories.need(literal) && matches!(terms.op(formula), Op::And | Op::Or | Op::Ite) {
            self.work.push(Work::Need(formula, value));
        }
        literal
    }

    pub fn finish(&mut self, terms: &Terms) {
        while let Some(work) = self.work.pop() {
            match work {
                Work::Formula(formula) => self.define(terms, formula),
                Work::Need(formula, value) => {
                    if value && terms.op(formula) == Op::Or {
                        let holds = self.literal(terms, formula);
                        self.bound_join(terms, formula, &[holds]);
                    }
                    for &part in terms.arguments(formula) {
                        self.needed_literal(terms, part, value);
                    }
                }
                Work::Choice(term) => self.define_choice(terms, term),
                Work::Share(term) => self.share(terms, term),
                Work::Quotient(dividend, divisor) => {
                    self.define_quotient(terms, dividend, &divisor)
                }
                Work::Division(term) => self.bound_division(terms, term),
            }
        }
    }

    pub fn node(&mut self, terms: &Terms, root: Term) -> Node {
        let mut stack = Vec::new();
        let mut term = root;
        loop {
            let node = match self.entries[term.index()].node {
                Some(node) => node,
                None if is_uninterpreted(terms, term) => {
                    let arguments = terms.arguments(term);
                    if let Some(&next) =
                        arguments.iter().find(|a| self.entries[a.index()].node.is_none())
                    {
                        stack.push(std::mem::replace(&mut term, next));
                        continue;
                    }
                    self.application(terms, term)
                }
                None => self.leaf(terms, term),
            };
            self.entries[term.index()].node = Some(node);
            match stack.pop() {
                Some(parent) => term = parent,
                None => return node,
            }
        }
    }

    pub fn add_clause(&mut self, literals: &[Lit]) {
        self.clause.clear();
        self.clause.extend_from_slice(literals);
        self.sat.add_clause_reuse(&mut self.clause);
    }

    /// A literal for an atom. It is tried as `first`, or else as it last was.
    pub fn atom(&mut self, first: lbool) -> Lit {
        Lit::new(self.sat.new_var(first, true), true)
    }

    /// Never decided, since it follows from the atoms. Deciding it would make atoms true needlessly.
    fn gate(&mut self) -> Lit {
        Lit::new(self.sat.new_var(lbool::UNDEF, false), true)
    }

    /// Asserts that `formula` has `value` as one clause, with inner disjunctions opened up.
    fn assert_clause(&mut self, terms: &Terms, formula: Term, value: bool) {
        let (base, mut opened) = (self.stack.len(), 0);
        let mut next = Some((formula, value));
        self.clause.clear();
        while let Some((part, value)) = next {
            let parts = terms.arguments(part);
            match (terms.op(part), value) {
                (Op::Not, _) => self.stack.push((parts[0], !value)),
                (Op::Or, true) | (Op::And, false)
                    if self.entries[part.index()].literal.is_none() && opened < MOST_OPENED =>
                {
                    opened += 1;
                    self.stack.extend(parts.iter().map(|&part| (part, value)));
                }
                _ => {
                    let literal = self.needed_literal(terms, part, value);
                    self.clause.push(literal);
                }
            }
            next = if self.stack.len() > base { self.stack.pop() } else { None };
        }
        self.sat.add_clause_reuse(&mut self.clause);
    }

    fn literal(&mut self, terms: &Terms, formula: Term) -> Lit {
        if let Some(literal) = self.entries[formula.index()].literal {
            return literal;
        }
        let parts = terms.arguments(formula);
        let literal = match terms.op(formula) {
            Op::Bool(value) => self.truth.apply_sign(value),
            Op::Not => !self.literal(terms, parts[0]),
            Op::Le => {
                let [left, right] = [parts[0], parts[1]].map(|side| self.linear(terms, side));
                self.at_most(&left, &right)
            }
            Op::Eq if terms.sort_of(parts[0]) != Sort::Bool => {
                // Not yet its nodes: a side may hold a formula, and that one another.
                self.work.push(Work::Formula(formula));
                self.atom(lbool::FALSE)
            }
            Op::Apply(_) => {
                self.work.push(Work::Formula(formula));
                self.atom(lbool::FALSE)
            }
            Op::Forall => {
                self.has_quantifier = true;
                self.atom(lbool::FALSE)
            }
            _ => {
                self.work.push(Work::Formula(formula));
                self.gate()
            }
        };
        self.entries[formula.index()].literal = Some(literal);
        literal
    }

    /// The literal of a formula whose value matters either way.
    fn exact_literal(&mut self, terms: &Terms, formula: Term) -> Lit {
        self.needed_literal(terms, formula, false);
        self.needed_literal(terms, formula, true)
    }

    fn define(&mut self, terms: &Terms, formula: Term) {
        let own = self.literal(terms, formula);
        match (terms.op(formula), terms.arguments(formula)) {
            (Op::Apply(_), []) => self.applications.push(formula),
            (Op::Apply(_), _) => drop(self.node(terms, formula)),
            (op @ (Op::And | Op::Or), parts) => {
                // A disjunction is a conjunction with every sign turned.
                let own = own.apply_sign(op == Op::And);
                for &part in parts {
                    let part = self.literal(terms, part).apply_sign(op == Op::And);
                    self.add_clause(&[!own, part]);
                }
                self.clause.clear();
                self.clause.push(own);
                for &part in parts {
                    let part = self.literal(terms, part).apply_sign(op == Op::And);
                    self.clause.push(!part);
                }
                self.sat.add_clause_reuse(&mut self.clause);
            }
            (Op::Ite, &[condition, yes, no]) => {
                let condition = self.exact_literal(terms, condition);
                let (yes, no) = (self.literal(terms, yes), self.literal(terms, no));
                self.select(own, condition, yes, no);
                // Redundant, but what holds in both branches then passes along a row of them with
                // no decision.
                self.add_clause(&[!yes, !no, own]);
                self.add_clause(&[yes, no, !own]);
            }
            (Op::Eq, &[left, right]) if terms.sort_of(left) == Sort::Bool => {
                let (left, right) =
                    (self.exact_literal(terms, left), self.exact_literal(terms, right));
                self.select(own, left, right, !right);
            }
            (Op::Eq, &[left, right]) => {
                let (left, right) = (self.node(terms, left), self.node(terms, right));
                self.theories.define(own, Atom::Equal(left, right));
            }
            (op, _) => unreachable!("{op:?} makes no formula that needs a definition"),
        }
    }

    /// `own` is `if condition then yes else no`.
    fn select(&mut self, own: Lit, condition: Lit, yes: Lit, no: Lit) {
        for (condition, branch) in [(condition, yes), (!condition, no)] {
            self.add_clause(&[!condition, !branch, own]);
            self.add_clause(&[!condition, branch, !own]);
        }
    }

    fn define_choice(&mut self, terms: &Terms, term: Term) {
        let parts = terms.arguments(term);
        let (own, condition) = (self.node(terms, term), self.exact_literal(terms, parts[0]));
        for (condition, branch) in [(condition, parts[1]), (!condition, parts[2])] {
            let (equal, branch) = (self.atom(lbool::FALSE), self.node(terms, branch));
            self.theories.define(equal, Atom::Equal(own, branch));
            self.add_clause(&[!condition, equal]);
        }
        if terms.sort_of(term) == Sort::Int {
            self.bound_choice(terms, term);
        }
    }

    /// The node of an uninterpreted term whose arguments have theirs.
    fn application(&mut self, terms: &Terms, term: Term) -> Node {
        let arguments = terms.arguments(term).iter().filter_map(|a| self.entries[a.index()].node);
        let node = self.theories.congruence.application(terms.op(term), arguments);
        if let Op::Apply(_) = terms.op(term) {
            self.applications.push(term);
        } else {
            self.note_nonlinear(terms, term);
        }
        if terms.sort_of(term) == Sort::Bool {
            let literal = self.literal(terms, term);
            self.theories.define(literal, Atom::Holds(node));
        }
        node
    }

    fn leaf(&mut self, terms: &Terms, term: Term) -> Node {
        if let Some(value) = terms.as_bool(term) {
            return if value { congruence::TRUE } else { congruence::FALSE };
        }
        let node = self.theories.congruence.leaf();
        match (terms.op(term), terms.sort_of(term)) {
            (_, Sort::Bool) => {
                // The formula's own literal may have a meaning already, or have been read.
                let (literal, copy) = (self.exact_literal(terms, term), self.gate());
                self.add_clause(&[!literal, copy]);
                self.add_clause(&[literal, !copy]);
                self.theories.define(copy, Atom::Holds(node));
            }
            (Op::Apply(_), _) => self.applications.push(term),
            (Op::Ite, _) => self.work.push(Work::Choice(term)),
            (_, sort) => {
                let meaning = self.linear(terms, term);
                self.theories.share(node, sort, meaning);
            }
        }
        node
    }
}

/// After this many, a clause names its inner disjunctions. Path conditions share their prefixes, and
/// opening them all would take quadratic space.
const MOST_OPENED: usize = 12;

/// Whether the term has arguments, and congruence is all that ties it to them.
pub(super) fn is_uninterpreted(terms: &Terms, term: Term) -> bool {
    let arguments = terms.arguments(term);
    match terms.op(term) {
        Op::Apply(_) => !arguments.is_empty(),
        _ => terms.is_nonlinear(term),
    }
}
