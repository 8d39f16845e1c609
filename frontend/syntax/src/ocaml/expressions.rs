//! The expressions and bindings that are more than one node.

use super::builder::{Builder, OBJECT};
use super::chain::Annotation;
use super::errors::misplaced;
use super::literals;
use super::token::Token;
use crate::ast::*;
use crate::nodes::{NodeKind, plain_path, value, variable};
use crate::{Diagnostic, Span};

pub const SUFFIXED_NUMBER: &str = "a number with a preprocessor's suffix";

/// What can be read, or written with `<-`.
pub struct Access<'t> {
    pub subject: Expr,
    pub part: Part<'t>,
    pub span: Span,
}

pub enum Part<'t> {
    Field(Path),
    /// The brackets, and the index.
    Index(&'static str, Expr),
    /// `.M.%(i; j)`: the operator's modules, the operator, the brackets and the indices.
    Operator(Vec<String>, Token<'t>, &'static str, Vec<Expr>),
    /// The subject is an object's variable.
    Whole,
}

impl Builder<'_> {
    pub fn literal(&self, token: Token) -> Option<Constant> {
        literals::constant(token, self.saved).map_err(|error| self.fail(error)).ok()?
    }

    pub fn constant(&self, token: Token) -> Expr {
        match self.literal(token) {
            Some(constant) => literals::expression(constant, token, self.saved),
            None => self.unsupported::<ExprKind>(SUFFIXED_NUMBER, token.span),
        }
    }

    pub fn signed(&self, sign: Token, operand: Expr) -> Expr {
        let span = sign.span.to(operand.span);
        if let ExprKind::Constant(constant) = &operand.kind
            && let Some(constant) = literals::signed(sign.text, constant)
        {
            return ExprKind::Constant(constant).at(span);
        }
        self.call(plain_path(&format!("~{}", sign.text), sign.span), [operand], span)
    }

    pub fn apply(&self, head: Expr, mut arguments: Vec<(Label, Expr)>, span: Span) -> Expr {
        let kind = match (head.kind, &arguments[..]) {
            (ExprKind::Construct(path, None), [(Label::Positional, _)]) => {
                ExprKind::Construct(path, arguments.pop().map(|(_, it)| Box::new(it)))
            }
            (ExprKind::Construct(path, None), _) => {
                let message = format!(
                    "syntax error: the constructor `{path}` takes its arguments as one tuple, \
                     as in `{path} (a, b)`"
                );
                return self.invalid::<ExprKind>(Diagnostic::error("syntax", span, message));
            }
            (kind, _) => ExprKind::Apply(Box::new(kind.at(head.span)), arguments),
        };
        self.node(kind, span)
    }

    pub fn annotate(&self, expr: Expr, annotation: Option<Annotation>) -> Expr {
        let span = expr.span;
        match annotation {
            None => expr,
            Some(Annotation::Type(ty)) => {
                self.node(ExprKind::Annotated(Box::new(expr), Box::new(ty)), span)
            }
            Some(Annotation::Coercion(at)) => {
                let whole = self.span(span.start.min(at.start), span.end.max(at.end));
                self.unsupported::<ExprKind>("a coercion (`:>`)", whole)
            }
        }
    }

    /// `M.(body)`
    pub fn local_open(&self, mut modules: Vec<String>, prefix: Span, body: Expr) -> Expr {
        let name = modules.pop().unwrap_or_default();
        let module = ModuleExprKind::Path(Path { modules, name, span: prefix }).at(prefix);
        let span = prefix.to(body.span);
        self.node(ExprKind::Open(Box::new(module), Box::new(body)), span)
    }

    /// Reads, or writes `assigned`.
    pub fn access(&self, Access { subject, part, span }: Access, assigned: Option<Expr>) -> Expr {
        let whole = assigned.as_ref().map_or(span, |it| span.to(it.span));
        let (modules, name, indices) = match part {
            Part::Whole => return self.unsupported::<ExprKind>(OBJECT, whole),
            Part::Field(field) => {
                let kind = match assigned {
                    None => ExprKind::Field(Box::new(subject), field),
                    Some(it) => ExprKind::SetField(Box::new(subject), field, Box::new(it)),
                };
                return self.node(kind, whole);
            }
            Part::Index(brackets, index) => {
                let (modules, indices) = indexing(brackets, index);
                let name = if assigned.is_some() { "set" } else { "get" };
                (modules.split('.').map(str::to_owned).collect(), name.to_owned(), indices)
            }
            Part::Operator(modules, operator, brackets, mut indices) => {
                let (open, close) = brackets.split_at(1);
                let several = if indices.len() > 1 { ";.." } else { "" };
                let arrow = if assigned.is_some() { "<-" } else { "" };
                if indices.len() > 1 {
                    indices = vec![ExprKind::Array(indices).at(span)];
                }
                (modules, format!("{}{open}{several}{close}{arrow}", operator.text), indices)
            }
        };
        let function = value(Path { modules, name, span });
        let arguments = [subject].into_iter().chain(indices).chain(assigned);
        let arguments = arguments.map(|it| (Label::Positional, it)).collect();
        self.node(ExprKind::Apply(Box::new(function), arguments), whole)
    }

    /// `name parameters : result = body`
    pub fn function_binding(
        &self,
        name: Name,
        (parameters, start): (Vec<Parameter>, u32),
        result: Option<Annotation>,
        body: Expr,
    ) -> Box<Binding> {
        let body = self.annotate(body, result);
        let span = Span { start, ..body.span };
        let value = self.node(ExprKind::Fun(parameters, Box::new(body)), span);
        self.value_binding(variable(name), None, value)
    }

    pub fn value_binding(
        &self,
        pattern: Pattern,
        annotation: Option<Annotation>,
        value: Expr,
    ) -> Box<Binding> {
        let span = pattern.span.to(value.span);
        Box::new(match annotation {
            Some(Annotation::Type(ty)) => Binding { pattern, annotation: Some(ty), value, span },
            other => {
                Binding { pattern, annotation: None, value: self.annotate(value, other), span }
            }
        })
    }

    /// Only `let%name x` and `let* x` may stand for `x = x`.
    pub fn let_item(&self, keyword: Token, recursive: bool, bindings: Vec<Binding>) -> Item {
        let pun = bindings.iter().find(|it| it.pattern.span == it.value.span);
        if let Some(Binding { pattern: Pattern { kind: PatternKind::Variable(name), .. }, .. }) =
            pun
            && !self.is_extended(keyword.span)
        {
            let token = Token { text: &name.text, span: name.span, ..keyword };
            self.fail(misplaced(token, "expected `=` after it"));
        }
        let span = bindings.last().map_or(keyword.span, |last| keyword.span.to(last.span));
        self.item(ItemKind::Let { recursive, bindings }, span)
    }

    pub fn operator_binding(&self, operator: Token, binding: Binding) -> OperatorBinding {
        let Binding { pattern, annotation, value, .. } = binding;
        let span = pattern.span;
        let pattern = self.annotate_pattern(pattern, annotation, span);
        OperatorBinding { operator: operator.name(), pattern, value }
    }

    /// `(X : S) (Y : T) -> body`, as a module or as a module type.
    pub fn functor<K: NodeKind>(
        &self,
        parameters: Vec<FunctorParameter>,
        body: K::Node,
        span: Span,
        make: fn(FunctorParameter, Box<K::Node>) -> K,
    ) -> K::Node {
        // An inner functor starts after the parameters before it, so that it does not hold their text.
        let mut rest = span;
        let placed = parameters.into_iter().map(|parameter| {
            let own = rest;
            if let FunctorParameter::Named(_, signature) = &parameter {
                rest.start = signature.span.end;
            }
            (parameter, own)
        });
        let wrap = |body, (parameter, span)| self.node(make(parameter, Box::new(body)), span);
        placed.collect::<Vec<_>>().into_iter().rfold(body, wrap)
    }
}

/// The module whose `get` and `set` these brackets stand for, and the arguments that index.
fn indexing(brackets: &str, index: Expr) -> (&'static str, Vec<Expr>) {
    match (brackets, index.kind) {
        ("{}", ExprKind::Tuple(parts)) => match parts.len() {
            2 => ("Bigarray.Array2", parts),
            3 => ("Bigarray.Array3", parts),
            _ => ("Bigarray.Genarray", vec![ExprKind::Array(parts).at(index.span)]),
        },
        ("{}", kind) => ("Bigarray.Array1", vec![kind.at(index.span)]),
        ("[]", kind) => ("String", vec![kind.at(index.span)]),
        (_, kind) => ("Array", vec![kind.at(index.span)]),
    }
}
