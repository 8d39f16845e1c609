//! Syntax trees to checked programs: names, types, and the two modes of formulas.
//!
//! Invariant: a value of a concrete type is never a formula, so evaluation does not get stuck.

mod annotation;
mod apply;
mod declare;
mod formula;
mod function;
mod rule;
mod scope;
mod sets;
mod term;
mod unify;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtin::{Builtin, PRELUDE};
use crate::definitions::{BUILT_IN, Definitions};
use crate::error::{Outcome, Place};
use crate::ir::{Expr, RelationId, Rule};
use crate::syntax::{self, Item, Term};
use crate::types::{Signature, Type, TypeId};
use crate::value::{Store, Values};
use scope::Frame;

/// A program's clauses, checked.
#[derive(Default)]
pub struct Clauses {
    pub facts: Vec<Fact>,
    pub rules: Vec<Rule>,
    pub query: Option<(RelationId, Place)>,
    /// The predicates that each expression of a rule-set type can hold, and the first such place.
    pub meetings: Vec<(Vec<RelationId>, Place)>,
}

pub struct Fact {
    pub relation: RelationId,
    pub row: Values,
    pub place: Place,
}

pub fn program<'a>(
    parts: impl Iterator<Item = &'a str>,
    defs: &mut Definitions,
    store: &Store,
) -> Outcome<Clauses> {
    let numbered = std::iter::once((BUILT_IN, PRELUDE)).chain((0..).zip(parts));
    let parsed = syntax::parse_parts(numbered)?;
    defs.has_rule_sets = parsed.has_rule_sets;
    let mut checker = Checker::new(defs, store);
    checker.set_heads = parsed.set_heads.iter().copied().collect();
    checker.declare(&parsed.items)?;
    let mut clauses = Clauses::default();
    for item in &parsed.items {
        match item {
            Item::Clause(clause) => checker.top_level_clause(clause, &mut clauses)?,
            Item::Query(atom) => checker.query(atom, &mut clauses)?,
            _ => {}
        }
    }
    clauses.meetings = checker.meetings();
    Ok(clauses)
}

/// Checks a term without free variables against a loaded program. Gives its frame's size too.
pub fn closed_term(
    term: &Term<'_>,
    ty: &Type,
    defs: &mut Definitions,
    store: &Store,
) -> Outcome<(Expr, usize)> {
    let mut checker = Checker::new(defs, store);
    checker.begin();
    let expr = checker.check(term, ty, Mode::Concrete)?;
    Ok((expr, checker.finish()?))
}

/// How a term is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Concrete,
    /// Within backticks, where the expected type is not a formula's.
    Quoted,
    /// Within backticks. The expected type is a sort `t`, and `t`, `t smt` and `t sym` all fit.
    Formula,
}

/// The name and arity of a predicate of rule sets.
type PredicateKey = (Arc<str>, usize);

struct Checker<'a, 'd> {
    defs: &'d mut Definitions,
    store: &'d Store,
    /// What each `Type::Unknown` has been found to be.
    solutions: Vec<Option<Type>>,
    /// How many pairs of parts the latest `fit` has compared.
    unified: usize,
    frame: Frame<'a>,
    aliases: FxHashMap<TypeId, &'a syntax::TypeDeclaration<'a>>,
    builtins: FxHashMap<&'a str, (Builtin, Arc<Signature>)>,
    theories: FxHashMap<&'a str, Arc<Signature>>,
    /// Functions with a type left out, until their bodies give it.
    untyped: FxHashSet<usize>,
    set_heads: FxHashSet<&'a str>,
    predicates: FxHashMap<PredicateKey, RelationId>,
    rows: Vec<(Vec<PredicateKey>, Place)>,
    i32: Type,
}

impl<'d> Checker<'_, 'd> {
    fn new(defs: &'d mut Definitions, store: &'d Store) -> Self {
        Self {
            defs,
            store,
            solutions: vec![],
            unified: 0,
            frame: Frame::default(),
            aliases: FxHashMap::default(),
            builtins: FxHashMap::default(),
            theories: FxHashMap::default(),
            untyped: FxHashSet::default(),
            set_heads: FxHashSet::default(),
            predicates: FxHashMap::default(),
            rows: vec![],
            i32: Type::bit_vector(32),
        }
    }

    /// Starts a top-level item.
    fn begin(&mut self) {
        self.solutions.clear();
        self.frame = Frame::new(self.defs.functions.len(), self.defs.set_rules.len());
    }

    /// Settles what had to wait for the whole item, and gives the size of its frame.
    fn finish(&mut self) -> Outcome<usize> {
        self.settle_formulas()?;
        self.note_rows()?;
        let size = self.frame.slots;
        for function in &mut self.defs.functions[self.frame.first_function..] {
            function.frame = size;
        }
        for entry in &mut self.defs.set_rules[self.frame.first_set_rule..] {
            entry.rule.frame = size;
        }
        Ok(size)
    }
}
