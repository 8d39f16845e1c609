//! Hash-consed values: two values are equal exactly when their 32 bits are.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::ir::{RelationId, Symbol};
use crate::stack::deeper;
use crate::table::Table;

/// The low bits tell what it holds: `1` an integer of 31 bits, `10` a constructor without
/// arguments, `00` the position of a node in the store, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);

pub type Values = SmallVec<[Value; 4]>;

impl Value {
    /// Not a value: it marks empty places.
    pub const VACANT: Value = Value(0);
    pub const TRUE: Value = Value::constant(Symbol::TRUE);
    pub const FALSE: Value = Value::constant(Symbol::FALSE);
    pub const NIL: Value = Value::constant(Symbol::NIL);
    pub const NONE: Value = Value::constant(Symbol::NONE);
    /// The one column of a relation that is declared with none.
    pub const UNIT: Value = Value::constant(Symbol::TUPLE);

    pub const fn constant(symbol: Symbol) -> Value {
        Value(symbol.0 << 2 | 2)
    }

    pub fn bits(self) -> u32 {
        self.0
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        if truth { Value::TRUE } else { Value::FALSE }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    I32(i32),
    I64(i64),
    /// The bits of a float. There is one NaN.
    F32(u32),
    F64(u64),
    String(Box<str>),
    Apply(Symbol, Values),
    Opaque(usize),
    /// Members in the order of `Store::compare`.
    Set(Box<[Value]>),
    /// Formula variables and their values, in turn.
    Model(Box<[Value]>),
    Rules(Arc<RuleSet>),
}

/// A rule set. A composition is kept as a tree, so that building a set fact by fact is linear.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum RuleSet {
    Literal { facts: Vec<(RelationId, Values)>, rules: Vec<Closure> },
    Union(Value, Value),
    Facts(Facts),
}

/// A rule of a rule set, with the values of the variables that it closes over.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Closure {
    pub rule: usize,
    pub captured: Values,
}

/// Tables, shared with the evaluation that made them. They are compared by identity.
#[derive(Debug)]
pub struct Facts(pub Vec<(RelationId, Arc<Table>)>);

impl RuleSet {
    /// The facts of a set that is not a union.
    pub fn facts(&self) -> impl Iterator<Item = (RelationId, &[Value])> {
        let (listed, tables): (&[_], &[_]) = match self {
            RuleSet::Literal { facts, .. } => (facts, &[]),
            RuleSet::Facts(Facts(tables)) => (&[], tables),
            RuleSet::Union(..) => (&[], &[]),
        };
        let stored = tables.iter().flat_map(|(id, table)| table.rows().map(|row| (*id, row)));
        listed.iter().map(|(id, row)| (*id, &row[..])).chain(stored)
    }

    /// The rules of a set that is not a union.
    pub fn rules(&self) -> &[Closure] {
        if let RuleSet::Literal { rules, .. } = self { rules } else { &[] }
    }
}

impl Facts {
    pub fn table(&self, relation: RelationId) -> Option<&Table> {
        self.0.iter().find(|(id, _)| *id == relation).map(|(_, table)| &**table)
    }

    fn identity(&self) -> impl Iterator<Item = *const Table> {
        self.0.iter().map(|(_, table)| Arc::as_ptr(table))
    }
}

impl PartialEq for Facts {
    fn eq(&self, other: &Self) -> bool {
        self.identity().eq(other.identity())
    }
}

impl Eq for Facts {}

impl Hash for Facts {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().for_each(|table| table.hash(state));
    }
}

/// A value, opened one level.
#[derive(Clone, Copy)]
pub enum View<'a> {
    I32(i32),
    Apply(Symbol, &'a [Value]),
    Other(&'a Node),
}

const SHARDS: usize = 16;

/// The nodes of a run. Threads add to it and read it at the same time.
#[derive(Default)]
pub struct Store {
    nodes: boxcar::Vec<Node>,
    /// Part of each node's hash, and its position.
    shards: [Mutex<HashTable<(u32, u32)>>; SHARDS],
}

/// A panic elsewhere is reported there. The data behind these locks is whole between steps.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Store {
    /// A store in which this one's values mean the same.
    pub fn fork(&self) -> Store {
        let store = Store::default();
        for (_, node) in &self.nodes {
            store.intern(node.clone());
        }
        store
    }

    pub fn intern(&self, node: Node) -> Value {
        let full = FxBuildHasher.hash_one(&node);
        let hash = (full ^ full >> 32) as u32;
        let spread =
            |hash: u32| u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
        let mut shard = lock(&self.shards[(hash >> 28) as usize % SHARDS]);
        let same = |&(other, at): &(u32, u32)| other == hash && self.nodes[at as usize] == node;
        let position = match shard.find(spread(hash), same) {
            Some(&(_, position)) => position,
            None => {
                let position = self.nodes.push(node);
                assert!(position < (1 << 30) - 1, "a run has at most 2^30 distinct terms");
                shard.insert_unique(spread(hash), (hash, position as u32), |entry| spread(entry.0));
                position as u32
            }
        };
        Value((position + 1) << 2)
    }

    #[inline]
    pub fn view(&self, value: Value) -> View<'_> {
        match value.0 & 3 {
            0 => match &self.nodes[(value.0 >> 2) as usize - 1] {
                Node::I32(number) => View::I32(*number),
                Node::Apply(symbol, args) => View::Apply(*symbol, args),
                node => View::Other(node),
            },
            2 => View::Apply(Symbol(value.0 >> 2), &[]),
            _ => View::I32(value.0 as i32 >> 1),
        }
    }

    #[inline]
    pub fn i32(&self, number: i32) -> Value {
        if (number << 1) >> 1 == number {
            Value((number << 1) as u32 | 1)
        } else {
            self.intern(Node::I32(number))
        }
    }

    pub fn i64(&self, number: i64) -> Value {
        self.intern(Node::I64(number))
    }

    pub fn f32(&self, number: f32) -> Value {
        self.intern(Node::F32(if number.is_nan() { f32::NAN } else { number }.to_bits()))
    }

    pub fn f64(&self, number: f64) -> Value {
        self.intern(Node::F64(if number.is_nan() { f64::NAN } else { number }.to_bits()))
    }

    pub fn string(&self, text: impl Into<Box<str>>) -> Value {
        self.intern(Node::String(text.into()))
    }

    pub fn apply(&self, symbol: Symbol, args: &[Value]) -> Value {
        match args {
            [] => Value::constant(symbol),
            _ => self.intern(Node::Apply(symbol, Values::from_slice(args))),
        }
    }

    pub fn option(&self, value: Option<Value>) -> Value {
        value.map_or(Value::NONE, |value| self.apply(Symbol::SOME, &[value]))
    }

    pub fn list(&self, items: &[Value]) -> Value {
        items.iter().rfold(Value::NIL, |rest, item| self.apply(Symbol::CONS, &[*item, rest]))
    }

    /// The arguments of a constructor.
    pub fn args(&self, value: Value) -> &[Value] {
        if let View::Apply(_, args) = self.view(value) { args } else { &[] }
    }

    /// The items of a list, up to the first cell that is not a `cons`.
    pub fn items(&self, mut list: Value) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || match self.view(list) {
            View::Apply(Symbol::CONS, &[item, rest]) => {
                list = rest;
                Some(item)
            }
            _ => None,
        })
    }

    pub fn rule_set(&self, value: Value) -> Option<&RuleSet> {
        if let View::Other(Node::Rules(set)) = self.view(value) { Some(set) } else { None }
    }

    /// The distinct sets that were composed to make this one.
    pub fn pieces(&self, set: Value) -> Vec<&RuleSet> {
        let (mut pieces, mut waiting, mut seen) = (vec![], vec![set], FxHashSet::default());
        while let Some(value) = waiting.pop() {
            match self.rule_set(value).filter(|_| seen.insert(value)) {
                Some(RuleSet::Union(left, right)) => waiting.extend([*left, *right]),
                piece => pieces.extend(piece),
            }
        }
        pieces
    }

    /// An order by structure, which does not depend on when values were made.
    pub fn compare(&self, left: Value, right: Value) -> Ordering {
        if left == right {
            return Ordering::Equal;
        }
        match (self.view(left), self.view(right)) {
            (View::I32(a), View::I32(b)) => a.cmp(&b),
            (View::Apply(f, a), View::Apply(g, b)) => {
                f.cmp(&g).then_with(|| deeper(|| self.compare_rows(a, b)))
            }
            (View::Other(a), View::Other(b)) => match (a, b) {
                (Node::I64(a), Node::I64(b)) => a.cmp(b),
                (Node::F32(a), Node::F32(b)) => f32::from_bits(*a).total_cmp(&f32::from_bits(*b)),
                (Node::F64(a), Node::F64(b)) => f64::from_bits(*a).total_cmp(&f64::from_bits(*b)),
                (Node::String(a), Node::String(b)) => a.cmp(b),
                (Node::Opaque(a), Node::Opaque(b)) => a.cmp(b),
                (Node::Set(a), Node::Set(b)) | (Node::Model(a), Node::Model(b)) => {
                    deeper(|| self.compare_rows(a, b))
                }
                _ => left.cmp(&right),
            },
            (View::I32(_), _) | (View::Other(_), View::Apply(..)) => Ordering::Less,
            _ => Ordering::Greater,
        }
    }

    pub fn compare_rows(&self, left: &[Value], right: &[Value]) -> Ordering {
        match left.iter().zip(right).find(|(a, b)| a != b) {
            Some((a, b)) => self.compare(*a, *b),
            None => left.len().cmp(&right.len()),
        }
    }
}
