//! Expressions and patterns.

use super::{Item, Label, ModuleExpr, Name, Path, Type, Unsupported};
use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Value(Path),
    Constant(Constant),
    /// Several arguments are one tuple, and an inline record is one record.
    Construct(Path, Option<Box<Expr>>),
    /// Operators too. `a.(i)` calls `Array.get`, `s.[i] <- c` calls `String.set`, `b.{i}` calls
    /// `Bigarray.Array1.get`, and `a.%(i)` calls `.%()`.
    Apply(Box<Expr>, Vec<(Label, Expr)>),
    /// `fun p q -> body`, with at least one parameter. A result type annotates the body.
    Fun(Vec<Parameter>, Box<Expr>),
    Function(Vec<Case>),
    /// A run of `let ... in` and `e;`, never empty, then the result. Each step scopes over the rest.
    Block(Vec<Step>, Box<Expr>),
    Match(Box<Expr>, Vec<Case>),
    Try(Box<Expr>, Vec<Case>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    /// `[a; b]`, never empty: `[]` is a constructor.
    List(Vec<Expr>),
    Array(Vec<Expr>),
    /// `{ base with fields }`. A punned field is written out.
    Record {
        base: Option<Box<Expr>>,
        fields: Vec<(Path, Expr)>,
    },
    Field(Box<Expr>, Path),
    SetField(Box<Expr>, Path, Box<Expr>),
    While(Box<Expr>, Box<Expr>),
    For(Box<ForLoop>),
    /// `(e : t)`
    Annotated(Box<Expr>, Box<Type>),
    /// `let* p = a and* q = b in body`
    LetOperator(Vec<OperatorBinding>, Box<Expr>),
    /// `M.(e)`, `M.[e]` and the like. `let open M in e` is a [`Step`].
    Open(Box<ModuleExpr>, Box<Expr>),
    Lazy(Box<Expr>),
    Assert(Box<Expr>),
    /// The body `.` of a refutation case.
    Unreachable,
    /// An SML record, with its fields as written. Its type is known by its labels alone.
    Labelled(Vec<(Name, Expr)>),
    /// SML's `#label`, a function.
    Selector(Name),
    Unsupported(Box<Unsupported>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// As written, sign included: `0x7fffffffffffffff` is not wrapped to 63 bits here.
    Int(i128),
    Int32(i128),
    Int64(i128),
    NativeInt(i128),
    /// As written, sign included.
    Float(String),
    Char(u8),
    /// With escapes resolved.
    String(Vec<u8>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// `e;`
    Eval(Expr),
    /// `let ... in`: mostly [`super::ItemKind::Let`], but also `let open`, `let module`,
    /// `let exception` and any other item.
    Item(Item),
}

/// `let f x : t = e` is the pattern `f` and the value `fun x -> (e : t)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub pattern: Pattern,
    /// The type in `let p : t = e`. Only here and in record fields is a type
    /// [`super::TypeKind::Poly`].
    pub annotation: Option<Type>,
    pub value: Expr,
    /// From its `let` or `and` to the end of the value.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct OperatorBinding {
    /// `let*` or `and*`
    pub operator: Name,
    pub pattern: Pattern,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    /// `~x` is written out as `~x:x`. With `?x:p` and no default, `p` matches the option.
    Value { label: Label, pattern: Pattern, default: Option<Box<Expr>> },
    /// `(type a b)`
    Types(Vec<Name>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ForLoop {
    pub index: Pattern,
    pub first: Expr,
    pub last: Expr,
    /// `to` rather than `downto`.
    pub ascending: bool,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    Any,
    Variable(Name),
    Constant(Constant),
    /// `'a' .. 'z'`
    Range(u8, u8),
    /// Several arguments are one tuple, or one `_`.
    Construct(Path, Option<Box<Pattern>>),
    Tuple(Vec<Pattern>),
    /// `[a; b]`, never empty: `[]` is a constructor.
    List(Vec<Pattern>),
    Array(Vec<Pattern>),
    /// A punned field is written out. `open` is the trailing `; _`.
    Record {
        fields: Vec<(Path, Pattern)>,
        open: bool,
    },
    /// An SML record. `open` is the trailing `...`.
    Labelled {
        fields: Vec<(Name, Pattern)>,
        open: bool,
    },
    /// Two or more alternatives.
    Or(Vec<Pattern>),
    Alias(Box<Pattern>, Name),
    Annotated(Box<Pattern>, Box<Type>),
    /// `M.(p)`
    Open(Path, Box<Pattern>),
    Lazy(Box<Pattern>),
    /// `exception p`, in a case of `match`.
    Exception(Box<Pattern>),
    Unsupported(Box<Unsupported>),
}
