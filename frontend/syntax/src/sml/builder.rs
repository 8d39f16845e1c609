//! What the grammar's actions share, and the derived forms of expressions and patterns.

use std::collections::HashSet;
use std::ops::Deref;

use super::token::{Kind, Token};
use super::{are_simultaneous, fixity, literals};
use crate::ast::*;
use crate::nodes::{NodeKind, Nodes, plain_path, value, variable};
use crate::{Diagnostic, FileId, Saved, Span};

pub struct Builder<'t> {
    nodes: Nodes,
    tokens: &'t [Token<'t>],
    saved: &'t Saved,
    /// The names that the file has for structures as well as for functors.
    structures: HashSet<&'t str>,
    /// The names that the file declares as constructors, in any scope.
    pub constructors: HashSet<&'t str>,
}

impl<'t> Builder<'t> {
    pub fn new(file: FileId, tokens: &'t [Token<'t>], saved: &'t Saved) -> Self {
        let (structures, constructors) = (structure_names(tokens), constructor_names(tokens));
        Self { nodes: Nodes::new(file), tokens, saved, structures, constructors }
    }

    /// SML keeps the names of functors apart from those of structures, and the tree does not.
    pub fn functor_name(&self, token: Token) -> Name {
        let mut name = token.name();
        if self.structures.contains(token.text) {
            name.text += "()";
        }
        name
    }

    pub fn tokens_in(&self, span: Span) -> &'t [Token<'t>] {
        let from = |offset| self.tokens.partition_point(|token| token.span.start < offset);
        &self.tokens[from(span.start)..from(span.end)]
    }

    pub fn constant<K: NodeKind>(&self, token: Token, kind: fn(Constant) -> K) -> K::Node {
        match literals::constant(token, self.saved) {
            Ok(Some(constant)) => kind(constant).at(token.span),
            Ok(None) if token.kind == Kind::Word => unsupported::<K>("a word", token.span),
            Ok(None) => unsupported::<K>("an integer of more than 127 bits", token.span),
            Err(error) => self.invalid::<K>(error),
        }
    }

    /// `f a b`
    pub fn application(&self, head: Expr, arguments: Vec<Expr>) -> Expr {
        let span = head.span.to(arguments.last().unwrap_or(&head).span);
        let arguments = arguments.into_iter().map(|it| (Label::Positional, it)).collect();
        self.node(ExprKind::Apply(Box::new(head), arguments), span)
    }

    pub fn infix_expr(&self, first: Expr, rest: Vec<(Token, Expr)>) -> Expr {
        fixity::group(first, rest, |left, operator, right| {
            let span = left.span.to(right.span);
            self.call(operator.path(), [ExprKind::Tuple(vec![left, right]).at(span)], span)
        })
    }

    pub fn infix_pattern(&self, first: Pattern, rest: Vec<(Token, Pattern)>) -> Pattern {
        fixity::group(first, rest, |left, operator, right| {
            let span = left.span.to(right.span);
            let pair = PatternKind::Tuple(vec![left, right]).at(span);
            self.node(PatternKind::Construct(operator.path(), Some(Box::new(pair))), span)
        })
    }

    pub fn conditional(&self, condition: Expr, then: Expr, otherwise: Expr, span: Span) -> Expr {
        self.node(
            ExprKind::If(Box::new(condition), Box::new(then), Some(Box::new(otherwise))),
            span,
        )
    }

    pub fn andalso(&self, left: Expr, right: Expr) -> Expr {
        let (span, skipped) = (left.span.to(right.span), constructor("false", left.span));
        self.conditional(left, right, skipped, span)
    }

    pub fn orelse(&self, left: Expr, right: Expr) -> Expr {
        let (span, skipped) = (left.span.to(right.span), constructor("true", left.span));
        self.conditional(left, skipped, right, span)
    }

    /// `let items in first; ...; last end`
    pub fn block(&self, items: Structure, mut sequence: Vec<Expr>, span: Span) -> Expr {
        let last = sequence.pop().unwrap_or_else(|| constructor("()", span));
        let steps = items
            .into_iter()
            .map(only_opening)
            .map(Step::Item)
            .chain(sequence.into_iter().map(Step::Eval));
        match steps.collect::<Vec<_>>() {
            steps if steps.is_empty() => last.kind.at(span),
            steps => self.node(ExprKind::Block(steps, Box::new(last)), span),
        }
    }

    pub fn annotate(&self, expr: Expr, ty: Option<Type>, span: Span) -> Expr {
        let Some(ty) = ty else { return expr };
        self.node(ExprKind::Annotated(Box::new(expr), Box::new(ty)), span)
    }

    pub fn annotate_pattern(&self, pattern: Pattern, ty: Option<Type>) -> Pattern {
        let Some(ty) = ty else { return pattern };
        let span = pattern.span.to(ty.span);
        self.node(PatternKind::Annotated(Box::new(pattern), Box::new(ty)), span)
    }

    /// `name as inner`, or `name : t as inner`.
    pub fn layered(&self, name: Pattern, inner: Pattern) -> Pattern {
        let span = name.span.to(inner.span);
        let (name, ty) = match name.kind {
            PatternKind::Annotated(name, ty) => (*name, Some(ty)),
            _ => (name, None),
        };
        let PatternKind::Variable(name) = name.kind else {
            let message = "syntax error: only a name can come before `as`; \
                           put parentheses around `name as pattern`";
            return self.invalid::<PatternKind>(Diagnostic::error("syntax", name.span, message));
        };
        let alias = self.node(PatternKind::Alias(Box::new(inner), name), span);
        let Some(ty) = ty else { return alias };
        self.node(PatternKind::Annotated(Box::new(alias), ty), span)
    }

    pub fn distinct<T>(&self, fields: Vec<(Name, T)>) -> Vec<(Name, T)> {
        let mut seen = HashSet::new();
        if let Some((label, _)) = fields.iter().find(|(label, _)| !seen.insert(&label.text)) {
            let message = format!("this record has the label `{}` twice", label.text);
            self.fail(Diagnostic::error("syntax", label.span, message));
        }
        fields
    }
}

/// The names that follow `structure`, and those of functors that are used as no functor can be.
fn structure_names<'t>(tokens: &[Token<'t>]) -> HashSet<&'t str> {
    let after =
        |kind| tokens.windows(2).filter(move |pair| pair[0].kind == kind).map(|it| it[1].text);
    let functors: HashSet<_> = after(Kind::Functor).collect();
    let mut names: HashSet<_> = after(Kind::Structure).collect();
    if !functors.is_empty() {
        let qualifiers = tokens.iter().filter(|it| it.kind == Kind::LongIdentifier);
        let qualifiers = qualifiers.filter_map(|it| it.text.split('.').next());
        names.extend(qualifiers.chain(after(Kind::Open)).filter(|it| functors.contains(it)));
    }
    names
}

fn constructor_names<'t>(tokens: &[Token<'t>]) -> HashSet<&'t str> {
    use Kind::*;
    let (mut names, mut is_declaring) = (HashSet::new(), false);
    for pair in tokens.windows(2) {
        match pair[0].kind {
            Datatype | Abstype | Exception => is_declaring = true,
            Val | Fun | Type | Withtype | Structure | Signature | Functor | In | End | Semi => {
                is_declaring = false;
            }
            _ => {}
        }
        if is_declaring && matches!(pair[0].kind, Exception | And | Equal(_) | Bar) {
            names.insert(pair[1].text);
        }
    }
    names
}

/// An `open` adds to the structure that it is in, but in some places there is none.
pub fn only_opening(item: Item) -> Item {
    match item.kind {
        ItemKind::Include(module) => ItemKind::Open(module).at(item.span),
        ItemKind::Local { hidden, shown } if are_simultaneous(&hidden) => {
            let shown = shown.into_iter().map(only_opening).collect();
            ItemKind::Local { hidden, shown }.at(item.span)
        }
        _ => item,
    }
}

pub fn unsupported<K: NodeKind>(what: &'static str, span: Span) -> K::Node {
    K::unsupported(Unsupported { what, span, ..Unsupported::default() }).at(span)
}

pub fn constructor(name: &str, span: Span) -> Expr {
    ExprKind::Construct(plain_path(name, span), None).at(span)
}

pub fn constructor_pattern(name: &str, span: Span) -> Pattern {
    PatternKind::Construct(plain_path(name, span), None).at(span)
}

pub fn identifier(token: Token) -> Expr {
    match token.text {
        "nil" => constructor("[]", token.span),
        _ => value(token.path()),
    }
}

pub fn identifier_pattern(token: Token) -> Pattern {
    match token.kind {
        Kind::Identifier if token.text != "nil" => variable(token.name()),
        _ => PatternKind::Construct(token.path(), None).at(token.span),
    }
}

impl Deref for Builder<'_> {
    type Target = Nodes;

    fn deref(&self) -> &Nodes {
        &self.nodes
    }
}
