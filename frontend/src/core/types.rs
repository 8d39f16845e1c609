//! ML types and their definitions.

use std::sync::Arc;

use catalyst_syntax::Span;
use rustc_hash::FxHashMap;

/// Unique in the program. The front end numbers its variables below [`TypeVar::FIRST_SPARE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeVar(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ConstructorId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    Var(TypeVar),
    Con(TypeId, Arc<[Type]>),
    /// `unit` is the empty tuple.
    Tuple(Arc<[Type]>),
    /// An optional parameter has an `option` type.
    Arrow(Arc<(Type, Type)>),
    /// From a module that was not found, or outside the subset. It may be any type.
    Unknown,
}

pub type TypeMap = FxHashMap<TypeVar, Type>;

#[derive(Clone, Debug)]
pub struct TypeDef {
    pub name: Arc<str>,
    /// The enclosing modules within its file, outermost first.
    pub path: Vec<Arc<str>>,
    pub span: Span,
    pub params: Vec<TypeVar>,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `int`, `string`, `array` and the other types that have constants in [`TypeId`].
    Builtin,
    /// A variant's constructors in order, or the one constructor of a record.
    Data(Vec<ConstructorId>),
    /// `exn` and `type t = ..`: two of its constructors may be one.
    Extensible,
    /// A type of a functor's parameter, which stands for any type, as a type variable does.
    Parameter,
    /// Nothing is known of its values: they may hold floats, functions or mutable parts.
    Abstract,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    /// A record's constructor has the name of its type.
    pub name: Arc<str>,
    pub span: Span,
    pub owner: TypeId,
    pub is_record: bool,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// Present in records and inline records.
    pub name: Option<Arc<str>>,
    /// In terms of the parameters of the constructor's type.
    pub ty: Type,
    pub mutable: bool,
}

impl TypeVar {
    /// Later phases number their own variables from here.
    pub const FIRST_SPARE: u32 = 1 << 30;
}

impl TypeId {
    pub const INT: TypeId = TypeId(0);
    pub const BOOL: TypeId = TypeId(1);
    pub const CHAR: TypeId = TypeId(2);
    pub const STRING: TypeId = TypeId(3);
    pub const BYTES: TypeId = TypeId(4);
    pub const FLOAT: TypeId = TypeId(5);
    pub const ARRAY: TypeId = TypeId(6);
    pub const LAZY: TypeId = TypeId(7);
    pub const EXN: TypeId = TypeId(8);
    pub const LIST: TypeId = TypeId(9);
    pub const OPTION: TypeId = TypeId(10);
    /// A record with one mutable field.
    pub const REF: TypeId = TypeId(11);
    pub const INT32: TypeId = TypeId(12);
    pub const INT64: TypeId = TypeId(13);
    pub const NATIVEINT: TypeId = TypeId(14);
}

impl ConstructorId {
    pub const NIL: ConstructorId = ConstructorId(0);
    pub const CONS: ConstructorId = ConstructorId(1);
    pub const NONE: ConstructorId = ConstructorId(2);
    pub const SOME: ConstructorId = ConstructorId(3);
    pub const REF: ConstructorId = ConstructorId(4);
}

impl Type {
    pub fn named(id: TypeId) -> Type {
        Type::Con(id, Arc::default())
    }

    pub fn int() -> Type {
        Type::named(TypeId::INT)
    }

    pub fn bool() -> Type {
        Type::named(TypeId::BOOL)
    }

    pub fn unit() -> Type {
        Type::Tuple(Arc::default())
    }

    pub fn arrow(from: Type, to: Type) -> Type {
        Type::Arrow(Arc::new((from, to)))
    }

    pub fn is(&self, id: TypeId) -> bool {
        matches!(self, Type::Con(head, _) if *head == id)
    }

    pub fn as_arrow(&self) -> Option<(&Type, &Type)> {
        match self {
            Type::Arrow(arrow) => Some((&arrow.0, &arrow.1)),
            _ => None,
        }
    }

    /// Whether `test` holds of this type or of any part of it.
    pub fn any(&self, test: &mut impl FnMut(&Type) -> bool) -> bool {
        test(self)
            || match self {
                Type::Var(_) | Type::Unknown => false,
                Type::Con(_, parts) | Type::Tuple(parts) => parts.iter().any(|part| part.any(test)),
                Type::Arrow(arrow) => arrow.0.any(test) || arrow.1.any(test),
            }
    }

    /// Replaces the variables in `map`, all at once.
    pub fn substitute(&self, map: &TypeMap) -> Type {
        if map.is_empty() {
            return self.clone();
        }
        let all = |parts: &[Type]| parts.iter().map(|part| part.substitute(map)).collect();
        match self {
            Type::Var(var) => map.get(var).unwrap_or(self).clone(),
            Type::Con(id, args) if !args.is_empty() => Type::Con(*id, all(args)),
            Type::Tuple(parts) if !parts.is_empty() => Type::Tuple(all(parts)),
            Type::Arrow(arrow) => Type::arrow(arrow.0.substitute(map), arrow.1.substitute(map)),
            Type::Con(..) | Type::Tuple(_) | Type::Unknown => self.clone(),
        }
    }

    /// Extends `map` so that it takes this type to `instance`, and says whether that is possible.
    /// After a clash it still binds the variables of the other parts.
    pub fn matches(&self, instance: &Type, map: &mut TypeMap) -> bool {
        let mut all = |ours: &[Type], theirs: &[Type]| {
            let clashes = ours.iter().zip(theirs).filter(|(a, b)| !a.matches(b, map)).count();
            clashes == 0 && ours.len() == theirs.len()
        };
        match (self, instance) {
            (Type::Con(a, ours), Type::Con(b, theirs)) => a == b && all(ours, theirs),
            (Type::Tuple(ours), Type::Tuple(theirs)) => all(ours, theirs),
            (Type::Arrow(a), Type::Arrow(b)) => a.0.matches(&b.0, map) & a.1.matches(&b.1, map),
            (Type::Var(var), _) => map.entry(*var).or_insert_with(|| instance.clone()) == instance,
            (Type::Unknown, Type::Unknown) => true,
            _ => false,
        }
    }
}
