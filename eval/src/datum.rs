//! Values as trees, apart from any heap: the inputs of a search, the values that specs are
//! evaluated on, and what is shown.

use std::cmp::Ordering;
use std::rc::Rc;

use catalyst_frontend::core::{ConstructorId, Literal, Program, Type, TypeId, TypeKind};

/// Between [plain](Datum::is_plain) data of one type, the order is that of OCaml's `compare`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Datum {
    Int(i128),
    Wide(Width, i64),
    Bool(bool),
    Char(u8),
    Float(Float),
    String(Rc<[u8]>),
    Bytes(Rc<[u8]>),
    Tuple(Rc<[Datum]>),
    /// A constructor without fields. These come before all others.
    Constant(ConstructorId),
    Data(ConstructorId, Rc<[Datum]>),
    Array(Rc<[Datum]>),
    Lazy(Rc<Datum>),
    Function(Rc<Lambda>),
    /// Too large to spell out wherever it occurs, so it is built once and given a name.
    Shared(Shared),
    /// A function whose calls the machine logs under this number.
    Recorded(u32),
    /// Something of which only this text is known.
    Opaque(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    Int32,
    Int64,
    Native,
}

/// It is compared by address, and walks over a datum stop at it: as a tree it may be vast.
#[derive(Clone, Debug)]
pub struct Shared(Rc<Datum>);

/// A float whose bits are arranged to sort as the number does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Float(i64);

/// A function that the search made up.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Lambda {
    pub arity: usize,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Body {
    Param(usize),
    Constant(Datum),
    /// A component of a pair.
    Project(Rc<Body>, usize),
    Binary(Operator, Rc<Body>, Rc<Body>),
    Tuple(Vec<Body>),
    Construct(ConstructorId, Vec<Body>),
    Call(usize, Rc<Body>),
    If(Rc<Body>, Rc<Body>, Rc<Body>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operator {
    Compare,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    Add,
    Subtract,
}

pub const MAX_INT: i64 = (1 << 62) - 1;
pub const MIN_INT: i64 = -(1 << 62);

/// Whether this builds a library type whose real representation is another.
pub fn is_hidden(program: &Program, id: ConstructorId) -> bool {
    program.constructor(id).fields.first().is_some_and(|it| it.name.as_deref() == Some("hidden__"))
}

impl Datum {
    pub fn construct(id: ConstructorId, fields: impl Into<Rc<[Datum]>>) -> Datum {
        let fields = fields.into();
        if fields.is_empty() { Datum::Constant(id) } else { Datum::Data(id, fields) }
    }

    pub fn literal(literal: &Literal, ty: &Type) -> Datum {
        match literal {
            Literal::Int(n) => Datum::integer(*n, ty),
            Literal::Bool(value) => Datum::Bool(*value),
            Literal::Char(value) => Datum::Char(*value),
            Literal::String(text) => Datum::String(Rc::from(&**text)),
            Literal::Float(bits) => Datum::Float(Float::new(f64::from_bits(*bits))),
        }
    }

    pub fn integer(n: i128, ty: &Type) -> Datum {
        Width::of(ty).map_or(Datum::Int(n), |width| Datum::Wide(width, width.wrap(n as i64)))
    }

    pub fn as_construct(&self) -> Option<(ConstructorId, &[Datum])> {
        match self {
            Datum::Constant(id) => Some((*id, &[])),
            Datum::Data(id, fields) => Some((*id, fields)),
            Datum::Shared(shared) => shared.get().as_construct(),
            _ => None,
        }
    }

    /// The items of a list, and what ends it: `[]`, unless the list was cut short.
    pub fn items(&self) -> (Vec<&Datum>, &Datum) {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((ConstructorId::CONS, [head, tail])) = rest.as_construct() {
            items.push(head);
            rest = tail;
        }
        (items, rest)
    }

    /// The constructors that its source text would name, in no order.
    pub fn constructors(&self) -> Vec<ConstructorId> {
        let (mut found, mut seen) = (Vec::new(), Vec::new());
        let (mut data, mut bodies) = (vec![self], Vec::new());
        loop {
            while let Some(body) = bodies.pop() {
                match body {
                    &Body::Param(_) => {}
                    Body::Constant(datum) => data.push(datum),
                    Body::Project(inner, _) | Body::Call(_, inner) => bodies.push(inner),
                    Body::Binary(_, left, right) => bodies.extend([&**left, right]),
                    Body::If(test, then, otherwise) => bodies.extend([&**test, then, otherwise]),
                    Body::Tuple(parts) => bodies.extend(parts),
                    Body::Construct(id, fields) => {
                        found.push(*id);
                        bodies.extend(fields);
                    }
                }
            }
            match data.pop() {
                None => return found,
                Some(Datum::Constant(id)) => found.push(*id),
                Some(Datum::Data(id, fields)) => {
                    found.push(*id);
                    data.extend(&**fields);
                }
                Some(Datum::Tuple(parts) | Datum::Array(parts)) => data.extend(&**parts),
                Some(Datum::Lazy(inner)) => data.push(inner),
                Some(Datum::Function(lambda)) => bodies.push(&lambda.body),
                Some(Datum::Shared(shared)) if !seen.contains(&shared) => {
                    seen.push(shared);
                    data.push(shared.get());
                }
                Some(_) => {}
            }
        }
    }

    /// Whether `=` and `compare` on it are certainly those of the logic.
    pub fn is_plain(&self, program: &Program) -> bool {
        let all = |parts: &[Datum]| parts.iter().all(|part| part.is_plain(program));
        let is_immutable = |id: ConstructorId| {
            let constructor = program.constructor(id);
            !matches!(program.type_def(constructor.owner).kind, TypeKind::Extensible)
                && constructor.fields.iter().all(|field| !field.mutable)
        };
        match self {
            Datum::Int(_) | Datum::Wide(..) | Datum::Bool(_) | Datum::Char(_) => true,
            Datum::String(_) => true,
            Datum::Float(x) => !x.get().is_nan() && *x != Float::new(-0.0),
            Datum::Tuple(parts) => all(parts),
            Datum::Constant(id) => is_immutable(*id),
            Datum::Data(id, fields) => is_immutable(*id) && all(fields),
            _ => false,
        }
    }
}

impl Shared {
    pub fn new(datum: Datum) -> Shared {
        Shared(datum.into())
    }

    pub fn get(&self) -> &Datum {
        &self.0
    }

    pub fn id(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }
}

impl PartialEq for Shared {
    fn eq(&self, other: &Shared) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Shared {}

impl PartialOrd for Shared {
    fn partial_cmp(&self, other: &Shared) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Shared {
    fn cmp(&self, other: &Shared) -> Ordering {
        self.id().cmp(&other.id())
    }
}

impl Width {
    pub fn of(ty: &Type) -> Option<Width> {
        match ty {
            Type::Con(TypeId::INT32, _) => Some(Width::Int32),
            Type::Con(TypeId::INT64, _) => Some(Width::Int64),
            Type::Con(TypeId::NATIVEINT, _) => Some(Width::Native),
            _ => None,
        }
    }

    pub fn wrap(self, n: i64) -> i64 {
        if self == Width::Int32 { i64::from(n as i32) } else { n }
    }
}

impl Float {
    pub fn new(x: f64) -> Float {
        Float(Float::flip(x.to_bits() as i64))
    }

    pub fn get(self) -> f64 {
        f64::from_bits(Float::flip(self.0) as u64)
    }

    fn flip(bits: i64) -> i64 {
        if bits < 0 { bits ^ i64::MAX } else { bits }
    }
}
