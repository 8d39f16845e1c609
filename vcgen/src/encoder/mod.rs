//! The translation of one query.
//!
//! A value is a list of SMT terms, since tuples are flattened. A datatype is an uninterpreted sort
//! with ground axioms. A recursive relation is an uninterpreted predicate. Every universal is
//! guarded by a finite set, and is replaced by a literal that implies its instances.

mod data;
mod formula;
mod lemmas;
mod lineage;
mod model;
mod probe;
mod product;
mod relations;
mod rows;
mod scope;
mod sorts;
mod type_arguments;
mod unfold;
mod universal;

use catalyst_smt::{self as smt, Terms};
use catalyst_specs::logic::Term;

pub(crate) use self::model::Model;
use self::scope::{Polarity, Scope};
use crate::Theory;

/// Bounds the memory of one query, and the time between two looks at its deadline.
const MOST_TERMS: usize = 400_000;

/// The leaves of a value, or the columns of a row.
type Leaves = Vec<smt::Term>;

pub(crate) struct Encoder<'a> {
    pub theory: &'a Theory<'a>,
    pub terms: Terms,
    /// Everything to be asserted, in order.
    pub axioms: Vec<smt::Term>,
    /// Quantifiers are kept as they are, for printing.
    keeps_quantifiers: bool,
    sorts: sorts::Sorts,
    data: data::Data,
    rows: rows::Table,
    relations: relations::Relations,
    probes: probe::Probes,
    unfolding: unfold::Unfolding,
    universals: universal::Universals,
    lemmas: lemmas::Progress,
    lineages: lineage::Lineages,
}

impl<'a> Encoder<'a> {
    pub fn new(theory: &'a Theory<'a>, keeps_quantifiers: bool) -> Self {
        Encoder {
            theory,
            terms: Terms::new(),
            axioms: Vec::new(),
            keeps_quantifiers,
            sorts: Default::default(),
            data: Default::default(),
            rows: Default::default(),
            relations: Default::default(),
            probes: Default::default(),
            unfolding: Default::default(),
            universals: Default::default(),
            lemmas: Default::default(),
            lineages: Default::default(),
        }
    }

    pub fn assume(&mut self, fact: &Term) {
        self.lineages.start_family();
        let formula = self.formula(fact, &Scope::default(), Polarity::ASSERTED);
        self.assert(formula);
    }

    /// A formula that is satisfiable if the goal can be false. Goals share their witnesses, so
    /// that they share instances too: they may be assumed one at a time, or as a disjunction.
    pub fn negated_goal(&mut self, goal: &Term) -> smt::Term {
        self.universals.restart_witnesses();
        self.lineages.start_family();
        let formula = self.formula(goal, &Scope::default(), Polarity::GOAL);
        self.terms.not(formula)
    }

    pub fn closed_value(&mut self, term: &Term) -> Leaves {
        let value = self.value(term, &Scope::default());
        let sorts = self.layout(&term.ty);
        self.coerce(value, &sorts)
    }

    /// Does the unfolding and instantiation that is waiting. Fails if there is too much.
    pub fn settle(&mut self) -> bool {
        while self.unfold_next() || self.instantiate_next() {
            if self.is_exhausted() {
                return false;
            }
        }
        !self.is_exhausted()
    }

    fn is_exhausted(&self) -> bool {
        self.universals.is_exhausted() || self.terms.count() > MOST_TERMS
    }

    fn assert(&mut self, formula: smt::Term) {
        if self.terms.as_bool(formula) != Some(true) {
            self.axioms.push(formula);
        }
    }

    fn assert_if(&mut self, condition: smt::Term, formula: smt::Term) {
        let implication = self.terms.implies(condition, formula);
        self.assert(implication);
    }
}
