//! The bidirectional rules: a core program and its specs to a tree of constraints.
//!
//! Each top-level definition is run on symbolic values. What a run learns becomes a fact, and what
//! it needs becomes an obligation under the facts on its path. This crate calls no solver.

mod checker;
mod constraint;
mod description;
mod exact;
mod exhaustive;
mod index;

pub use checker::{columns, ground_relation, is_users_type, relation_with};
pub use constraint::{
    Clause, Constraints, Context, Entry, Fact, Formal, Goal, Head, Obligation, Reason, Role,
    Subject, Through, Unknown, UnknownId, UnknownKind,
};
pub use description::{Call, Description, Unspecified};
pub use index::{Build, Index, Options, Task};
