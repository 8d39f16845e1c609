//! Operator precedence, and the reach of `let`, `fun`, `match` and `if`.
//!
//! lalrpop has no precedence declarations. So the grammar reads an expression flat, as operands
//! with prefixes before them and infixes between, and a `Chain` groups these as they come.

use super::builder::{Builder, EXTENSION};
use super::errors::misplaced;
use super::expressions::Access;
use super::token::{Kind, Token};
use crate::ast::*;
use crate::nodes::{NodeKind, last_name, value};
use crate::{Diagnostic, Span};

/// An expression, or the contents of a list or record, read as far as an infix or a prefix.
#[derive(Default)]
pub struct Chain<'t> {
    /// What waits for the operand being read, innermost last.
    frames: Vec<Frame<'t>>,
    /// What came before each outermost `;`.
    elements: Vec<Expr>,
    /// The same in a record, which is the only chain that has this.
    fields: Option<Vec<(Path, Expr)>>,
}

/// A chain read as far as an operand.
pub type Ended<'t> = (Chain<'t>, Expr);

/// A pattern and its guard.
pub type CaseHead = Box<(Pattern, Option<Expr>)>;

/// A construct that lacks only its last expression. Its span is that of its first token.
pub enum Frame<'t> {
    Binary(Expr, Token<'t>),
    Sign(Token<'t>),
    Tuple(Vec<Expr>),
    Assign(Box<Access<'t>>),
    Then(Span, Expr),
    Else(Span, Box<(Expr, Expr)>),
    /// The flag is set once a `let` or `;` in it has had an extension.
    Block(Span, Vec<Step>, bool),
    LetOperator(Span, Vec<OperatorBinding>),
    Fun(Span, Vec<Parameter>, Option<Box<Type>>),
    /// `match`, `try` or `function`.
    Cases(Token<'t>, Option<Box<Expr>>, Vec<Case>, CaseHead),
    Field(Path, Option<Box<Annotation>>),
}

/// `: t`, `:> u` or both.
pub enum Annotation {
    Type(Type),
    Coercion(Span),
}

/// How tightly a construct holds its last expression, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Field,
    Open,
    Conditional,
    Assign,
    Comma,
    Or,
    And,
    Compare,
    Append,
    Cons,
    Add,
    Multiply,
    Power,
    Sign,
}

impl<'t> Chain<'t> {
    pub fn record() -> Self {
        Self { fields: Some(vec![]), ..Self::default() }
    }

    pub fn prefix(mut self, frame: Frame<'t>) -> Self {
        match (self.frames.last_mut(), frame) {
            (Some(Frame::Block(_, steps, extended)), Frame::Block(_, more, also)) => {
                steps.extend(more);
                *extended |= also;
            }
            (_, frame) => self.frames.push(frame),
        }
        self
    }

    pub fn operator(mut self, b: &Builder, mut left: Expr, operator: Token<'t>) -> Self {
        if operator.kind == Kind::Equal && self.fields.is_some() && self.frames.is_empty() {
            return self.field(b, left, None);
        }
        let level = Level::of(operator.text);
        // An attribute applies to all that binds tighter than `@`, and so ends it.
        if operator.after_attribute {
            left = self.close(b, left, |frame| frame.level() > Level::Append);
        }
        let to_left = matches!(level, Level::Compare | Level::Add | Level::Multiply);
        left = self.close(b, left, |it| it.level() > level || (to_left && it.level() == level));
        self.frames.push(Frame::Binary(left, operator));
        self
    }

    pub fn comma(mut self, b: &Builder, left: Expr) -> Self {
        let left = self.close(b, left, |frame| frame.level() > Level::Comma);
        match self.frames.last_mut() {
            Some(Frame::Tuple(parts)) => parts.push(left),
            _ => self.frames.push(Frame::Tuple(vec![left])),
        }
        self
    }

    pub fn semicolon(mut self, b: &Builder, left: Expr, semicolon: Token) -> Self {
        let left = self.close(b, left, |frame| frame.level() > Level::Open);
        let extended = b.is_extended(semicolon.span);
        if extended || self.frames.last().is_some_and(|frame| frame.level() == Level::Open) {
            return self.prefix(Frame::Block(left.span, vec![Step::Eval(left)], extended));
        }
        self.end_element(b, left);
        self
    }

    pub fn otherwise(mut self, b: &Builder, left: Expr, keyword: Token) -> Self {
        let left = self.close(b, left, |frame| !matches!(frame, Frame::Then(..)));
        match self.frames.pop() {
            Some(Frame::Then(start, condition)) => {
                self.frames.push(Frame::Else(start, Box::new((condition, left))));
            }
            _ => b.fail(misplaced(
                keyword,
                "no `if` is open here; if a `;` ended it, put `begin` and `end` around the branch",
            )),
        }
        self
    }

    pub fn case(mut self, b: &Builder, left: Expr, bar: Token, next: CaseHead) -> Self {
        let body = self.close(b, left, |frame| !matches!(frame, Frame::Cases(..)));
        match self.frames.last_mut() {
            Some(Frame::Cases(_, _, cases, head)) => {
                let (pattern, guard) = *std::mem::replace(head, next);
                cases.push(Case { pattern, guard, body });
            }
            _ => b.fail(misplaced(bar, "no `match`, `function` or `try` is open here")),
        }
        self
    }

    /// The `.` of `| p -> .`
    pub fn unreachable(self, b: &Builder, dot: Token) -> Ended<'t> {
        if !matches!(self.frames.last(), Some(Frame::Cases(..))) {
            b.fail(misplaced(dot, "expected an expression"));
        }
        (self, ExprKind::Unreachable.at(dot.span))
    }

    /// `name =` or `name : t =` in a record.
    pub fn field(mut self, b: &Builder, name: Expr, annotation: Option<Annotation>) -> Self {
        match name.kind {
            ExprKind::Value(path) if self.frames.is_empty() => {
                self.frames.push(Frame::Field(path, annotation.map(Box::new)));
            }
            _ => b.fail(not_a_field(name.span)),
        }
        self
    }

    /// `name : t` in a record.
    pub fn annotated_pun(self, b: &Builder, name: Expr, annotation: Annotation) -> Ended<'t> {
        let pun = match &name.kind {
            ExprKind::Value(path) => value(last_name(path).into()),
            _ => ExprKind::Unreachable.at(name.span),
        };
        (self.field(b, name, Some(annotation)), pun)
    }

    pub fn into_fields(mut self, b: &Builder, last: Expr) -> Vec<(Path, Expr)> {
        let last = self.close(b, last, |frame| frame.level() > Level::Field);
        self.end_element(b, last);
        self.fields.unwrap_or_default()
    }

    pub fn into_elements(mut self, b: &Builder, last: Expr) -> Vec<Expr> {
        let last = self.close(b, last, |_| true);
        self.elements.push(last);
        self.elements
    }

    pub fn into_expr(mut self, b: &Builder, last: Expr) -> Expr {
        let last = self.close(b, last, |_| true);
        let Some(first) = self.elements.first() else { return last };
        let span = first.span.to(last.span);
        let steps = self.elements.into_iter().map(Step::Eval).collect();
        b.node(ExprKind::Block(steps, Box::new(last)), span)
    }

    fn end_element(&mut self, b: &Builder, element: Expr) {
        let Some(fields) = &mut self.fields else { return self.elements.push(element) };
        match (self.frames.pop(), &element.kind) {
            (Some(Frame::Field(path, annotation)), _) => {
                fields.push((path, b.annotate(element, annotation.map(|it| *it))));
            }
            (_, ExprKind::Value(path)) => {
                fields.push((path.clone(), value(last_name(path).into())))
            }
            _ => b.fail(not_a_field(element.span)),
        }
    }

    /// Gives `operand` to the innermost frame, and the result to the next, while `ends` holds.
    fn close(&mut self, b: &Builder, mut operand: Expr, ends: impl Fn(&Frame) -> bool) -> Expr {
        while let Some(frame) = self.frames.pop_if(|frame| ends(frame)) {
            operand = frame.complete(b, operand);
        }
        operand
    }
}

impl Frame<'_> {
    fn level(&self) -> Level {
        match self {
            Frame::Binary(_, operator) => Level::of(operator.text),
            Frame::Sign(_) => Level::Sign,
            Frame::Tuple(_) => Level::Comma,
            Frame::Assign(_) => Level::Assign,
            Frame::Then(..) | Frame::Else(..) => Level::Conditional,
            Frame::Block(..) | Frame::LetOperator(..) | Frame::Fun(..) | Frame::Cases(..) => {
                Level::Open
            }
            Frame::Field(..) => Level::Field,
        }
    }

    fn complete(self, b: &Builder, last: Expr) -> Expr {
        let end = last.span;
        let (start, kind) = match self {
            Frame::Binary(left, operator) if operator.kind == Kind::ColonColon => {
                return b.cons(left, operator.span, last);
            }
            Frame::Binary(left, operator) => {
                let span = left.span.to(end);
                return b.call(operator.name().into(), [left, last], span);
            }
            Frame::Sign(sign) => return b.signed(sign, last),
            Frame::Assign(access) => return b.access(*access, Some(last)),
            Frame::Field(..) => return last,
            Frame::Tuple(mut parts) => {
                parts.push(last);
                (parts[0].span, ExprKind::Tuple(parts))
            }
            Frame::Then(start, condition) => {
                (start, ExprKind::If(Box::new(condition), Box::new(last), None))
            }
            Frame::Else(start, parts) => {
                (start, ExprKind::If(Box::new(parts.0), Box::new(parts.1), Some(Box::new(last))))
            }
            Frame::Block(start, _, true) => {
                return b.unsupported::<ExprKind>(EXTENSION, start.to(end));
            }
            Frame::Block(start, steps, false) => (start, ExprKind::Block(steps, Box::new(last))),
            Frame::LetOperator(start, bindings) => {
                (start, ExprKind::LetOperator(bindings, Box::new(last)))
            }
            Frame::Fun(start, parameters, result) => {
                let body = b.annotate(last, result.map(|ty| Annotation::Type(*ty)));
                (start, ExprKind::Fun(parameters, Box::new(body)))
            }
            Frame::Cases(keyword, subject, mut cases, head) => {
                cases.push(Case { pattern: head.0, guard: head.1, body: last });
                let kind = match subject {
                    None => ExprKind::Function(cases),
                    Some(body) if keyword.kind == Kind::Try => ExprKind::Try(body, cases),
                    Some(subject) => ExprKind::Match(subject, cases),
                };
                (keyword.span, kind)
            }
        };
        b.keyword_expr(kind, start.to(end))
    }
}

impl Level {
    fn of(operator: &str) -> Level {
        match operator.as_bytes() {
            b":=" => Level::Assign,
            b"||" | b"or" => Level::Or,
            b"&&" | b"&" => Level::And,
            b"::" => Level::Cons,
            b"lsl" | b"lsr" | b"asr" | [b'*', b'*', ..] => Level::Power,
            [b'=' | b'<' | b'>' | b'|' | b'&' | b'$' | b'!', ..] => Level::Compare,
            [b'@' | b'^', ..] => Level::Append,
            [b'+' | b'-', ..] => Level::Add,
            _ => Level::Multiply,
        }
    }
}

fn not_a_field(span: Span) -> Diagnostic {
    Diagnostic::error("syntax", span, "syntax error in a record: expected `field = value` here")
}
