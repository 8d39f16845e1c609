//! Checked programs: names are resolved, and variables are slots of a frame.
//!
//! A top-level function or rule has one numbering of slots. The local functions and rule sets
//! within it share that numbering, so closing over a variable is copying its slot.

use std::sync::Arc;

use crate::builtin::Builtin;
use crate::error::Place;
use crate::stack::deeper;
use crate::value::Value;

pub type Slot = usize;
pub type RelationId = usize;
pub type FunctionId = usize;

/// A position in `Definitions::constructors`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

impl Symbol {
    pub const TUPLE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    pub const TRUE: Self = Self(2);
    // The rest are the prelude's, in its order.
    pub const NIL: Self = Self(3);
    pub const CONS: Self = Self(4);
    pub const NONE: Self = Self(5);
    pub const SOME: Self = Self(6);
    pub const LESS: Self = Self(7);
    pub const EQUAL: Self = Self(8);
    pub const GREATER: Self = Self(9);
}

/// Subexpressions are shared, because rewriting and planning copy rules many times.
#[derive(Clone, Debug)]
pub enum Expr {
    Constant(Value),
    Variable(Slot),
    /// The symbol is looked up in `Definitions::canonical`.
    Construct(Symbol, Arc<[Expr]>),
    Apply(Operation, Arc<[Expr]>, Place),
    If(Arc<[Expr; 3]>),
    Match(Arc<Match>),
}

#[derive(Clone, Debug)]
pub enum Operation {
    Call(FunctionId),
    Builtin(Builtin),
    Equal,
    Field(usize),
    IsNot(Symbol),
    /// The arguments are the start, the list and the step, which reads these two slots.
    Fold {
        accumulator: Slot,
        item: Slot,
    },
    /// A relation as a function. The arguments are for the columns in `key`, one bit a column.
    Lookup {
        relation: RelationId,
        key: u64,
        holes: u64,
    },
    /// The value of the last argument. The others are the variables that its local functions read.
    Scope,
    /// A rule set. The arguments are the variables that it closes over.
    Rules(Arc<SetLiteral>),
    Project(Arc<str>),
}

#[derive(Debug)]
pub struct Match {
    pub subject: Expr,
    pub arms: Vec<(Vec<Pattern>, Expr)>,
    pub place: Place,
}

#[derive(Debug)]
pub struct SetLiteral {
    pub facts: Vec<Atom>,
    /// Positions in `Definitions::set_rules`.
    pub rules: Vec<usize>,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Bind(Slot),
    Equal(Expr),
    Construct(Symbol, Arc<[Pattern]>),
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub relation: RelationId,
    /// Never empty: a relation without columns has `Value::UNIT`.
    pub args: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Atom(Atom),
    Absent(Atom),
    /// A fact of the rule set that the expression gives.
    Member(Atom, Expr),
    Unify(Expr, Expr),
}

#[derive(Clone, Debug)]
pub struct Literal {
    pub goal: Goal,
    pub place: Place,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Atom,
    pub body: Vec<Literal>,
    pub variables: Arc<[Variable]>,
    pub frame: usize,
    pub needs: Arc<[Need]>,
    pub place: Place,
}

/// A variable that a rule must bind.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Arc<str>,
    pub slot: Slot,
    pub ty: crate::types::Type,
    pub place: Place,
}

/// Something that an expression reads, and that must be complete by then.
#[derive(Clone, Copy, Debug)]
pub enum Need {
    Relation(RelationId, Place),
    Function(FunctionId, Place),
}

impl Expr {
    pub fn apply(operation: Operation, args: impl Into<Arc<[Expr]>>, place: Place) -> Expr {
        Expr::Apply(operation, args.into(), place)
    }

    pub fn negated(self) -> Expr {
        Expr::If(Arc::new([self, Expr::Constant(Value::FALSE), Expr::Constant(Value::TRUE)]))
    }

    /// Whether `test` holds for this expression or a part of it.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self)
            || match self {
                Expr::Constant(_) | Expr::Variable(_) => false,
                Expr::Construct(_, args) | Expr::Apply(_, args, _) => {
                    deeper(|| args.iter().any(|arg| arg.any(test)))
                }
                Expr::If(parts) => deeper(|| parts.iter().any(|part| part.any(test))),
                Expr::Match(it) => {
                    deeper(|| it.subject.any(test) || it.arms.iter().any(|arm| arm.1.any(test)))
                }
            }
    }

    pub fn each_variable(&self, mut visit: impl FnMut(Slot)) {
        self.any(&mut |part| {
            if let Expr::Variable(slot) = part {
                visit(*slot);
            }
            false
        });
    }

    /// Whether this node needs the program's functions, relations or rules.
    pub fn reads_program(&self) -> bool {
        use Operation::{Call, Lookup, Rules};
        matches!(self, Expr::Apply(Call(_) | Lookup { .. } | Rules(_), ..))
    }

    /// Whether it is made of constructors and variables alone, so that it cannot fail or loop.
    pub fn is_data(&self) -> bool {
        !self.any(&mut |part| matches!(part, Expr::Apply(..) | Expr::If(_) | Expr::Match(_)))
    }
}

impl Goal {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let (args, others): (&[Expr], _) = match self {
            Goal::Atom(atom) | Goal::Absent(atom) => (&atom.args, [None, None]),
            Goal::Member(atom, set) => (&atom.args, [Some(set), None]),
            Goal::Unify(left, right) => (&[], [Some(left), Some(right)]),
        };
        args.iter().chain(others.into_iter().flatten())
    }
}

/// The positions of the bits that are set.
pub fn columns(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let column = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        column
    })
}
