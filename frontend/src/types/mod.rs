//! Types during inference: a graph of nodes, joined by unification.
//!
//! Aliases are expanded as they are read. `Unknown` stands only in declarations and schemes: each
//! use turns it into a fresh, tainted variable.

mod copy;
mod declared;
mod generalize;
mod unify;

pub use declared::{
    Case, CaseId, CaseKind, Meaning, Record, RecordField, Shape, Tycon, TyconId, TypeFunction,
    Variance,
};

use crate::core::{Type, TypeVar};
use crate::env::Symbol;

#[derive(Debug, Default)]
pub struct Store {
    nodes: Vec<Node>,
    parts: Vec<Ty>,
    /// For each node, the last walk that met it, and what that walk made of it.
    visits: Vec<(u32, Ty)>,
    walk: u32,
    pub tycons: Vec<Tycon>,
    pub cases: Vec<Case>,
    /// The depth of `let`s around the expression being typed.
    pub level: u32,
    /// Whether the definition being typed rests on a guess, so that a clash may be no error.
    pub doubt: bool,
    /// Whether unification may look behind abstract types, as it must in the copy of a functor.
    pub transparent: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ty(u32);

#[derive(Clone, Copy, Debug)]
pub enum Node {
    Var {
        level: u32,
        taint: Taint,
    },
    Link(Ty),
    Con(TyconId, Parts),
    Tuple(Parts),
    /// An optional parameter has an `option` type.
    Arrow(Passing, Ty, Ty),
    Unknown,
}

/// Why a variable may really be a fixed type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Taint {
    None,
    /// It met a value of unknown type.
    Guessed,
    /// It met a written type that was not found, which is hardly one of the known ones.
    Written,
}

#[derive(Clone, Copy, Debug)]
pub struct Parts {
    start: u32,
    length: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Positional,
    Named(Symbol),
    Optional(Symbol),
}

/// The level of a variable that each use instantiates.
pub const GENERIC: u32 = u32::MAX;

impl Ty {
    pub const UNKNOWN: Ty = Ty(0);
    pub const UNIT: Ty = Ty(1);

    /// Stands for this type in the core until inference is over.
    pub fn placeholder(self) -> Type {
        Type::Var(self.as_variable())
    }

    pub fn as_variable(self) -> TypeVar {
        TypeVar(self.0)
    }

    pub fn of(placeholder: &Type) -> Ty {
        match placeholder {
            Type::Var(var) => Ty::of_variable(*var),
            _ => Ty::UNKNOWN,
        }
    }

    pub fn of_variable(var: TypeVar) -> Ty {
        Ty(var.0)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Parts {
    fn indices(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.length) as usize
    }
}

impl Passing {
    pub fn name(self) -> Option<Symbol> {
        match self {
            Passing::Positional => None,
            Passing::Named(name) | Passing::Optional(name) => Some(name),
        }
    }

    pub fn is_optional(self) -> bool {
        matches!(self, Passing::Optional(_))
    }
}

impl Store {
    pub fn new() -> Store {
        let mut store = Store::default();
        store.add(Node::Unknown);
        store.tuple(&[]);
        store
    }

    pub fn fresh(&mut self) -> Ty {
        self.add(Node::Var { level: self.level, taint: Taint::None })
    }

    pub fn generic(&mut self) -> Ty {
        self.add(Node::Var { level: GENERIC, taint: Taint::None })
    }

    /// The type of something of which nothing is known.
    pub fn guess(&mut self) -> Ty {
        self.tainted(Taint::Guessed)
    }

    fn tainted(&mut self, taint: Taint) -> Ty {
        self.doubt |= taint != Taint::None;
        self.add(Node::Var { level: self.level, taint })
    }

    pub fn con(&mut self, tycon: TyconId, args: &[Ty]) -> Ty {
        let parts = self.add_parts(args);
        self.add(Node::Con(tycon, parts))
    }

    pub fn tuple(&mut self, parts: &[Ty]) -> Ty {
        let parts = self.add_parts(parts);
        self.add(Node::Tuple(parts))
    }

    pub fn arrow(&mut self, passing: Passing, from: Ty, to: Ty) -> Ty {
        self.add(Node::Arrow(passing, from, to))
    }

    pub fn resolve(&self, mut ty: Ty) -> Ty {
        while let Node::Link(next) = self.nodes[ty.index()] {
            ty = next;
        }
        ty
    }

    /// Never a link.
    pub fn node(&self, ty: Ty) -> Node {
        self.nodes[self.resolve(ty).index()]
    }

    pub fn parts(&self, parts: Parts) -> &[Ty] {
        &self.parts[parts.indices()]
    }

    pub fn head(&self, ty: Ty) -> Option<TyconId> {
        match self.node(ty) {
            Node::Con(tycon, _) => Some(tycon),
            _ => None,
        }
    }

    pub fn is_variable(&self, ty: Ty) -> bool {
        matches!(self.node(ty), Node::Var { .. })
    }

    pub fn taint_of(&self, ty: Ty) -> Taint {
        if let Node::Var { taint, .. } = self.node(ty) { taint } else { Taint::None }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The variables of a type, each once.
    pub fn variables(&mut self, ty: Ty) -> Vec<Ty> {
        let mut variables = Vec::new();
        self.for_each_variable(ty, &mut |var, _, _| variables.push(var));
        variables
    }

    /// Shows `visit` each variable of a type once, with its level and its taint.
    fn for_each_variable(&mut self, ty: Ty, visit: &mut impl FnMut(Ty, &mut u32, &mut Taint)) {
        self.walk += 1;
        self.visit_variables(ty, visit);
    }

    fn visit_variables(&mut self, ty: Ty, visit: &mut impl FnMut(Ty, &mut u32, &mut Taint)) {
        let ty = self.resolve(ty);
        if !self.first_visit(ty) {
            return;
        }
        match &mut self.nodes[ty.index()] {
            Node::Var { level, taint } => visit(ty, level, taint),
            &mut (Node::Con(_, parts) | Node::Tuple(parts)) => {
                parts.indices().for_each(|index| self.visit_variables(self.parts[index], visit));
            }
            &mut Node::Arrow(_, from, to) => {
                self.visit_variables(from, visit);
                self.visit_variables(to, visit);
            }
            Node::Link(_) | Node::Unknown => {}
        }
    }

    fn first_visit(&mut self, ty: Ty) -> bool {
        std::mem::replace(&mut self.visits[ty.index()].0, self.walk) != self.walk
    }

    fn add(&mut self, node: Node) -> Ty {
        self.nodes.push(node);
        self.visits.push((0, Ty::UNKNOWN));
        Ty(self.nodes.len() as u32 - 1)
    }

    fn add_parts(&mut self, parts: &[Ty]) -> Parts {
        let start = self.parts.len() as u32;
        self.parts.extend_from_slice(parts);
        Parts { start, length: parts.len() as u32 }
    }
}
