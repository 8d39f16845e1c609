//! Specs as they are written. Nothing is resolved: whether `a - b` is a number or a set, and
//! whether `f(x)` applies a relation, a measure or a constructor, is for elaboration to say.

use std::sync::Arc;

use catalyst_frontend::core::Literal;
use catalyst_syntax::Span;

use crate::logic::{Comparison, Quantifier, Trust};

/// The deepest formula that is kept, so that later passes may recurse.
pub const MAX_DEPTH: u32 = 150;

/// A name, with the modules that qualify it: `List.map`.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Item {
    Definition(Arc<Definition>),
    Signature(Arc<Signature>),
    Module(Target, Vec<Item>),
    /// A spec with a syntax error.
    Broken(Target),
}

/// What a spec or a `module` item names: `Make.add`, or `partition.part`.
#[derive(Clone, Debug)]
pub struct Target {
    pub path: Vec<Arc<str>>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Definition {
    pub keyword: Keyword,
    pub name: Word,
    pub params: Vec<Word>,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Relation,
    Bag,
    Measure,
    Predicate,
    Primitive,
}

#[derive(Debug)]
pub enum Body {
    Cases(Vec<(Pattern, Expr)>),
    Closure(Expr),
    Expr(Expr),
    /// It has a syntax error.
    Broken,
}

#[derive(Debug)]
pub struct Signature {
    pub trust: Trust,
    pub relation_vars: Vec<Word>,
    pub target: Target,
    pub ty: Shape,
    pub span: Span,
}

/// A refinement type.
#[derive(Debug)]
pub struct Shape {
    pub kind: ShapeKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ShapeKind {
    Base(Binder, Option<Expr>),
    Tuple(Vec<Shape>),
    Function { name: Option<Word>, param: Box<Shape>, result: Box<Shape> },
}

#[derive(Clone, Debug)]
pub enum Binder {
    Name(Word),
    Tuple(Vec<Binder>, Span),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    /// A variable, `_` or a constant constructor.
    Name(Word),
    Literal(Literal),
    Construct(Word, Box<Pattern>),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Cons(Box<Pattern>, Box<Pattern>),
    Record(Vec<(Word, Pattern)>),
    As(Box<Pattern>, Word),
    Or(Vec<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    depth: u32,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Name(Word),
    Literal(Literal),
    /// A tuple, or one operand in parentheses.
    Round(Vec<Expr>),
    /// A list, relation arguments, or the paper's `[v = true]`.
    Square(Vec<Expr>),
    /// A set or a record.
    Curly(Vec<Expr>),
    Apply(Box<Expr>, Vec<Expr>),
    /// The name may be a number.
    Field(Box<Expr>, Word),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Quantified(Quantifier, Binder, Box<Expr>, Box<Expr>),
    /// `exists c. p`
    Witnessed(Binder, Box<Expr>),
    /// It stands for something deeper than [`MAX_DEPTH`].
    TooDeep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Iff,
    Implies,
    Compare(Comparison),
    Subset(Comparison),
    In,
    Is,
    Returns,
    Cons,
    Union,
    Plus,
    Minus,
    Product,
    Inter,
    Times,
    Slash,
    Div,
    Mod,
}

impl Word {
    /// The modules, and the name itself.
    pub fn split(&self) -> (Vec<&str>, &str) {
        let mut parts: Vec<&str> = self.text.split('.').collect();
        match parts.pop() {
            Some(last) if self.text.starts_with(char::is_alphabetic) => (parts, last),
            _ => (Vec::new(), &self.text),
        }
    }

    pub fn is_capitalised(&self) -> bool {
        self.split().1.starts_with(char::is_uppercase)
    }
}

impl Target {
    pub fn new(words: &[Word], span: Span) -> Target {
        let mut path = Vec::new();
        for word in words {
            let (modules, name) = word.split();
            path.extend(modules.into_iter().chain([name]).map(Arc::from));
        }
        Target { path, span }
    }

    pub fn text(&self) -> String {
        self.path.join(".")
    }
}

impl Signature {
    /// A spec at the same place that any value meets.
    pub fn without_conditions(&self) -> Signature {
        let any = Binder::Name(Word { text: "_".into(), span: self.span });
        let ty = Shape { kind: ShapeKind::Base(any, None), span: self.span };
        Signature { relation_vars: Vec::new(), target: self.target.clone(), ty, ..*self }
    }
}

impl Binder {
    pub fn span(&self) -> Span {
        match self {
            Binder::Name(word) => word.span,
            Binder::Tuple(_, span) => *span,
        }
    }

    pub fn words(&self) -> Vec<&Word> {
        match self {
            Binder::Name(word) => vec![word],
            Binder::Tuple(parts, _) => parts.iter().flat_map(Binder::words).collect(),
        }
    }
}

impl Keyword {
    pub fn noun(self) -> &'static str {
        match self {
            Keyword::Relation | Keyword::Primitive => "relation",
            Keyword::Bag => "bag",
            Keyword::Measure => "measure",
            Keyword::Predicate => "predicate",
        }
    }
}

impl Expr {
    pub fn new(kind: ExprKind, span: Span) -> Expr {
        let deepest = |parts: &[Expr]| parts.iter().map(|part| part.depth).max().unwrap_or(0);
        let below = match &kind {
            ExprKind::Name(_) | ExprKind::Literal(_) | ExprKind::TooDeep => 0,
            ExprKind::Round(parts)
            | ExprKind::Square(parts)
            | ExprKind::Curly(parts)
            | ExprKind::And(parts)
            | ExprKind::Or(parts) => deepest(parts),
            ExprKind::Apply(head, args) => head.depth.max(deepest(args)),
            ExprKind::Field(inner, _)
            | ExprKind::Witnessed(_, inner)
            | ExprKind::Not(inner)
            | ExprKind::Negate(inner) => inner.depth,
            ExprKind::Binary(_, left, right) | ExprKind::Quantified(_, _, left, right) => {
                left.depth.max(right.depth)
            }
            ExprKind::If(test, then, otherwise) => test.depth.max(then.depth).max(otherwise.depth),
        };
        let kind = if below < MAX_DEPTH { kind } else { ExprKind::TooDeep };
        Expr { kind, span, depth: below + 1 }
    }

    pub fn binary(left: Expr, operator: Operator, right: Expr) -> Expr {
        let span = left.span.to(right.span);
        Expr::new(ExprKind::Binary(operator, Box::new(left), Box::new(right)), span)
    }

    pub fn junction(mut parts: Vec<Expr>, last: Expr, build: fn(Vec<Expr>) -> ExprKind) -> Expr {
        let Some(first) = parts.first() else { return last };
        let span = first.span.to(last.span);
        parts.push(last);
        Expr::new(build(parts), span)
    }

    pub fn applied_to(self, arg: Expr) -> Expr {
        let span = self.span.to(arg.span);
        match self.kind {
            ExprKind::Apply(head, mut args) if args.len() < MAX_DEPTH as usize => {
                args.push(arg);
                Expr::new(ExprKind::Apply(head, args), span)
            }
            _ => Expr::new(ExprKind::Apply(Box::new(self), vec![arg]), span),
        }
    }

    /// `f(x).a` is a field of the result, but `Some x.a` is one of `x`.
    pub fn field(mut self, name: Word) -> Expr {
        let span = self.span.to(name.span);
        if let ExprKind::Apply(_, args) = &mut self.kind
            && let Some(last) =
                args.pop_if(|last| matches!(last.kind, ExprKind::Name(_) | ExprKind::Field(..)))
        {
            args.push(last.field(name));
            return Expr::new(self.kind, span);
        }
        Expr::new(ExprKind::Field(Box::new(self), name), span)
    }

    /// Without the parentheses around it.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Round(parts) if parts.len() == 1 => parts[0].bare(),
            _ => self,
        }
    }

    pub fn as_name(&self) -> Option<&Word> {
        match &self.bare().kind {
            ExprKind::Name(word) => Some(word),
            _ => None,
        }
    }

    /// The name at the head of an application, and all that follows it.
    pub fn as_call(&self) -> Option<(&Word, Vec<&Expr>)> {
        match &self.bare().kind {
            ExprKind::Name(word) => Some((word, Vec::new())),
            ExprKind::Apply(head, args) => {
                let (word, mut all) = head.as_call()?;
                all.extend(args);
                Some((word, all))
            }
            _ => None,
        }
    }
}
