//! Sets and bags of rows, and the formula for "this row is in it".

use std::rc::Rc;

use catalyst_smt::{self as smt, Sort};
use catalyst_specs::logic::{Set, SetKind, SetOperator};
use rustc_hash::FxHashMap;

use super::relations::ApplicationId;
use super::scope::{Polarity, Scope};
use super::{Encoder, Leaves};

/// A set that can hold more rows than this is treated with quantifiers.
const MOST_LISTED_ROWS: usize = 12;

/// Equal ids mean equal sets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rows(usize);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Empty(Rc<[Sort]>),
    Row(Leaves),
    Binary {
        operator: SetOperator,
        left: Rows,
        right: Rows,
        is_bag: bool,
    },
    If(smt::Term, Rows, Rows),
    Application(ApplicationId),
    /// With the two halves of each row exchanged.
    Converse(Rows),
}

#[derive(Default)]
pub(super) struct Table {
    pub entries: Vec<Entry>,
    ids: FxHashMap<Node, Rows>,
    /// Membership (`false`) and multiplicity (`true`).
    known: FxHashMap<(Rows, Leaves, bool), smt::Term>,
}

pub(super) struct Entry {
    pub node: Node,
    columns: Rc<[Sort]>,
    is_bag: bool,
    /// Every row that it can hold, if they are few and written out.
    listed: Option<Rc<[Leaves]>>,
}

pub(super) fn converse<T: Clone>(row: &[T]) -> Vec<T> {
    let (first, second) = row.split_at(row.len() / 2);
    [second, first].concat()
}

impl Encoder<'_> {
    pub(super) fn node(&self, rows: Rows) -> &Node {
        &self.rows.entries[rows.0].node
    }

    pub(super) fn columns(&self, rows: Rows) -> Rc<[Sort]> {
        self.rows.entries[rows.0].columns.clone()
    }

    pub(super) fn is_bag(&self, rows: Rows) -> bool {
        self.rows.entries[rows.0].is_bag
    }

    pub(super) fn listed(&self, rows: Rows) -> Option<Rc<[Leaves]>> {
        self.rows.entries[rows.0].listed.clone()
    }

    pub(super) fn set(&mut self, set: &Set, scope: &Scope) -> Rows {
        match &*set.kind {
            SetKind::Empty => {
                let columns = self.layout(&scope.ty(&set.row));
                self.intern(Node::Empty(columns))
            }
            SetKind::Row(row) => {
                let row = self.value(row, scope);
                self.intern(Node::Row(row))
            }
            SetKind::Binary(operator, left, right) => {
                let (left, right) = (self.set(left, scope), self.set(right, scope));
                self.combine(*operator, left, right, set.is_bag)
            }
            SetKind::If(test, yes, no) => {
                let test = self.formula(test, scope, Polarity::EXACT);
                match self.terms.as_bool(test) {
                    Some(known) => self.set(if known { yes } else { no }, scope),
                    None => {
                        let (yes, no) = (self.set(yes, scope), self.set(no, scope));
                        self.choose_rows(test, yes, no)
                    }
                }
            }
            SetKind::Apply(relation, value) => {
                let (relation, value) = (self.closure(relation, scope), self.value(value, scope));
                self.apply_closure(&relation, value)
            }
        }
    }

    pub(super) fn choose_rows(&mut self, test: smt::Term, yes: Rows, no: Rows) -> Rows {
        let (yes, no) = self.aligned(yes, no);
        if yes == no { yes } else { self.intern(Node::If(test, yes, no)) }
    }

    pub(super) fn combine(
        &mut self,
        operator: SetOperator,
        left: Rows,
        right: Rows,
        is_bag: bool,
    ) -> Rows {
        let (left, right) = if operator == SetOperator::Product {
            (left, right)
        } else {
            self.aligned(left, right)
        };
        let is_empty = |rows: Rows| matches!(self.node(rows), Node::Empty(_));
        let is_unchanged = |rows: Rows| is_bag || !self.is_bag(rows);
        match operator {
            SetOperator::Union if is_empty(left) && is_unchanged(right) => right,
            SetOperator::Union | SetOperator::Difference
                if is_empty(right) && is_unchanged(left) =>
            {
                left
            }
            SetOperator::Product if is_empty(left) || is_empty(right) => {
                self.intern(Node::Empty([self.columns(left), self.columns(right)].concat().into()))
            }
            SetOperator::Union | SetOperator::Intersection => self.intern(Node::Binary {
                operator,
                left: left.min(right),
                right: left.max(right),
                is_bag,
            }),
            _ => self.intern(Node::Binary { operator, left, right, is_bag }),
        }
    }

    /// The two sets with the same columns. They differ only where a type is unknown.
    pub(super) fn aligned(&mut self, left: Rows, right: Rows) -> (Rows, Rows) {
        match self.node(left) {
            Node::Empty(_) => (self.with_columns(left, self.columns(right)), right),
            _ => (left, self.with_columns(right, self.columns(left))),
        }
    }

    pub(super) fn with_columns(&mut self, rows: Rows, columns: Rc<[Sort]>) -> Rows {
        if self.columns(rows) == columns {
            return rows;
        }
        match self.node(rows).clone() {
            Node::Empty(_) => self.intern(Node::Empty(columns)),
            Node::Row(row) => {
                let row = self.coerce(row, &columns);
                self.intern(Node::Row(row))
            }
            _ => self.unknown_rows(columns, self.is_bag(rows)),
        }
    }

    pub(super) fn intern(&mut self, node: Node) -> Rows {
        if let Some(known) = self.rows.ids.get(&node) {
            return *known;
        }
        let (columns, is_bag) = match &node {
            Node::Empty(columns) => (columns.clone(), false),
            Node::Row(row) => (self.sorts_of(row).into(), false),
            Node::Binary { operator: SetOperator::Product, left, right, is_bag } => {
                ([self.columns(*left), self.columns(*right)].concat().into(), *is_bag)
            }
            Node::Binary { left, is_bag, .. } => (self.columns(*left), *is_bag),
            Node::If(_, yes, no) => (self.columns(*yes), self.is_bag(*yes) || self.is_bag(*no)),
            Node::Converse(inner) => (self.columns(*inner), self.is_bag(*inner)),
            Node::Application(id) => self.signature(*id),
        };
        let listed = self.list(&node).filter(|rows| rows.len() <= MOST_LISTED_ROWS).map(Rc::from);
        let id = Rows(self.rows.entries.len());
        self.rows.entries.push(Entry { node: node.clone(), columns, is_bag, listed });
        self.rows.ids.insert(node, id);
        id
    }

    fn list(&self, node: &Node) -> Option<Vec<Leaves>> {
        Some(match node {
            Node::Empty(_) => Vec::new(),
            Node::Row(row) => vec![row.clone()],
            Node::Application(_) => return None,
            Node::Converse(inner) => self.listed(*inner)?.iter().map(|row| converse(row)).collect(),
            Node::If(_, left, right)
            | Node::Binary { operator: SetOperator::Union, left, right, .. } => {
                let mut rows = [self.listed(*left)?, self.listed(*right)?].concat();
                rows.sort();
                rows.dedup();
                rows
            }
            Node::Binary { operator: SetOperator::Difference, left, .. } => {
                self.listed(*left)?.to_vec()
            }
            Node::Binary { operator: SetOperator::Intersection, left, right, .. } => {
                self.listed(*left).or(self.listed(*right))?.to_vec()
            }
            Node::Binary { operator: SetOperator::Product, left, right, .. } => {
                let (left, right) = (self.listed(*left)?, self.listed(*right)?);
                left.iter()
                    .flat_map(|first| right.iter().map(move |second| [&first[..], second].concat()))
                    .collect()
            }
        })
    }

    pub(super) fn member(&mut self, rows: Rows, row: &[smt::Term]) -> smt::Term {
        self.remembered(rows, row, false, |encoder| match encoder.node(rows).clone() {
            Node::Empty(_) => encoder.terms.bool(false),
            Node::Row(own) => encoder.equal(&own, row),
            Node::Converse(inner) => encoder.member(inner, &converse(row)),
            Node::If(test, yes, no) => {
                let (yes, no) = (encoder.member(yes, row), encoder.member(no, row));
                encoder.terms.ite(test, yes, no)
            }
            Node::Application(_) | Node::Binary { operator: SetOperator::Difference, .. }
                if encoder.is_bag(rows) =>
            {
                let (zero, count) = (encoder.terms.int(0), encoder.count(rows, row));
                encoder.terms.lt(zero, count)
            }
            Node::Application(id) => encoder.atom(id, row),
            Node::Binary { operator, left, right, .. } => {
                let (first, second) = encoder.operand_rows(operator, left, row);
                let (left, right) = (encoder.member(left, first), encoder.member(right, second));
                let right = if operator == SetOperator::Difference {
                    encoder.terms.not(right)
                } else {
                    right
                };
                if operator == SetOperator::Union {
                    encoder.terms.or(&[left, right])
                } else {
                    encoder.terms.and(&[left, right])
                }
            }
        })
    }

    /// How many times the row is in the bag. A set has each of its rows once.
    pub(super) fn count(&mut self, rows: Rows, row: &[smt::Term]) -> smt::Term {
        self.remembered(rows, row, true, |encoder| match encoder.node(rows).clone() {
            Node::Application(id) if encoder.is_bag(rows) => encoder.atom(id, row),
            Node::Converse(inner) => encoder.count(inner, &converse(row)),
            Node::If(test, yes, no) if encoder.is_bag(rows) => {
                let (yes, no) = (encoder.count(yes, row), encoder.count(no, row));
                encoder.terms.ite(test, yes, no)
            }
            Node::Binary { operator, left, right, is_bag: true } => {
                encoder.count_binary(operator, left, right, row)
            }
            _ => {
                let one = encoder.terms.int(1);
                encoder.count_if(rows, row, one)
            }
        })
    }

    fn count_binary(
        &mut self,
        operator: SetOperator,
        left: Rows,
        right: Rows,
        row: &[smt::Term],
    ) -> smt::Term {
        let (first, second) = self.operand_rows(operator, left, row);
        let (a, b) = (self.count(left, first), self.count(right, second));
        match operator {
            SetOperator::Union => self.terms.add(a, b),
            SetOperator::Product if !self.is_bag(left) => self.count_if(left, first, b),
            SetOperator::Product if !self.is_bag(right) => self.count_if(right, second, a),
            SetOperator::Product => self.terms.mul(a, b),
            SetOperator::Intersection | SetOperator::Difference => {
                let is_fewer = self.terms.le(a, b);
                let least = self.terms.ite(is_fewer, a, b);
                if operator == SetOperator::Intersection { least } else { self.terms.sub(a, least) }
            }
        }
    }

    fn count_if(&mut self, rows: Rows, row: &[smt::Term], count: smt::Term) -> smt::Term {
        let (is_member, zero) = (self.member(rows, row), self.terms.int(0));
        self.terms.ite(is_member, count, zero)
    }

    fn operand_rows<'r>(
        &self,
        operator: SetOperator,
        left: Rows,
        row: &'r [smt::Term],
    ) -> (&'r [smt::Term], &'r [smt::Term]) {
        if operator == SetOperator::Product {
            row.split_at(self.columns(left).len())
        } else {
            (row, row)
        }
    }

    fn remembered(
        &mut self,
        rows: Rows,
        row: &[smt::Term],
        is_count: bool,
        compute: impl FnOnce(&mut Self) -> smt::Term,
    ) -> smt::Term {
        let key = (rows, row.to_vec(), is_count);
        if let Some(known) = self.rows.known.get(&key) {
            return *known;
        }
        let term = compute(self);
        self.rows.known.insert(key, term);
        term
    }
}
