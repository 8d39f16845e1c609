//! Structures, signatures and the module language.

use super::{
    Binding, ConstructorDeclaration, Expr, Name, Path, Type, TypeDeclaration, TypeExtension,
    Unsupported,
};
use crate::Span;

pub type Structure = Vec<Item>;
pub type Signature = Vec<SignatureItem>;

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ItemKind {
    Eval(Expr),
    Let {
        recursive: bool,
        bindings: Vec<Binding>,
    },
    External(Box<ValueDeclaration>),
    Types(TypeGroup),
    TypeExtension(Box<TypeExtension>),
    Exception(Box<ConstructorDeclaration>),
    /// The name may be `_`. `module F (X : S) : T = e` is a functor whose body is constrained.
    Module(Name, Box<ModuleExpr>),
    /// `None` is an abstract module type.
    ModuleType(Name, Option<Box<ModuleType>>),
    Open(Box<ModuleExpr>),
    Include(Box<ModuleExpr>),
    /// SML's `local hidden in shown end`.
    Local {
        hidden: Structure,
        shown: Structure,
    },
    /// SML's `datatype t = datatype M.u`.
    Replication(Name, Path),
    Unsupported(Box<Unsupported>),
}

/// `type ... and ...`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeGroup {
    /// False after `nonrec`.
    pub recursive: bool,
    pub declarations: Vec<TypeDeclaration>,
    /// Whether it has a `[@@deriving ...]`, which defines values that the text does not show.
    pub derives: bool,
}

/// `val name : ty`, or `external name : ty = "primitive"`.
#[derive(Clone, Debug, PartialEq)]
pub struct ValueDeclaration {
    pub name: Name,
    pub ty: Type,
    /// The first string of an `external`.
    pub primitive: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModuleExpr {
    pub kind: ModuleExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModuleExprKind {
    Path(Path),
    Structure(Structure),
    Functor(FunctorParameter, Box<ModuleExpr>),
    /// `None` is `F ()`.
    Apply(Box<ModuleExpr>, Option<Box<ModuleExpr>>),
    Constrained(Box<ModuleExpr>, Box<ModuleType>),
    /// SML's `e : S`, which unlike `e :> S` leaves the definitions of its types in view.
    Transparent(Box<ModuleExpr>, Box<ModuleType>),
    Unsupported(Box<Unsupported>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum FunctorParameter {
    /// `()`
    Unit,
    /// The name may be `_`.
    Named(Name, Box<ModuleType>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModuleType {
    pub kind: ModuleTypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModuleTypeKind {
    Path(Path),
    Signature(Signature),
    Functor(FunctorParameter, Box<ModuleType>),
    With(Box<ModuleType>, Vec<WithConstraint>),
    /// `module type of e`
    TypeOf(Box<ModuleExpr>),
    /// The right side of `module A = B` in a signature.
    Alias(Path),
    Unsupported(Box<Unsupported>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct WithConstraint {
    /// What is constrained, inside the signature.
    pub path: Path,
    /// `:=` rather than `=`.
    pub destructive: bool,
    pub kind: WithKind,
}

#[derive(Clone, Debug, PartialEq)]
pub enum WithKind {
    /// It has a manifest and no definition.
    Type(Box<TypeDeclaration>),
    Module(Path),
    ModuleType(Box<ModuleType>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct SignatureItem {
    pub kind: SignatureItemKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SignatureItemKind {
    Value(Box<ValueDeclaration>),
    Types(TypeGroup),
    TypeExtension(Box<TypeExtension>),
    Exception(Box<ConstructorDeclaration>),
    Module(Name, Box<ModuleType>),
    ModuleType(Name, Option<Box<ModuleType>>),
    Open(Path),
    Include(Box<ModuleType>),
    /// SML's `datatype t = datatype M.u`.
    Replication(Name, Path),
    /// `type t := ...`, `module M := ...` or `module type S := ...`: the item, written with `=`,
    /// is in scope for the rest of the signature but is no part of it.
    Substitution(Box<SignatureItem>),
    Unsupported(Box<Unsupported>),
}
