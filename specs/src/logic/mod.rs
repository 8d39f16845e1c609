//! The logic that specs are elaborated to, and that constraints are written in.
//!
//! A row of a set is a value whose tuples are flattened: `(a, (b, c))`, `((a, b), c)` and a row of
//! three columns are the same row. So a type variable can stand for any number of columns.

mod binders;
mod build;
mod item;
mod substitute;
mod term;
mod visit;

pub use item::{
    Assumption, Binder, Conjunct, Instantiation, Measure, MeasureId, Predicate, PrimitiveDef,
    Refined, RelationDef, RelationId, Spec, Specs, Trust, Unreachable,
};
pub use substitute::Substitution;
pub use term::{
    Arithmetic, Comparison, Name, Quantifier, Relation, RelationKind, Set, SetKind, SetOperator,
    Term, TermKind,
};
pub use visit::Node;
