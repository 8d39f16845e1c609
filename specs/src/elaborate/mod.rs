//! Trees to the logic: resolves names and infers sorts. An item stops at its first error.

mod abbreviations;
mod bind;
mod calls;
mod closure;
mod context;
mod coverage;
mod data;
mod definitions;
mod expr;
mod instantiation;
mod operators;
mod patterns;
mod recursion;
mod relations;
mod same;
mod signature;
mod unify;

use std::sync::Arc;

use catalyst_frontend::Scopes;
use catalyst_frontend::core::{Program, Type};
use catalyst_syntax::{Diagnostic, FileId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{MeasureId, Name, Relation, RelationId, Specs};
use crate::table::Table;
use definitions::Open;
pub use instantiation::Call;
use unify::Unifier;

pub struct Elaborator<'a> {
    pub specs: Specs,
    pub diagnostics: Vec<Diagnostic>,
    program: &'a Program,
    scopes: &'a Scopes,
    table: &'a Table,
    texts: &'a FxHashMap<FileId, Arc<str>>,
    unifier: Unifier,
    next_name: u32,
    /// One for each declaration in the table.
    states: Vec<State>,
    /// The definitions that may be recursive with the one being read, in the order they were begun.
    open: Vec<Open>,
    /// How many definitions are waiting for another.
    waiting: usize,
    /// The finished relations and measures, which a new one may turn out to be.
    settled: Vec<Meaning>,
    /// A hash of the equations of each settled relation that has been compared.
    equations: FxHashMap<RelationId, u64>,
    /// The relations that apply their parameters only to parts of their subject.
    descending: FxHashSet<RelationId>,
}

enum Failure {
    New(Box<Diagnostic>),
    /// It uses a definition that has an error.
    Reported,
}

type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone)]
enum State {
    Pending,
    /// An abbreviation that is being read.
    Expanding,
    /// It is at this index in `open`.
    Open(usize),
    Done(Meaning),
    Failed,
}

/// What a declared name stands for.
#[derive(Clone)]
enum Meaning {
    Relation(Template),
    Measure(MeasureId),
    /// Its index, and the types that it takes the `length` of.
    Predicate(usize, Vec<Type>),
}

/// A relation, in terms of the arguments that a use supplies.
#[derive(Clone)]
struct Template {
    params: Vec<Relation>,
    values: Vec<(Name, Type)>,
    relation: Relation,
}

impl<'a> Elaborator<'a> {
    pub fn new(
        program: &'a Program,
        scopes: &'a Scopes,
        table: &'a Table,
        texts: &'a FxHashMap<FileId, Arc<str>>,
    ) -> Self {
        Elaborator {
            specs: Specs::default(),
            diagnostics: Vec::new(),
            program,
            scopes,
            table,
            texts,
            unifier: Unifier::default(),
            next_name: 0,
            states: vec![State::Pending; table.declarations.len()],
            open: Vec::new(),
            waiting: 0,
            settled: Vec::new(),
            equations: FxHashMap::default(),
            descending: FxHashSet::default(),
        }
    }

    /// Elaborates every declaration that is not lazy.
    pub fn definitions(&mut self) {
        for (index, declaration) in self.table.declarations.iter().enumerate() {
            if !declaration.is_lazy {
                self.define(index);
            }
        }
    }

    fn name(&mut self, text: &Arc<str>) -> Name {
        self.next_name += 1;
        Name { id: self.next_name, text: text.clone() }
    }

    fn report(&mut self, failure: Failure) {
        if let Failure::New(error) = failure {
            self.diagnostics.push(*error);
        }
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Failure::New(Box::new(error))
    }
}
