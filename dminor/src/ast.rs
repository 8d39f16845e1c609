//! The core language, with names resolved and derived forms expanded.

use std::collections::BTreeSet;
use std::ops::Index;
use std::sync::Arc;

use catalyst_smt::BigInt;
use catalyst_syntax::Span;

use crate::value::{Kind, Value};

pub type Label = Arc<str>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExprId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefId(pub u32);

/// Every binder has its own, so nothing is ever captured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub u32);

#[derive(Default)]
pub struct Program {
    pub definitions: Vec<Definition>,
    pub exprs: Vec<(Expr, Span)>,
    pub types: Vec<(Type, Span)>,
    pub labels: BTreeSet<Label>,
    /// Invariants to try for an accumulator whose type is not written, the weakest last.
    pub plain_types: Vec<TypeId>,
}

pub struct Definition {
    /// With its module's name in front, if the file has several.
    pub name: String,
    pub name_span: Span,
    pub span: Span,
    pub body: Body,
}

pub enum Body {
    Type(TypeId),
    Function(Function),
}

pub struct Function {
    pub parameters: Vec<Parameter>,
    pub result: TypeId,
    pub body: ExprId,
}

pub struct Parameter {
    pub name: String,
    pub var: Var,
    pub ty: TypeId,
}

#[derive(Clone, Debug)]
pub enum Type {
    Any,
    /// All values of one kind.
    Kind(Kind),
    Collection(TypeId),
    Entity(Vec<Field>),
    /// The values of the type for which the condition is true.
    Refine(TypeId, ExprId),
    /// Names the value being tested, for the conditions inside.
    Bind(Var, TypeId),
    Union(Vec<TypeId>),
    /// Each may rely on those before it.
    Intersection(Vec<TypeId>),
    Not(TypeId),
    Named(DefId),
}

/// `var` names the field's value, in its own type and those after it.
#[derive(Clone, Debug)]
pub struct Field {
    pub label: Label,
    pub var: Var,
    pub ty: TypeId,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Var(Var),
    Constant(Value),
    Operator(Operator, Vec<ExprId>),
    /// `&&`, `||` and `!` are written with this.
    If(ExprId, ExprId, ExprId),
    Let(Var, ExprId, ExprId),
    Test(ExprId, TypeId),
    /// An ascription or an `assert`.
    Ascribe(ExprId, TypeId),
    Entity(Vec<(Label, ExprId)>),
    Dot(ExprId, Label),
    Collection(Vec<ExprId>),
    Accumulate(Accumulate),
    Query(Query),
    Call(DefId, Vec<ExprId>),
    ElementOf(TypeId),
}

/// `from item in source let total = start accumulate step`.
#[derive(Clone, Copy, Debug)]
pub struct Accumulate {
    pub item: Var,
    pub source: ExprId,
    pub total: Var,
    pub start: ExprId,
    pub step: ExprId,
    /// The type that `start` appears to have.
    pub guess: Option<TypeId>,
}

/// `from item in source where filter select output`, or with `flatten`, `bind item <- source in output`.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub item: Var,
    pub source: ExprId,
    pub filter: ExprId,
    pub output: ExprId,
    pub flatten: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    /// Rounds towards zero.
    Divide,
    Remainder,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    /// Requires a logical value, and gives it back.
    Logical,
    Insert,
    Union,
    Difference,
    Size,
    /// How often a collection holds a value.
    Count,
    /// Whether a value is in a collection.
    Member,
    Distinct,
}

/// An expression or a type, for walks that treat them alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Expr(ExprId),
    Type(TypeId),
}

impl Operator {
    /// The kind that each operand must have.
    pub fn operands(self) -> &'static [Option<Kind>] {
        use Operator::*;
        const COLLECTION: Option<Kind> = Some(Kind::Collection);
        match self {
            Add | Subtract | Multiply | Divide | Remainder | Less | AtMost | Greater | AtLeast => {
                &[Some(Kind::Integer), Some(Kind::Integer)]
            }
            Equal => &[None, None],
            Logical => &[Some(Kind::Logical)],
            Insert | Member => &[None, COLLECTION],
            Union | Difference => &[COLLECTION, COLLECTION],
            Size | Distinct => &[COLLECTION],
            Count => &[COLLECTION, None],
        }
    }

    pub fn result(self) -> Kind {
        use Operator::*;
        match self {
            Add | Subtract | Multiply | Divide | Remainder | Size | Count => Kind::Integer,
            Less | AtMost | Greater | AtLeast | Equal | Logical | Member => Kind::Logical,
            Insert | Union | Difference | Distinct => Kind::Collection,
        }
    }
}

impl Expr {
    pub fn integer(value: impl Into<BigInt>) -> Expr {
        Expr::Constant(Value::Integer(value.into()))
    }
}

impl Program {
    pub fn ids(&self) -> impl Iterator<Item = DefId> + use<> {
        (0..self.definitions.len() as u32).map(DefId)
    }

    /// Of a definition that is called.
    pub fn function(&self, id: DefId) -> &Function {
        match &self[id].body {
            Body::Function(function) => function,
            Body::Type(_) => unreachable!("the parser lets only functions be called"),
        }
    }

    /// Of a definition that stands as a type.
    pub fn named(&self, id: DefId) -> TypeId {
        match self[id].body {
            Body::Type(ty) => ty,
            Body::Function(_) => unreachable!("the parser lets only types stand as types"),
        }
    }

    pub fn span(&self, part: impl Into<Part>) -> Span {
        match part.into() {
            Part::Expr(id) => self.exprs[id.0 as usize].1,
            Part::Type(id) => self.types[id.0 as usize].1,
        }
    }

    /// The parts directly inside one, in order of evaluation.
    pub fn children(&self, part: Part) -> Vec<Part> {
        let exprs = |ids: &[ExprId]| ids.iter().map(|&id| id.into()).collect();
        match part {
            Part::Type(id) => match &self[id] {
                Type::Any | Type::Kind(_) | Type::Named(_) => vec![],
                Type::Collection(ty) | Type::Bind(_, ty) | Type::Not(ty) => vec![(*ty).into()],
                Type::Entity(fields) => fields.iter().map(|field| field.ty.into()).collect(),
                Type::Refine(ty, condition) => vec![(*ty).into(), (*condition).into()],
                Type::Union(types) | Type::Intersection(types) => {
                    types.iter().map(|&ty| ty.into()).collect()
                }
            },
            Part::Expr(id) => match &self[id] {
                Expr::Var(_) | Expr::Constant(_) => vec![],
                Expr::Operator(_, ids) | Expr::Collection(ids) | Expr::Call(_, ids) => exprs(ids),
                Expr::If(condition, yes, no) => exprs(&[*condition, *yes, *no]),
                Expr::Let(_, bound, body) => exprs(&[*bound, *body]),
                Expr::Test(expr, ty) | Expr::Ascribe(expr, ty) => {
                    vec![(*expr).into(), (*ty).into()]
                }
                Expr::Entity(fields) => fields.iter().map(|field| field.1.into()).collect(),
                Expr::Dot(expr, _) => exprs(&[*expr]),
                Expr::Accumulate(it) => exprs(&[it.source, it.start, it.step]),
                Expr::Query(it) => exprs(&[it.source, it.filter, it.output]),
                Expr::ElementOf(ty) => vec![(*ty).into()],
            },
        }
    }
}

impl From<ExprId> for Part {
    fn from(id: ExprId) -> Part {
        Part::Expr(id)
    }
}

impl From<TypeId> for Part {
    fn from(id: TypeId) -> Part {
        Part::Type(id)
    }
}

impl Index<ExprId> for Program {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize].0
    }
}

impl Index<TypeId> for Program {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id.0 as usize].0
    }
}

impl Index<DefId> for Program {
    type Output = Definition;

    fn index(&self, id: DefId) -> &Definition {
        &self.definitions[id.0 as usize]
    }
}
