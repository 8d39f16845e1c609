//! Everything that a program declares.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Place;
use crate::ir::{Expr, FunctionId, Need, RelationId, Rule, Slot, Symbol};
use crate::types::{Signature, Type, TypeId};

/// The part number of places in the built-in declarations.
pub const BUILT_IN: u32 = u32::MAX;

/// A key on a relation is a mask with a bit for each column.
pub const MAX_COLUMNS: usize = 64;

#[derive(Clone, Default)]
pub struct Definitions {
    pub types: Vec<TypeDefinition>,
    pub type_names: FxHashMap<Arc<str>, (TypeId, Place)>,
    /// The name of each `Type::Param`.
    pub params: Vec<Arc<str>>,
    pub names: FxHashMap<Arc<str>, (Meaning, Place)>,
    pub constructors: Vec<Constructor>,
    /// The symbol that each symbol stands for. Every use of a formula constructor has its own,
    /// because its parameters are not known until the whole item is checked.
    pub canonical: Vec<Symbol>,
    pub instances: FxHashMap<(Arc<str>, Vec<Type>), Symbol>,
    pub functions: Vec<Function>,
    pub relations: Vec<Relation>,
    pub set_rules: Vec<SetRule>,
    pub uses_solver: bool,
    pub has_rule_sets: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Constructor(Symbol),
    Label(Symbol, usize),
    Function(FunctionId),
    Relation(RelationId),
}

#[derive(Clone)]
pub struct TypeDefinition {
    pub name: Arc<str>,
    pub params: Vec<u32>,
    pub shape: Shape,
}

#[derive(Clone)]
pub enum Shape {
    Primitive,
    Data(Vec<Symbol>),
    Alias(Type),
    /// An alias whose right side is not resolved yet.
    Pending,
    Sort,
    Host,
}

#[derive(Clone)]
pub struct Constructor {
    pub name: Arc<str>,
    pub role: Role,
    pub signature: Arc<Signature>,
    /// The types for the first of the signature's variables.
    pub params: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    Variant,
    Record(Arc<[Arc<str>]>),
    Tuple,
    Uninterpreted,
    /// A built-in formula constructor, with the name of its SMT-LIB operator if it has just one.
    Theory(&'static str),
    /// `#{name}[sort]`
    Variable,
    Tester(Symbol),
    Getter(Symbol, usize),
}

#[derive(Clone)]
pub struct Function {
    pub name: Arc<str>,
    pub signature: Arc<Signature>,
    /// None for a function that the host gives.
    pub body: Option<Expr>,
    pub first_param: Slot,
    pub frame: usize,
    /// A local function starts with a copy of its caller's frame.
    pub local: bool,
    pub needs: Vec<Need>,
}

#[derive(Clone)]
pub struct Relation {
    pub name: Arc<str>,
    pub arity: usize,
    /// Empty unless the relation is declared or is the query's.
    pub columns: Vec<Type>,
    pub origin: Origin,
    pub extensional: bool,
    pub disk: bool,
    /// True for `@topdown`, false for `@bottomup`.
    pub top_down: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Declared,
    /// A predicate of rule sets. Each `solve` has its own table for it.
    Set,
    /// The answers to the query.
    Query,
    /// Made by rewriting the rules.
    Auxiliary,
}

#[derive(Clone)]
pub struct SetRule {
    pub rule: Rule,
    pub captured: Arc<[Slot]>,
}

impl Relation {
    pub fn new(name: Arc<str>, arity: usize, origin: Origin) -> Self {
        let (extensional, disk, top_down) = (false, false, None);
        Self { name, arity, columns: vec![], origin, extensional, disk, top_down }
    }

    pub fn is_in_sets(&self) -> bool {
        self.origin == Origin::Set
    }

    /// The number of values in a row.
    pub fn width(&self) -> usize {
        self.arity.max(1)
    }
}

impl Constructor {
    pub fn is_formula(&self) -> bool {
        !matches!(self.role, Role::Variant | Role::Record(_) | Role::Tuple)
    }
}

impl Definitions {
    pub fn constructor(&self, symbol: Symbol) -> &Constructor {
        &self.constructors[symbol.0 as usize]
    }

    #[inline]
    pub fn canonical(&self, symbol: Symbol) -> Symbol {
        self.canonical[symbol.0 as usize]
    }

    pub fn ty(&self, id: TypeId) -> &TypeDefinition {
        &self.types[id.0 as usize]
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        self.names.get(name).map(|entry| entry.0)
    }

    pub fn add_constructor(&mut self, name: Arc<str>, role: Role, ty: Arc<Signature>) -> Symbol {
        let symbol = Symbol(self.constructors.len() as u32);
        self.constructors.push(Constructor { name, role, signature: ty, params: vec![] });
        self.canonical.push(symbol);
        symbol
    }

    pub fn add_relation(&mut self, relation: Relation) -> RelationId {
        self.relations.push(relation);
        self.relations.len() - 1
    }

    /// The types of a data constructor's arguments, in a value of type `ty`.
    pub fn fields(&self, symbol: Symbol, ty: &Type) -> Vec<Type> {
        if symbol == Symbol::TUPLE {
            return ty.args().to_vec();
        }
        let Signature { quantified, args, .. } = &*self.constructor(symbol).signature;
        args.iter().map(|arg| arg.substitute(quantified, ty.args())).collect()
    }

    /// The constructors of a tuple, record or variant type.
    pub fn variants(&self, ty: &Type) -> Option<&[Symbol]> {
        match (ty.head()?, &self.ty(ty.head()?).shape) {
            (TypeId::TUPLE, _) => Some(&[Symbol::TUPLE]),
            (_, Shape::Data(variants)) => Some(variants),
            _ => None,
        }
    }

    /// A type as a program writes it.
    pub fn show(&self, ty: &Type) -> String {
        crate::stack::deeper(|| match ty {
            Type::Unknown(_) => "?".to_owned(),
            Type::Param(id) => self.params[*id as usize].to_string(),
            Type::Number(number) => number.to_string(),
            Type::Row(..) => self.show_row(ty),
            Type::Apply(id, args) => self.show_application(*id, args),
        })
    }

    fn show_application(&self, id: TypeId, args: &[Type]) -> String {
        let operand = |ty: &Type| match ty.head() {
            Some(TypeId::TUPLE) => format!("({})", self.show(ty)),
            _ => self.show(ty),
        };
        let all = || args.iter().map(|arg| self.show(arg)).collect::<Vec<_>>().join(", ");
        let name = &self.ty(id).name;
        match (id, args) {
            (TypeId::BV, [Type::Number(width @ (32 | 64))]) => format!("i{width}"),
            (TypeId::FP, [Type::Number(8), Type::Number(24)]) => "fp32".to_owned(),
            (TypeId::FP, [Type::Number(11), Type::Number(53)]) => "fp64".to_owned(),
            (TypeId::BV | TypeId::FP, _) => format!("{name}[{}]", all()),
            (TypeId::TUPLE, _) => args.iter().map(operand).collect::<Vec<_>>().join(" * "),
            (TypeId::RULES, [row]) => format!("rules {{ {} }}", self.show_row(row)),
            (TypeId::COLUMNS, []) => String::new(),
            (TypeId::COLUMNS, _) => format!("({})", all()),
            (_, []) => name.to_string(),
            (_, [arg]) => format!("{} {name}", operand(arg)),
            _ => format!("({}) {name}", all()),
        }
    }

    fn show_row(&self, row: &Type) -> String {
        let (predicates, end) = row.predicates();
        let shown = predicates.iter().map(|p| format!("{}{}", p.name, self.show(&p.columns)));
        let listed = shown.collect::<Vec<_>>().join(", ");
        match end.head() {
            Some(TypeId::CLOSED) => listed,
            _ => format!("{listed} | {}", self.show(&end)).trim_start().to_owned(),
        }
    }
}

impl Function {
    /// A function whose body is still to be checked, or is the host's.
    pub fn declared(name: &str, signature: Arc<Signature>, local: bool) -> Self {
        let name = name.into();
        Self { name, signature, body: None, first_param: 0, frame: 0, local, needs: vec![] }
    }
}
