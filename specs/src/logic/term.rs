//! Terms, sets and relations.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use catalyst_frontend::core::{ConstructorId, Literal, Type, VarId};

use super::{MeasureId, RelationId};

/// A variable of the logic, or a relation variable. Two are the same if their ids are.
#[derive(Clone, Debug, Eq)]
pub struct Name {
    /// Below [`Name::FIRST_SPARE`] in specs. A substitution chooses the ids of bound variables anew.
    pub id: u32,
    pub text: Arc<str>,
}

/// A value or, if its type is `bool`, a formula.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub kind: Arc<TermKind>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    Var(Name),
    /// An ML variable that is in scope at the spec.
    Captured(VarId),
    Literal(Literal),
    Tuple(Vec<Term>),
    Project(Term, usize),
    /// Never with a mutable field.
    Construct(ConstructorId, Vec<Term>),
    /// Unspecified if another constructor built the value.
    Field(Term, ConstructorId, usize),
    /// Whether this constructor built the value.
    Is(Term, ConstructorId),
    If(Term, Term, Term),
    Not(Term),
    And(Vec<Term>),
    Or(Vec<Term>),
    Implies(Term, Term),
    /// `<=>` is `Equal` on booleans.
    Compare(Comparison, Term, Term),
    Arithmetic(Arithmetic, Term, Term),
    Measure(MeasureId, Term),
    /// Of an array, a string or bytes.
    Length(Term),
    Member(Term, Set),
    /// `Less` and `LessEqual` are inclusion. Multiplicities count if either side is a bag.
    CompareSets(Comparison, Set, Set),
    /// The variables, flattened, are a row of the set.
    Quantified {
        quantifier: Quantifier,
        vars: Vec<(Name, Type)>,
        set: Set,
        body: Term,
    },
    /// `f(a, b) ~> r`: some call of the function on these arguments has returned this result.
    /// It stands only where it is asserted, never under `not`, left of `=>` or in a condition.
    Returns {
        function: Term,
        args: Vec<Term>,
        result: Term,
    },
    /// A use of a predicate. It means `body`, and is shown as `name(args)`.
    Predicate {
        name: Arc<str>,
        args: Vec<Term>,
        body: Term,
    },
    /// There are values of these variables for which the body holds. It stands only where
    /// `Returns` may: the checker builds it in place of that, and a spec may put it around that.
    Witnessed {
        vars: Vec<(Name, Type)>,
        body: Term,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Rounds toward zero. Division by zero is unspecified.
    Quotient,
    Remainder,
    /// Rounds toward minus infinity.
    Divide,
    Modulo,
    /// These two apply to any type.
    Max,
    Min,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

/// A finite set of rows, or a bag of them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Set {
    pub kind: Arc<SetKind>,
    /// The type of one row.
    pub row: Type,
    /// If set, this node adds, subtracts, multiplies or takes the least of its operands'
    /// multiplicities, and an operand that is a set has each row once. If not, it sees only which
    /// rows its operands have. An application is a bag if its relation is.
    pub is_bag: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum SetKind {
    Empty,
    /// The set of one row.
    Row(Term),
    Binary(SetOperator, Set, Set),
    If(Term, Set, Set),
    Apply(Relation, Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetOperator {
    Union,
    Difference,
    Intersection,
    Product,
}

/// A function from values to sets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Relation {
    pub kind: Arc<RelationKind>,
    pub domain: Type,
    pub row: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum RelationKind {
    /// With one argument for each parameter: `Rmem` is `Rmem[Identity]`.
    Defined(RelationId, Vec<Relation>),
    Variable(Name),
    /// `RId`, or a primitive relation that means the same.
    Identity,
    /// A primitive relation, with its leading arguments substituted in `body`. It is shown as
    /// `name args`.
    Lambda {
        name: Arc<str>,
        args: Vec<Term>,
        param: Name,
        body: Set,
    },
}

impl Name {
    /// Later phases number their own names from here.
    pub const FIRST_SPARE: u32 = 1 << 30;
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}
