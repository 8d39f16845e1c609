//! Expressions, patterns and statements.

use std::sync::Arc;

use catalyst_syntax::Span;

use super::{ConstructorId, Type, VarId};

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

/// Sibling operands (of `Apply`, `Tuple`, `Construct`, `List`, `Array`, `Assign`, the bounds of
/// `For`, the bindings of one `Let`) stay siblings, since OCaml leaves their order unspecified.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// The expression's type is the instance of the variable's type that is used here.
    Var(VarId),
    Literal(Literal),
    /// A parameter that is not a plain name becomes a fresh variable and a `Match`.
    Lambda {
        param: VarId,
        label: Label,
        body: Box<Expr>,
    },
    /// There may be fewer or more arguments than the function has `Lambda`s. Full applications of
    /// the library's `|>` and `@@` are lowered to this, and those of `&&` and `||` to `If`.
    Apply {
        function: Box<Expr>,
        args: Vec<Expr>,
    },
    Tuple(Vec<Expr>),
    /// A constructor or a record, with one argument for each field, in the order of declaration.
    Construct(ConstructorId, Vec<Expr>),
    /// `[a; b; c]`, kept flat because it can be long.
    List(Vec<Expr>),
    Array(Vec<Expr>),
    /// In `Node r -> r.left`, `r` is the whole `Node` value.
    Field {
        record: Box<Expr>,
        constructor: ConstructorId,
        index: usize,
    },
    Assign {
        record: Box<Expr>,
        constructor: ConstructorId,
        index: usize,
        value: Box<Expr>,
    },
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// `handlers` catch what the scrutinee raises. `try e with ..` is a match on `e` whose one case
    /// is `x -> x`.
    Match {
        scrutinee: Box<Expr>,
        cases: Vec<Case>,
        handlers: Vec<Case>,
    },
    /// A run of `let .. in` and `;`, kept flat.
    Block {
        statements: Vec<Statement>,
        result: Box<Expr>,
    },
    While {
        condition: Box<Expr>,
        body: Box<Expr>,
    },
    For {
        index: VarId,
        from: Box<Expr>,
        to: Box<Expr>,
        upward: bool,
        body: Box<Expr>,
    },
    Assert(Box<Expr>),
    Lazy(Box<Expr>),
    /// A value from a module that was not found. After such a module is opened, any name may come
    /// from it: `maybe` is what the name means if it does not.
    Foreign {
        name: Arc<str>,
        maybe: Option<VarId>,
    },
    /// The whole right-hand side of a definition that is outside the subset.
    Opaque(Box<Opaque>),
}

#[derive(Clone, Debug)]
pub struct Opaque {
    /// What it uses, to follow "uses": `an object`, `a cyclic value`.
    pub reason: String,
    pub span: Span,
    /// Every variable from outside it that it may mention.
    pub uses: Vec<(VarId, Span)>,
    /// The values of the parameters of the functors that it may apply.
    pub gives: Vec<(VarId, Span)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Label {
    None,
    Named(Arc<str>),
    Optional(Arc<str>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Literal {
    /// Also `int32`, `int64` and `nativeint`, by its type. Wide enough for the constants in specs.
    Int(i128),
    Bool(bool),
    Char(u8),
    /// Also a format string, by its type.
    String(Arc<[u8]>),
    /// The bits of the number.
    Float(u64),
}

#[derive(Clone, Debug)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Any,
    /// `p as x`. A plain name is `_ as x`.
    Bind(VarId, Box<Pattern>),
    Literal(Literal),
    Range(u8, u8),
    Tuple(Vec<Pattern>),
    /// One pattern for each field.
    Construct(ConstructorId, Vec<Pattern>),
    Array(Vec<Pattern>),
    /// The alternatives bind the same `VarId`s.
    Or(Vec<Pattern>),
    Lazy(Box<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub pattern: Pattern,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// `let a = .. and b = ..`. `e; ..` is `let _ = e in ..`, and an item outside the subset (a
    /// class, a recursive module) is `let _ = <opaque>` and one opaque binding for each name.
    Let(Vec<Binding>),
    /// Every value is a `Lambda` or is `Opaque`.
    Rec(Vec<(VarId, Expr)>),
    /// Each run of it makes a new exception, unless it is another name for `same_as`.
    Exception { constructor: ConstructorId, same_as: Option<ConstructorId> },
    /// A functor's body, which does not run here. The values of its parameters have
    /// `Origin::Parameter`. An application is lowered to a fresh copy of the body, in place, after
    /// a `let` for each value of the parameter that binds it to the argument's.
    Functor(Vec<Statement>),
}

impl Pattern {
    /// The variable, if the pattern is a plain name.
    pub fn as_name(&self) -> Option<VarId> {
        match &self.kind {
            PatternKind::Bind(var, inner) if matches!(inner.kind, PatternKind::Any) => Some(*var),
            _ => None,
        }
    }

    /// Calls `visit` on this pattern and on each one within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        match &self.kind {
            PatternKind::Any | PatternKind::Literal(_) | PatternKind::Range(..) => {}
            PatternKind::Bind(_, inner) | PatternKind::Lazy(inner) => inner.walk(visit),
            PatternKind::Tuple(parts)
            | PatternKind::Construct(_, parts)
            | PatternKind::Array(parts)
            | PatternKind::Or(parts) => parts.iter().for_each(|part| part.walk(visit)),
        }
    }
}

impl Statement {
    /// Calls `visit` on each right-hand side.
    pub fn for_each_value<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            Statement::Let(bindings) => bindings.iter().for_each(|binding| visit(&binding.value)),
            Statement::Rec(group) => group.iter().for_each(|(_, value)| visit(value)),
            Statement::Exception { .. } => {}
            Statement::Functor(body) => body.iter().for_each(|inner| inner.for_each_value(visit)),
        }
    }
}

impl Expr {
    /// A `Foreign` function that is called with labels is first passed through another, which hides
    /// it, since the labels may have any positions. Gives the function and the label of each
    /// argument, which is empty if it has none.
    pub fn as_labelled_foreign(&self) -> Option<(&Expr, Vec<&str>)> {
        let ExprKind::Apply { function, args } = &self.kind else { return None };
        let (ExprKind::Foreign { name, .. }, [called]) = (&function.kind, &args[..]) else {
            return None;
        };
        Some((called, name.strip_prefix("(labels ")?.strip_suffix(')')?.split(',').collect()))
    }

    /// The `g` of `fn (a, b) => g a b`.
    pub fn curried_form(&self) -> Option<VarId> {
        let ExprKind::Lambda { body, .. } = &self.kind else { return None };
        let ExprKind::Match { cases, .. } = &body.kind else { return None };
        let [case] = &cases[..] else { return None };
        let (PatternKind::Tuple(parts), ExprKind::Apply { function, args }) =
            (&case.pattern.kind, &case.body.kind)
        else {
            return None;
        };
        let variable =
            |expr: &Expr| if let ExprKind::Var(var) = expr.kind { Some(var) } else { None };
        let names: Vec<VarId> = parts.iter().map(|part| part.as_name()).collect::<Option<_>>()?;
        args.iter().map(variable).eq(names.into_iter().map(Some)).then(|| variable(function))?
    }
    /// Calls `visit` on this expression and on each one within it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        self.for_each_child(&mut |child| child.walk(visit));
    }

    pub fn for_each_child<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        use ExprKind as Kind;
        match &self.kind {
            Kind::Var(_) | Kind::Literal(_) | Kind::Foreign { .. } | Kind::Opaque(_) => {}
            Kind::Lambda { body: inner, .. }
            | Kind::Field { record: inner, .. }
            | Kind::Assert(inner)
            | Kind::Lazy(inner) => visit(inner),
            Kind::Apply { function, args } => {
                visit(function);
                args.iter().for_each(visit);
            }
            Kind::Tuple(parts)
            | Kind::Construct(_, parts)
            | Kind::List(parts)
            | Kind::Array(parts) => {
                parts.iter().for_each(visit);
            }
            Kind::Assign { record: first, value: second, .. }
            | Kind::While { condition: first, body: second } => {
                visit(first);
                visit(second);
            }
            Kind::If { condition: first, then: second, otherwise: third }
            | Kind::For { from: first, to: second, body: third, .. } => {
                visit(first);
                visit(second);
                visit(third);
            }
            Kind::Match { scrutinee, cases, handlers } => {
                visit(scrutinee);
                for case in cases.iter().chain(handlers) {
                    case.guard.iter().for_each(&mut *visit);
                    visit(&case.body);
                }
            }
            Kind::Block { statements, result } => {
                statements.iter().for_each(|statement| statement.for_each_value(visit));
                visit(result);
            }
        }
    }
}
