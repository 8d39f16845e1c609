//! What the grammar's actions share, and the nodes that stand for unsupported code.

use std::ops::Deref;

use super::mentions;
use super::simplify::Simplified;
use super::token::{Kind, Token};
use crate::ast::*;
use crate::nodes::{NodeKind, Nodes, bound_names};
use crate::{FileId, Saved, Span};

pub const EXTENSION: &str = "an extension node";
pub const LABELLED_TUPLE: &str = "a labelled tuple";
pub const OBJECT: &str = "an object";
pub const POLYMORPHIC_VARIANT: &str = "a polymorphic variant";

pub struct Builder<'t> {
    nodes: Nodes,
    /// The lexer's tokens, with those that `simplify` hid from the grammar.
    raw: &'t [Token<'t>],
    simplified: &'t Simplified<'t>,
    pub saved: &'t Saved,
}

impl<'t> Builder<'t> {
    pub fn new(
        file: FileId,
        raw: &'t [Token<'t>],
        simplified: &'t Simplified<'t>,
        saved: &'t Saved,
    ) -> Self {
        Self { nodes: Nodes::new(file), raw, simplified, saved }
    }

    pub fn unsupported<K: NodeKind>(&self, what: &'static str, span: Span) -> K::Node {
        self.binding::<K>(what, span, vec![])
    }

    /// Unsupported code that binds names.
    pub fn binding<K: NodeKind>(
        &self,
        what: &'static str,
        span: Span,
        binds: Vec<(Namespace, Name)>,
    ) -> K::Node {
        self.node(K::unsupported(Unsupported { binds, ..self.mentions(what, span) }), span)
    }

    /// `[%%name ...]`
    pub fn item_extension<K: NodeKind>(&self, span: Span) -> K::Node {
        let binds = mentions::defined_names(self.tokens_in(span));
        K::unsupported(Unsupported { binds, binds_unknown: true, ..self.mentions(EXTENSION, span) })
            .at(span)
    }

    /// An expression that starts with a keyword, which may have had a `%extension`.
    pub fn keyword_expr(&self, kind: ExprKind, span: Span) -> Expr {
        if self.is_extended(span) {
            return self.unsupported::<ExprKind>(EXTENSION, span);
        }
        self.node(kind, span)
    }

    pub fn is_extended(&self, keyword: Span) -> bool {
        self.simplified.extended.binary_search(&keyword.start).is_ok()
    }

    pub fn item(&self, kind: ItemKind, span: Span) -> Item {
        if !self.has_extended_keyword(span) {
            return kind.at(span);
        }
        let mut binds = vec![];
        match &kind {
            ItemKind::Let { bindings, .. } => {
                bindings.iter().for_each(|it| bound_names(&it.pattern, &mut binds));
            }
            ItemKind::External(it) => binds.push((Namespace::Value, it.name.clone())),
            ItemKind::Exception(it) => binds.push((Namespace::Constructor, it.name.clone())),
            ItemKind::Module(name, _) => binds.push((Namespace::Module, name.clone())),
            ItemKind::ModuleType(name, _) => binds.push((Namespace::ModuleType, name.clone())),
            _ => return self.item_extension::<ItemKind>(span),
        }
        self.binding::<ItemKind>(EXTENSION, span, binds)
    }

    pub fn signature_item(&self, kind: SignatureItemKind, span: Span) -> SignatureItem {
        if self.has_extended_keyword(span) {
            return self.item_extension::<SignatureItemKind>(span);
        }
        kind.at(span)
    }

    /// `class ... and ...`, which defines a type for each class.
    pub fn classes<K: NodeKind>(&self, span: Span) -> K {
        let mut binds = vec![];
        let (mut depth, mut wants_name) = (0_usize, false);
        for token in self.tokens_in(span) {
            match token.kind {
                kind if kind.closer().is_some() => depth += 1,
                kind if kind.is_closer() => depth = depth.saturating_sub(1),
                Kind::Class | Kind::And if depth == 0 => wants_name = true,
                Kind::Lower if depth == 0 && wants_name => {
                    binds.push((Namespace::Type, token.name()));
                    wants_name = false;
                }
                _ => {}
            }
        }
        K::unsupported(Unsupported { binds, ..self.mentions("a class", span) })
    }

    pub fn recursive_modules<K: NodeKind>(&self, names: Vec<Name>, span: Span) -> K {
        let binds = names.into_iter().map(|name| (Namespace::Module, name)).collect();
        K::unsupported(Unsupported { binds, ..self.mentions(crate::ast::RECURSIVE_MODULE, span) })
    }

    /// Whether a `[@@deriving]` follows one of the tokens in `span`.
    pub fn derives(&self, span: Span) -> bool {
        let derived = &self.simplified.derived;
        derived.get(derived.partition_point(|&at| at < span.start)).is_some_and(|&at| at < span.end)
    }

    /// Lists every name in `span`, since code that is not understood may use any of them.
    pub fn mentions(&self, what: &'static str, span: Span) -> Unsupported {
        let tokens = if self.error().is_some() { &[] } else { self.tokens_in(span) };
        let (values, modules) = mentions::names(tokens);
        Unsupported { what, span, values, modules, ..Unsupported::default() }
    }

    /// The names in a type matter only if it holds that of a first-class module.
    pub fn type_mentions(&self, what: &'static str, span: Span) -> Unsupported {
        if self.tokens_in(span).iter().any(|token| token.kind == Kind::Module) {
            return self.mentions(what, span);
        }
        Unsupported { what, span, ..Unsupported::default() }
    }

    pub fn tokens_in(&self, span: Span) -> &'t [Token<'t>] {
        let from = |offset| self.raw.partition_point(|token| token.span.start < offset);
        &self.raw[from(span.start)..from(span.end)]
    }

    /// The extension may be on the second keyword, as in `module type%name` and `open! %name`.
    fn has_extended_keyword(&self, item: Span) -> bool {
        !self.simplified.extended.is_empty()
            && self.tokens_in(item).iter().take(2).any(|token| self.is_extended(token.span))
    }
}

impl Deref for Builder<'_> {
    type Target = Nodes;

    fn deref(&self) -> &Nodes {
        &self.nodes
    }
}
