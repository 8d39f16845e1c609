//! The type expressions and declarations that are more than one node.

use super::builder::{Builder, LABELLED_TUPLE};
use super::token::Token;
use crate::Span;
use crate::ast::*;

/// `a * l:b * c`. The first label may turn out to be that of an arrow.
pub type Product = Vec<(Option<Name>, Type)>;

/// What follows the `=` of a type declaration: the manifest, `private`, and the definition.
pub type TypeBody = (Option<Box<Type>>, bool, TypeDefinition);

impl Builder<'_> {
    pub fn product(&self, mut parts: Product) -> Type {
        let (label, first) = &parts[0];
        let start = label.as_ref().map_or(first.span, |label| label.span);
        let span = start.to(parts[parts.len() - 1].1.span);
        if parts.iter().any(|(label, _)| label.is_some()) {
            self.unsupported::<TypeKind>(LABELLED_TUPLE, span)
        } else if parts.len() == 1 {
            parts.remove(0).1
        } else {
            self.node(TypeKind::Tuple(parts.into_iter().map(|(_, ty)| ty).collect()), span)
        }
    }

    /// Arrows are gathered flat and then nested from the right.
    pub fn arrows(&self, parameters: Vec<(u32, Label, Type)>, result: Type) -> Type {
        parameters.into_iter().rfold(result, |result, (start, label, parameter)| {
            let span = Span { start, ..result.span };
            self.node(TypeKind::Arrow(label, Box::new(parameter), Box::new(result)), span)
        })
    }

    pub fn arrow_parameter(&self, optional: Option<Token>, mut parts: Product) -> (Label, Type) {
        let label = match optional {
            Some(token) => Label::Optional(token.text.to_owned()),
            None => parts[0].0.take().map_or(Label::Positional, |name| Label::Labelled(name.text)),
        };
        (label, self.product(parts))
    }

    pub fn poly(
        &self,
        variables: Vec<Name>,
        locally_abstract: bool,
        body: Type,
        span: Span,
    ) -> Type {
        self.node(TypeKind::Poly { variables, locally_abstract, body: Box::new(body) }, span)
    }

    /// A type in a place where the subset has no `'a. t`.
    pub fn monomorphic(&self, ty: Type) -> Type {
        match ty.kind {
            TypeKind::Poly { .. } => {
                self.unsupported::<TypeKind>("a polymorphic parameter", ty.span)
            }
            _ => ty,
        }
    }

    /// The variables of a declared value are general whether or not they are listed.
    pub fn declared(
        &self,
        name: Token,
        ty: Type,
        primitive: Option<Token>,
    ) -> Box<ValueDeclaration> {
        let ty = match ty.kind {
            TypeKind::Poly { body, locally_abstract: false, .. } => *body,
            _ => self.monomorphic(ty),
        };
        let primitive = match primitive.and_then(|token| self.literal(token)) {
            Some(Constant::String(bytes)) => Some(String::from_utf8_lossy(&bytes).into_owned()),
            _ => None,
        };
        Box::new(ValueDeclaration { name: name.name(), ty, primitive })
    }

    pub fn gadt(&self, span: Span) -> ConstructorArguments {
        ConstructorArguments::Unsupported(Box::new(self.type_mentions("a GADT constructor", span)))
    }
}

pub fn declaration(
    parameters: Vec<Option<Name>>,
    name: Name,
    (manifest, private, definition): TypeBody,
    constraints: Vec<(Type, Type)>,
    span: Span,
) -> Box<TypeDeclaration> {
    let manifest = manifest.map(|ty| *ty);
    Box::new(TypeDeclaration { name, parameters, manifest, definition, private, constraints, span })
}

/// Makes `F(X)` one path component.
pub fn applied(mut functor: Path, argument: &Path, span: Span) -> Path {
    // Only messages show the argument, and nested ones must not make this quadratic.
    let shown: String = argument.to_string().chars().take(80).collect();
    functor.name += &format!("({shown})");
    Path { span, ..functor }
}
