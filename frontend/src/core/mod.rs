//! The typed core language, which both source languages lower to.
//!
//! Invariants: every name is resolved to an id, and no id is bound twice. Modules are flattened
//! away. Aliases are expanded and sealed types are replaced by their representations, so two types
//! are the same if and only if they are equal. Labelled arguments are in positional order.

mod expr;
mod program;
mod types;

pub use expr::{
    Binding, Case, Expr, ExprKind, Label, Literal, Opaque, Pattern, PatternKind, Statement,
};
pub use program::{
    Functor, Language, Origin, Primitive, Program, Role, Unit, UnitId, VarId, Variable,
};
pub use types::{
    Constructor, ConstructorId, Field, Type, TypeDef, TypeId, TypeKind, TypeMap, TypeVar,
};
