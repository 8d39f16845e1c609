//! The precedence of `as`, `|`, `,` and `::`, and the patterns that are more than one node.

use super::builder::{Builder, EXTENSION};
use super::expressions::SUFFIXED_NUMBER;
use super::literals;
use super::token::{Kind, Token};
use crate::ast::*;
use crate::nodes::{NodeKind, bound_names, plain_path};
use crate::{Diagnostic, Span};

/// A pattern read flat, as far as an operand. It cannot be read by levels, since `as` is the
/// loosest operator and yet `a as b, c` is a pair.
pub struct PatternChain {
    alternatives: Vec<Pattern>,
    components: Vec<Pattern>,
    /// Each with the span of its `::`.
    heads: Vec<(Pattern, Span)>,
    last: Pattern,
}

impl PatternChain {
    pub fn new(last: Pattern) -> Self {
        Self { alternatives: vec![], components: vec![], heads: vec![], last }
    }

    pub fn cons(mut self, operator: Span, next: Pattern) -> Self {
        self.heads.push((self.last, operator));
        Self { last: next, ..self }
    }

    pub fn comma(self, b: &Builder, next: Pattern) -> Self {
        let mut chain = self.close_conses(b);
        chain.components.push(chain.last);
        Self { last: next, ..chain }
    }

    pub fn bar(self, b: &Builder, next: Pattern) -> Self {
        let mut chain = self.close_tuple(b);
        chain.alternatives.push(chain.last);
        Self { last: next, ..chain }
    }

    pub fn alias(self, b: &Builder, name: Name) -> Self {
        let inner = self.finish(b);
        let span = inner.span.to(name.span);
        Self::new(b.node(PatternKind::Alias(Box::new(inner), name), span))
    }

    pub fn finish(self, b: &Builder) -> Pattern {
        let chain = self.close_tuple(b);
        gather(b, chain.alternatives, chain.last, PatternKind::Or)
    }

    fn close_tuple(self, b: &Builder) -> Self {
        let chain = self.close_conses(b);
        let last = gather(b, chain.components, chain.last, PatternKind::Tuple);
        Self { components: vec![], last, ..chain }
    }

    fn close_conses(self, b: &Builder) -> Self {
        let last = self.heads.into_iter().rfold(self.last, |tail, (head, operator)| {
            let span = head.span.to(tail.span);
            let pair = PatternKind::Tuple(vec![head, tail]).at(span);
            b.node(PatternKind::Construct(plain_path("::", operator), Some(Box::new(pair))), span)
        });
        Self { heads: vec![], last, ..self }
    }
}

fn gather(
    b: &Builder,
    mut parts: Vec<Pattern>,
    last: Pattern,
    kind: fn(Vec<Pattern>) -> PatternKind,
) -> Pattern {
    let Some(first) = parts.first() else { return last };
    let span = first.span.to(last.span);
    parts.push(last);
    b.node(kind(parts), span)
}

impl Builder<'_> {
    /// An unsupported pattern that binds what `inner` does.
    pub fn unsupported_around(&self, what: &'static str, inner: &Pattern, span: Span) -> Pattern {
        let mut binds = vec![];
        bound_names(inner, &mut binds);
        self.binding::<PatternKind>(what, span, binds)
    }

    /// `lazy inner` or `exception inner`.
    pub fn keyword_pattern(
        &self,
        keyword: Token,
        inner: Pattern,
        kind: fn(Box<Pattern>) -> PatternKind,
    ) -> Pattern {
        let span = keyword.span.to(inner.span);
        if self.is_extended(keyword.span) {
            return self.unsupported_around(EXTENSION, &inner, span);
        }
        self.node(kind(Box::new(inner)), span)
    }

    pub fn constant_pattern(&self, sign: Option<Token>, token: Token) -> Pattern {
        let span = sign.unwrap_or(token).span.to(token.span);
        if literals::newer_value(token, self.saved).is_some() {
            return self.unsupported::<PatternKind>("a string with a CRLF line end in it", span);
        }
        let constant = self.literal(token).and_then(|constant| match sign {
            Some(sign) => literals::signed(sign.text, &constant),
            None => Some(constant),
        });
        match constant {
            Some(constant) => PatternKind::Constant(constant).at(span),
            None => self.unsupported::<PatternKind>(SUFFIXED_NUMBER, span),
        }
    }

    pub fn range(&self, first: Token, last: Token) -> Pattern {
        let span = first.span.to(last.span);
        match (self.literal(first), self.literal(last)) {
            (Some(Constant::Char(first)), Some(Constant::Char(last))) => {
                PatternKind::Range(first.min(last), first.max(last)).at(span)
            }
            _ => self.invalid::<PatternKind>(Diagnostic::error("syntax", span, "invalid range")),
        }
    }

    /// `(module M : S)`
    pub fn package_pattern(&self, span: Span) -> Pattern {
        let name = self.tokens_in(span).get(2).filter(|token| token.kind == Kind::Upper);
        let binds = name.map(|token| (Namespace::Module, token.name())).into_iter().collect();
        self.binding::<PatternKind>(FIRST_CLASS_MODULE, span, binds)
    }

    pub fn extension_pattern(&self, span: Span) -> Pattern {
        let details = Unsupported { binds_unknown: true, ..self.mentions(EXTENSION, span) };
        PatternKind::unsupported(details).at(span)
    }

    pub fn annotate_pattern(&self, pattern: Pattern, ty: Option<Type>, span: Span) -> Pattern {
        let Some(ty) = ty else { return Pattern { span, ..pattern } };
        self.node(PatternKind::Annotated(Box::new(pattern), Box::new(self.monomorphic(ty))), span)
    }

    /// `M.(inner)`
    pub fn open_pattern(&self, mut modules: Vec<String>, prefix: Span, inner: Pattern) -> Pattern {
        let name = modules.pop().unwrap_or_default();
        let span = prefix.to(inner.span);
        self.node(PatternKind::Open(Path { modules, name, span: prefix }, Box::new(inner)), span)
    }
}
