//! Source text to syntax trees. The trees borrow their names from the text.
//!
//! The parser is written by hand because the words of rule sets are contextual, and because a
//! declaration need not end with a full stop.

mod cursor;
mod items;
mod lexer;
mod terms;
mod types;

pub use items::{parse_parts, parse_term, parse_types};

use crate::error::Place;

#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub place: Place,
}

#[derive(Debug)]
pub enum Item<'a> {
    Type(TypeDeclaration<'a>),
    Relation { name: Name<'a>, annotations: Vec<Name<'a>>, columns: Vec<Type<'a>> },
    Functions(Vec<Function<'a>>),
    HostFunction(Header<'a>),
    Uninterpreted(Header<'a>),
    Clause(Clause<'a>),
    Query(Term<'a>),
}

#[derive(Debug)]
pub struct TypeDeclaration<'a> {
    pub name: Name<'a>,
    pub params: Vec<Name<'a>>,
    pub body: TypeBody<'a>,
}

#[derive(Debug)]
pub enum TypeBody<'a> {
    Alias(Type<'a>),
    Variants(Vec<(Name<'a>, Vec<Type<'a>>)>),
    Record(Vec<(Name<'a>, Type<'a>)>),
    Sort,
    Host,
}

/// A function that has a type and no body.
#[derive(Debug)]
pub struct Header<'a> {
    pub name: Name<'a>,
    pub args: Vec<Type<'a>>,
    pub result: Type<'a>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub name: Name<'a>,
    pub params: Vec<(Name<'a>, Option<Type<'a>>)>,
    pub result: Option<Type<'a>>,
    pub body: Term<'a>,
}

/// A rule, or a fact if the body is empty.
#[derive(Debug)]
pub struct Clause<'a> {
    pub heads: Vec<Term<'a>>,
    pub body: Vec<Term<'a>>,
    pub place: Place,
}

#[derive(Debug)]
pub struct Type<'a> {
    pub kind: TypeKind<'a>,
    pub place: Place,
}

#[derive(Debug)]
pub enum TypeKind<'a> {
    Variable(&'a str),
    Number(u32),
    /// `?`
    Wildcard,
    /// `(args) name[params]`
    Named {
        name: &'a str,
        args: Vec<Type<'a>>,
        params: Vec<Type<'a>>,
    },
    Tuple(Vec<Type<'a>>),
    Rules {
        predicates: Vec<(Name<'a>, Vec<Type<'a>>)>,
        rest: Option<Box<Type<'a>>>,
    },
}

#[derive(Debug)]
pub struct Term<'a> {
    pub kind: TermKind<'a>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    I32(i32),
    I64(i64),
    F32(f32),
    F64(f64),
    String(String),
}

#[derive(Debug)]
pub enum TermKind<'a> {
    Constant(Constant),
    Variable(&'a str),
    /// `??`
    Hole,
    Apply(Application<'a>),
    Tuple(Vec<Term<'a>>),
    List(Vec<Term<'a>>),
    Record {
        base: Option<Box<Term<'a>>>,
        fields: Vec<(Name<'a>, Term<'a>)>,
    },
    Quote(Box<Term<'a>>),
    Not(Box<Term<'a>>),
    Binary(Connective, Box<[Term<'a>; 2]>),
    /// `term not constructor`
    IsNot(Box<Term<'a>>, Name<'a>),
    If(Box<[Term<'a>; 3]>),
    /// Each arm has one pattern or more. `let` is a match with one arm.
    Match(Box<Term<'a>>, Vec<(Vec<Term<'a>>, Term<'a>)>),
    LetFunctions(Vec<Function<'a>>, Box<Term<'a>>),
    Fold(Name<'a>, Vec<Term<'a>>),
    Rules(Vec<Clause<'a>>),
    Project(Name<'a>, Box<Term<'a>>),
}

/// `name[params](args)`
#[derive(Debug)]
pub struct Application<'a> {
    pub name: &'a str,
    /// Written as an operator, so the name is the built-in one whatever the program defines.
    pub operator: bool,
    pub params: Vec<Type<'a>>,
    pub args: Vec<Term<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Equal,
    Unequal,
    /// `atom in set`, in the body of a rule.
    In,
}

/// The items of all the parts of a program.
pub struct Parsed<'a> {
    pub items: Vec<Item<'a>>,
    pub has_rule_sets: bool,
    /// The predicates that some rule set derives or states.
    pub set_heads: Vec<&'a str>,
}
