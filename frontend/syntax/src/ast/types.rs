//! Type expressions and declarations.

use super::{Label, Name, Path, Unsupported};
use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// `_`
    Any,
    /// `'a`, without its first quote.
    Variable(String),
    /// With `?x:t -> u` the parameter is `t`, not `t option`.
    Arrow(Label, Box<Type>, Box<Type>),
    Tuple(Vec<Type>),
    /// An SML record.
    Labelled(Vec<(Name, Type)>),
    /// `(a, b) M.t`
    Named(Path, Vec<Type>),
    /// `t as 'a`
    Alias(Box<Type>, String),
    /// `'a 'b. t`, or `type a b. t` if `locally_abstract`: the names are then those of types,
    /// in `body` and in the value being defined.
    Poly {
        variables: Vec<Name>,
        locally_abstract: bool,
        body: Box<Type>,
    },
    Unsupported(Box<Unsupported>),
}

/// `type ('a, _) name = manifest = private definition constraint ...`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeDeclaration {
    pub name: Name,
    /// `None` is `_`. Variance is dropped.
    pub parameters: Vec<Option<Name>>,
    /// An abbreviation, or with a definition a re-export.
    pub manifest: Option<Type>,
    pub definition: TypeDefinition,
    pub private: bool,
    pub constraints: Vec<(Type, Type)>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeDefinition {
    Abstract,
    Variant(Vec<ConstructorDeclaration>),
    Record(Vec<FieldDeclaration>),
    /// `..`
    Extensible,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ConstructorDeclaration {
    pub name: Name,
    pub arguments: ConstructorArguments,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ConstructorArguments {
    /// `A of t * u` has two, `A of (t * u)` one and `A` none.
    Tuple(Vec<Type>),
    Record(Vec<FieldDeclaration>),
    /// `exception A = M.B`, and the same in a type extension.
    Rebind(Path),
    /// A GADT constructor.
    Unsupported(Box<Unsupported>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldDeclaration {
    pub name: Name,
    pub mutable: bool,
    pub ty: Type,
}

/// `type 'a M.t += A | B of 'a`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeExtension {
    pub path: Path,
    pub parameters: Vec<Option<Name>>,
    pub constructors: Vec<ConstructorDeclaration>,
}
