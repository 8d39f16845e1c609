//! Type constructors, with their constructors and fields, as typing sees them.

use std::sync::Arc;

use super::{Store, Ty};
use crate::core::{ConstructorId, TypeId};
use crate::env::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TyconId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CaseId(u32);

/// What the name of a type stands for.
#[derive(Clone, Debug)]
pub struct TypeFunction {
    pub params: Arc<[Ty]>,
    pub body: Ty,
}

#[derive(Debug)]
pub struct Tycon {
    pub name: Arc<str>,
    /// The file's module, and those within it.
    pub path: Arc<[Arc<str>]>,
    pub params: Arc<[Ty]>,
    pub variances: Vec<Variance>,
    pub meaning: Meaning,
    pub shape: Shape,
    /// It may equal another type in a way that is not tracked.
    pub doubtful: bool,
    /// A functor's application made it, and OCaml equates those of like applications.
    pub applied: bool,
}

/// What a type is in the core.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Own(TypeId),
    /// It is another type, in terms of its own parameters, which typing may not look at.
    Hides(Ty),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variance {
    Covariant,
    Unknown,
    Invariant,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Abstract,
    Variant(Arc<[CaseId]>),
    Record(Arc<Record>),
}

#[derive(Debug)]
pub struct Record {
    /// Absent if the record is outside the subset.
    pub constructor: Option<ConstructorId>,
    pub ty: Ty,
    pub fields: Vec<RecordField>,
}

#[derive(Clone, Copy, Debug)]
pub struct RecordField {
    pub name: Symbol,
    pub ty: Ty,
    pub mutable: bool,
}

/// A constructor of a variant or of an extensible type.
#[derive(Clone, Debug)]
pub struct Case {
    pub name: Symbol,
    pub kind: CaseKind,
    pub args: Arc<[Ty]>,
    pub result: Ty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseKind {
    Plain(ConstructorId),
    /// Its one argument is a record that stands for the whole value.
    Inline(ConstructorId),
    Bool(bool),
    Unit,
    Unsupported(&'static str),
}

impl TypeFunction {
    pub fn constant(body: Ty) -> TypeFunction {
        TypeFunction { params: Arc::default(), body }
    }
}

impl CaseKind {
    pub fn constructor(self) -> Option<ConstructorId> {
        match self {
            CaseKind::Plain(id) | CaseKind::Inline(id) => Some(id),
            _ => None,
        }
    }
}

impl Store {
    pub fn tycon(&self, id: TyconId) -> &Tycon {
        &self.tycons[id.0 as usize]
    }

    pub fn tycon_mut(&mut self, id: TyconId) -> &mut Tycon {
        &mut self.tycons[id.0 as usize]
    }

    pub fn case(&self, id: CaseId) -> &Case {
        &self.cases[id.0 as usize]
    }

    pub fn add_case(&mut self, case: Case) -> CaseId {
        self.cases.push(case);
        CaseId(self.cases.len() as u32 - 1)
    }

    pub fn record(&self, id: TyconId) -> Option<&Arc<Record>> {
        match &self.tycon(id).shape {
            Shape::Record(record) => Some(record),
            _ => None,
        }
    }

    /// The constructor of that name in a variant type.
    pub fn case_of(&self, ty: Ty, name: Symbol) -> Option<CaseId> {
        let Shape::Variant(cases) = &self.tycon(self.head(ty)?).shape else { return None };
        cases.iter().copied().find(|&case| self.case(case).name == name)
    }
}

impl CaseId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
