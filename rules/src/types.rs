//! Types, as the checker and the solver's translation see them.

use std::sync::Arc;

use crate::error::Place;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Not known yet. None is left once an item has been checked.
    Unknown(u32),
    /// A type variable of a declaration.
    Param(u32),
    /// The width of a bit-vector or of a part of a float.
    Number(u32),
    Apply(TypeId, Arc<[Type]>),
    /// A predicate of a rule set, and the rest of its row.
    Row(Arc<Predicate>, Arc<Type>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub name: Arc<str>,
    /// A `COLUMNS` type, or an unknown.
    pub columns: Type,
    /// The use that put the predicate in the row.
    pub place: Place,
}

/// A position in `Definitions::types`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

/// The name and number of arguments of each primitive type, in the order of the constants below.
/// Those in angle brackets cannot be named in a program.
pub const PRIMITIVES: [(&str, usize); 16] = [
    ("<tuple>", 0),
    ("<rules>", 1),
    ("<columns>", 0),
    ("<closed>", 0),
    ("bv", 1),
    ("fp", 2),
    ("string", 0),
    ("int", 0),
    ("array", 2),
    ("smt", 1),
    ("sym", 1),
    ("model", 0),
    ("opaque_set", 1),
    ("smt_pattern", 0),
    ("smt_wrapped_var", 0),
    ("bool", 0),
];

impl TypeId {
    pub const TUPLE: Self = Self(0);
    pub const RULES: Self = Self(1);
    pub const COLUMNS: Self = Self(2);
    /// The end of a row that can have no more predicates.
    pub const CLOSED: Self = Self(3);
    pub const BV: Self = Self(4);
    pub const FP: Self = Self(5);
    pub const STRING: Self = Self(6);
    pub const INT: Self = Self(7);
    pub const ARRAY: Self = Self(8);
    pub const SMT: Self = Self(9);
    pub const SYM: Self = Self(10);
    pub const MODEL: Self = Self(11);
    pub const SET: Self = Self(12);
    pub const PATTERN: Self = Self(13);
    pub const WRAPPED: Self = Self(14);
    pub const BOOL: Self = Self(15);
    /// The prelude's first type.
    pub const LIST: Self = Self(16);

    pub fn of(self, args: impl Into<Arc<[Type]>>) -> Type {
        Type::Apply(self, args.into())
    }

    pub fn plain(self) -> Type {
        Type::Apply(self, Arc::default())
    }
}

/// The type of a function or a constructor.
#[derive(Clone, Debug)]
pub struct Signature {
    pub quantified: Vec<u32>,
    pub args: Vec<Type>,
    pub result: Type,
}

impl Type {
    pub fn bit_vector(width: u32) -> Type {
        TypeId::BV.of([Type::Number(width)])
    }

    /// The exponent and significand widths of the standard float of this size.
    pub fn float_widths(size: u32) -> Option<[Type; 2]> {
        let widths = match size {
            16 => [5, 11],
            32 => [8, 24],
            64 => [11, 53],
            128 => [15, 113],
            _ => return None,
        };
        Some(widths.map(Type::Number))
    }

    pub fn float(size: u32) -> Type {
        TypeId::FP.of(Self::float_widths(size).expect("a standard size"))
    }

    pub fn head(&self) -> Option<TypeId> {
        if let Type::Apply(id, _) = self { Some(*id) } else { None }
    }

    pub fn args(&self) -> &[Type] {
        if let Type::Apply(_, args) = self { args } else { &[] }
    }

    /// `t`, if this is `t smt` or `t sym`.
    pub fn formula_sort(&self) -> Option<&Type> {
        matches!(self.head(), Some(TypeId::SMT | TypeId::SYM)).then(|| &self.args()[0])
    }

    /// This type with each part replaced for which `replace` has an answer.
    pub fn map(&self, replace: &mut impl FnMut(&Type) -> Option<Type>) -> Type {
        replace(self).unwrap_or_else(|| match self {
            Type::Apply(id, args) if !args.is_empty() => crate::stack::deeper(|| {
                Type::Apply(*id, args.iter().map(|arg| arg.map(replace)).collect())
            }),
            Type::Row(first, rest) => crate::stack::deeper(|| {
                let first = Predicate { columns: first.columns.map(replace), ..(**first).clone() };
                Type::Row(Arc::new(first), Arc::new(rest.map(replace)))
            }),
            _ => self.clone(),
        })
    }

    /// Whether `test` holds for this type or a part of it.
    pub fn any(&self, test: &mut impl FnMut(&Type) -> bool) -> bool {
        test(self)
            || crate::stack::deeper(|| match self {
                Type::Apply(_, args) => args.iter().any(|arg| arg.any(test)),
                Type::Row(first, rest) => first.columns.any(test) || rest.any(test),
                _ => false,
            })
    }

    pub fn substitute(&self, params: &[u32], values: &[Type]) -> Type {
        if params.is_empty() {
            return self.clone();
        }
        self.map(&mut |part| match part {
            Type::Param(id) => values.get(params.iter().position(|param| param == id)?).cloned(),
            _ => None,
        })
    }

    /// The type as a formula sees it, where `t`, `t smt` and `t sym` are one.
    pub fn erased(&self) -> Type {
        self.map(&mut |part| part.formula_sort().map(Type::erased))
    }

    /// The predicates of a row, and what ends it.
    pub fn predicates(&self) -> (Vec<Arc<Predicate>>, Type) {
        let (mut predicates, mut row) = (vec![], self);
        while let Type::Row(first, rest) = row {
            predicates.push(first.clone());
            row = rest;
        }
        (predicates, row.clone())
    }

    pub fn row(predicates: Vec<Arc<Predicate>>, end: Type) -> Type {
        predicates.into_iter().rfold(end, |rest, first| Type::Row(first, Arc::new(rest)))
    }
}
