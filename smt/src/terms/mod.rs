//! A hash-consed arena of sorted terms.

mod build;

use std::hash::BuildHasher;

use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

/// Room for the terms of a small query, which then never has to grow.
const USUAL_COUNT: usize = 200;

/// A term of one [`Terms`]. Two handles are equal exactly when the terms are written alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

/// The sort of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Bool,
    /// The mathematical integers, which do not wrap.
    Int,
    /// A set with an unspecified total order, made by [`Terms::sort`].
    Uninterpreted(u32),
}

/// An uninterpreted function, predicate or constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(u32);

/// The head of a term. The builders reduce every other operator to these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    Bool(bool),
    /// A numeral, which [`Terms::as_int`] reads.
    Int(u32),
    Apply(Function),
    Not,
    And,
    Or,
    Ite,
    Eq,
    Le,
    Add,
    /// A numeral factor comes first.
    Mul,
    Div,
    Mod,
    /// The arguments are the bound constants, then the body.
    Forall,
}

/// The arena. Its builders panic on arguments of the wrong sort, which is a fault in the caller.
#[derive(Clone, Debug)]
pub struct Terms {
    nodes: Vec<Node>,
    arguments: Vec<Term>,
    /// The newest term with each hash; older ones follow `Node::same_hash`.
    by_hash: FxHashMap<u64, Term>,
    numerals: Vec<BigInt>,
    numeral_terms: FxHashMap<BigInt, Term>,
    signatures: Vec<Signature>,
    sort_names: Vec<String>,
}

#[derive(Clone, Debug)]
struct Node {
    op: Op,
    sort: Sort,
    start: u32,
    end: u32,
    same_hash: Option<Term>,
}

#[derive(Clone, Debug)]
struct Signature {
    name: String,
    parameters: Vec<Sort>,
    result: Sort,
}

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);

    /// A dense index for side tables. A term's is greater than those of its arguments.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Default for Terms {
    fn default() -> Self {
        Self::new()
    }
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Terms {
            nodes: Vec::with_capacity(USUAL_COUNT),
            arguments: Vec::with_capacity(2 * USUAL_COUNT),
            by_hash: FxHashMap::with_capacity_and_hasher(USUAL_COUNT, FxBuildHasher),
            numerals: Vec::new(),
            numeral_terms: FxHashMap::default(),
            signatures: Vec::new(),
            sort_names: Vec::new(),
        };
        terms.intern(Op::Bool(false), &[], Sort::Bool);
        terms.intern(Op::Bool(true), &[], Sort::Bool);
        terms
    }

    /// A fresh sort. The name is a hint for printing, and may be any text.
    pub fn sort(&mut self, name: &str) -> Sort {
        self.sort_names.push(name.to_owned());
        Sort::Uninterpreted(self.sort_names.len() as u32 - 1)
    }

    /// A fresh function. The name is a hint for printing, and may be any text.
    pub fn function(&mut self, name: &str, parameters: &[Sort], result: Sort) -> Function {
        let signature =
            Signature { name: name.to_owned(), parameters: parameters.to_vec(), result };
        self.signatures.push(signature);
        Function(self.signatures.len() as u32 - 1)
    }

    /// A fresh constant.
    pub fn constant(&mut self, name: &str, sort: Sort) -> Term {
        let function = self.function(name, &[], sort);
        self.apply(function, &[])
    }

    pub fn sort_of(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    pub fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    pub fn arguments(&self, term: Term) -> &[Term] {
        let node = &self.nodes[term.index()];
        &self.arguments[node.start as usize..node.end as usize]
    }

    /// The value of `true` or `false`.
    pub fn as_bool(&self, term: Term) -> Option<bool> {
        (term <= Term::TRUE).then_some(term == Term::TRUE)
    }

    /// The value of a numeral.
    pub fn as_int(&self, term: Term) -> Option<&BigInt> {
        match self.op(term) {
            Op::Int(index) => Some(&self.numerals[index as usize]),
            _ => None,
        }
    }

    pub fn name(&self, function: Function) -> &str {
        &self.signatures[function.0 as usize].name
    }

    pub fn parameters(&self, function: Function) -> &[Sort] {
        &self.signatures[function.0 as usize].parameters
    }

    pub fn result(&self, function: Function) -> Sort {
        self.signatures[function.0 as usize].result
    }

    pub(crate) fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Uninterpreted(index) => &self.sort_names[index as usize],
        }
    }

    /// How many terms there are: a bound on [`Term::index`].
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether the term is a product of variables, or a division by a variable or by zero.
    pub(crate) fn is_nonlinear(&self, term: Term) -> bool {
        let numeral = |index: usize| self.as_int(self.arguments(term)[index]);
        match self.op(term) {
            Op::Mul => numeral(0).is_none(),
            Op::Div | Op::Mod => numeral(1).is_none_or(|divisor| *divisor == BigInt::ZERO),
            _ => false,
        }
    }

    /// The subterms of `root` that are not in `seen`, arguments first. They are added to `seen`.
    /// The body of a quantifier is left out.
    pub(crate) fn ground_subterms(&self, root: Term, seen: &mut FxHashSet<Term>) -> Vec<Term> {
        let mut found = Vec::new();
        let mut stack = vec![root];
        while let Some(term) = stack.pop() {
            if seen.insert(term) {
                found.push(term);
                if self.op(term) != Op::Forall {
                    stack.extend(self.arguments(term));
                }
            }
        }
        found.sort_unstable();
        found
    }

    fn intern(&mut self, op: Op, arguments: &[Term], sort: Sort) -> Term {
        let hash = FxBuildHasher.hash_one((op, arguments));
        let same_hash = self.by_hash.get(&hash).copied();
        let mut candidate = same_hash;
        while let Some(term) = candidate {
            if self.op(term) == op && self.arguments(term) == arguments {
                return term;
            }
            candidate = self.nodes[term.index()].same_hash;
        }
        let term = Term(self.nodes.len() as u32);
        let start = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        self.nodes.push(Node { op, sort, start, end: self.arguments.len() as u32, same_hash });
        self.by_hash.insert(hash, term);
        term
    }
}
