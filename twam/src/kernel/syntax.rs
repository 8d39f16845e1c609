//! LF signatures and TWAM code as written. Every head in these terms is a name.

use super::term::{Symbol, Term};
use crate::error::Span;

/// The block where a run starts.
pub const ENTRY: &str = "query/0";
/// The register in which a continuation finds its environment.
pub const ENV: &str = "env";

/// The register for an argument of a call or, at `succeed`, for a variable of the query.
pub fn argument_register(index: usize) -> String {
    format!("A_{}", index + 1)
}

pub struct Program {
    pub signature: Vec<Declaration>,
    pub query: Query,
    pub blocks: Vec<Block>,
}

/// `name : Πparameters. class`
pub struct Declaration {
    pub name: Symbol,
    pub parameters: Vec<Binder>,
    pub class: Class,
    pub span: Span,
}

/// What classifies a term. LF has one kind for the first two, but code may make up a value of a
/// `Type` and must never make up a proof of a `Prop`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    Type,
    Prop,
    Of(Term),
}

#[derive(Clone, Copy)]
pub struct Binder {
    pub name: Symbol,
    pub ty: Term,
}

/// `?- ∃variables. goals`
pub struct Query {
    pub variables: Vec<Binder>,
    pub goals: Vec<Term>,
    pub span: Span,
}

/// `label ↦ code[ty](body)`
pub struct Block {
    pub label: Symbol,
    pub ty: CodeType,
    pub body: Vec<(Instruction, Span)>,
    pub span: Span,
}

/// `Πparameters. ¬{registers}`
pub struct CodeType {
    pub parameters: Vec<Binder>,
    pub registers: Vec<(Symbol, Type)>,
}

pub enum Type {
    /// `S(M)`: the heap term that encodes `M`.
    Singleton(Term),
    Tuple(Vec<Type>),
    Code(CodeType),
}

/// An instruction that starts a spine holds the whole spine.
pub enum Instruction {
    PutVar {
        to: Symbol,
        variable: Binder,
    },
    GetVal {
        left: Symbol,
        right: Symbol,
    },
    PutStr {
        to: Symbol,
        constructor: Symbol,
        spine: Vec<Unify>,
    },
    GetStr {
        from: Symbol,
        constructor: Symbol,
        spine: Vec<Unify>,
    },
    /// `mnemonic` is `mov`, `get_var` or `put_val`, which mean the same.
    Mov {
        mnemonic: &'static str,
        to: Symbol,
        from: Operand,
    },
    PutTuple {
        to: Symbol,
        elements: Vec<Symbol>,
    },
    /// `index` counts from 1.
    Proj {
        to: Symbol,
        from: Symbol,
        index: usize,
    },
    Close {
        to: Symbol,
        env: Symbol,
        code: Operand,
    },
    PushBt {
        env: Symbol,
        code: Operand,
    },
    Jmp(Operand),
    /// A proof and its type for each goal of the query.
    Succeed(Vec<(Term, Term)>),
}

pub enum Unify {
    Var(Symbol, Binder),
    Val(Symbol),
}

/// `λbinders. head arguments`. The head is a label if a block has that name, or else a register.
pub struct Operand {
    pub binders: Vec<Binder>,
    pub head: Symbol,
    pub arguments: Vec<Term>,
}
