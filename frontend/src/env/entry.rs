//! What a name may stand for.

use std::sync::Arc;

use catalyst_syntax::{FileId, Span, ast};

use super::{Env, FrameId, Symbol};
use crate::core::VarId;
use crate::library::Listing;
use crate::types::{CaseId, Ty, TyconId, TypeFunction};

#[derive(Clone, Debug)]
pub enum Entry {
    Value(Value),
    Constructor(CaseId),
    Field(TyconId, usize),
    Type(TypeFunction),
    Module(Module),
    ModuleType(Signature),
    /// The name is bound, to something outside the subset.
    Unknown,
    /// Has no name: brings in what the frame exports.
    Open(FrameId),
    /// Has no name: each name that the frame exports may be brought in, or may not.
    Maybe(FrameId),
    /// Has no name: the module whose frame holds it may be this functor.
    MaybeFunctor(Arc<Functor>),
    /// Has no name: brings in names that cannot be listed.
    Veil(Veil),
}

#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub var: VarId,
    /// Its type as seen from here, which a signature may have narrowed.
    pub scheme: Ty,
    pub trust: Trust,
}

/// How far a value's type can be held against its users.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    Sure,
    /// It has variables that later definitions fix, so it is as sure as they are.
    Weak,
    /// It rests on a guess.
    Doubtful,
    /// It does not fit its signature, so nothing can be said of it.
    Broken,
}

#[derive(Clone, Debug)]
pub enum Veil {
    /// A module that was not found: it may hide any name.
    Total,
    /// It may have more names than are known, but hides none.
    Extra,
    /// A standard module: it hides exactly the names that OCaml gives it.
    Standard(Arc<Listing>),
    /// Values derived from types, whose names are built from these words.
    Derived(Arc<[String]>),
    /// An extension node, which may define the names that its text shows.
    Shown(Arc<[String]>),
}

#[derive(Clone, Debug)]
pub enum Module {
    Structure(FrameId),
    Functor(Arc<Functor>),
    /// Another file's module, as this file names it. An alias does not load it.
    File(Symbol, FileId),
    /// It was not found, under this name, or it is outside the subset.
    Unknown(Option<Arc<str>>),
}

/// A module type is kept as text, and read again for each module that has it.
#[derive(Clone, Debug)]
pub struct Signature {
    pub tree: Arc<ast::ModuleType>,
    pub env: Env,
}

#[derive(Debug)]
pub struct Functor {
    pub parameter: ast::FunctorParameter,
    pub env: Env,
    pub body: FunctorBody,
    /// The parameter and the result when nothing is known of the argument.
    pub generic: Option<(Module, Module)>,
}

#[derive(Debug)]
pub enum FunctorBody {
    /// The span is that of the whole functor.
    Text(ast::ModuleExpr, Span),
    Described(Described),
}

/// A functor as a module type describes it.
#[derive(Debug)]
pub struct Described {
    /// The module that has the type. A parameter and a declaration have none.
    pub inner: Option<Module>,
    pub result: ast::ModuleType,
    pub constraints: Vec<Constraint>,
    /// Whether the type is that of a parameter, and `inner` is the argument for it.
    pub is_argument: bool,
    /// Whether applying `inner` holds an argument to every spec of the type's parameter.
    pub checks_argument: bool,
}

/// A `with` constraint on its way to the item that it names.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub path: Vec<Symbol>,
    pub destructive: bool,
    /// A type, a module or a module type.
    pub entry: Entry,
}

impl Functor {
    /// Some of its text.
    pub fn span(&self) -> Span {
        match &self.body {
            FunctorBody::Text(_, span) => *span,
            FunctorBody::Described(described) => described.result.span,
        }
    }
}

impl Veil {
    /// Whether it may hide an earlier `name`.
    pub fn hides(&self, space: super::Space, name: &str) -> bool {
        const PLAIN: &[&str] =
            &["compare", "equal", "hash", "pp", "show", "make", "create", "all", "min", "max"];
        const OTHERS: &[&str] = &["map", "iter", "fold", "gen", "arb", "shrink", "t"];
        let built_from = |word: &String| {
            name.strip_prefix(word).is_some_and(|rest| rest.is_empty() || rest.starts_with('_'))
                || name.strip_suffix(word).is_some_and(|rest| rest.ends_with('_'))
        };
        match self {
            Veil::Total => true,
            Veil::Extra => false,
            Veil::Standard(listing) => listing.has(space, name),
            Veil::Shown(names) => names.iter().any(|shown| shown == name),
            Veil::Derived(_) if space == super::Space::Module => {
                ["Fields", "Variants"].contains(&name.split("_of_").next().unwrap_or(name))
            }
            Veil::Derived(words) => {
                let is_conversion = name.starts_with("to_") || name.starts_with("of_");
                let is_plain = PLAIN.contains(&name) || OTHERS.contains(&name) || is_conversion;
                space == super::Space::Value
                    && (words.iter().any(built_from) || is_plain && words.iter().any(|w| w == "t"))
            }
        }
    }
}
