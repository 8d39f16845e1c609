//! The derived forms of declarations and modules.

use super::builder::{Builder, only_opening, unsupported};
use super::token::Token;
use crate::Span;
use crate::ast::*;
use crate::nodes::{NodeKind, last_name};

/// `: S` or, if the flag is set, `:> S`.
pub type Ascription = (bool, Box<ModuleType>);

/// The name of a functor's parameter that is written as a list of specifications.
const ARGUMENT: &str = "_argument";

const SIMULTANEOUS: &str = "simultaneous declarations";

impl Builder<'_> {
    pub fn ascribe(&self, body: ModuleExpr, ascription: Option<Ascription>) -> ModuleExpr {
        let Some((opaque, ty)) = ascription else { return body };
        let span = self.span(body.span.start.min(ty.span.start), body.span.end.max(ty.span.end));
        let make = if opaque { ModuleExprKind::Constrained } else { ModuleExprKind::Transparent };
        self.node(make(Box::new(body), ty), span)
    }

    pub fn signature(&self, items: Signature, span: Span) -> ModuleType {
        self.node(ModuleTypeKind::Signature(items), span)
    }

    /// `let hidden in body end`
    pub fn let_structure(&self, hidden: Structure, body: ModuleExpr, span: Span) -> ModuleExpr {
        let shown = match body.kind {
            ModuleExprKind::Structure(items) => items,
            kind => vec![ItemKind::Include(Box::new(kind.at(body.span))).at(body.span)],
        };
        let local = self.node(ItemKind::Local { hidden, shown }, span);
        self.node(ModuleExprKind::Structure(vec![local]), span)
    }

    /// `functor F (name : parameter) = body`. With no name, the parameter is opened.
    pub fn functor(
        &self,
        (name, parameter): (Option<Name>, ModuleType),
        ascription: Option<Ascription>,
        body: ModuleExpr,
    ) -> ModuleExpr {
        let mut body = self.ascribe(body, ascription);
        let span = parameter.span.to(body.span);
        let opened = name.is_none();
        let name = name.unwrap_or(Name { text: ARGUMENT.to_owned(), span: parameter.span });
        if opened {
            let (opening, at) = (only_opening(open(name.clone().into())), body.span);
            body = self.let_structure(vec![opening], body, at);
        }
        let parameter = FunctorParameter::Named(name, Box::new(parameter));
        self.node(ModuleExprKind::Functor(parameter, Box::new(body)), span)
    }

    /// `abstype types with body end`: the types stay in scope, and their constructors do not.
    pub fn abstype(&self, types: TypeGroup, body: Structure, span: Span) -> Item {
        let alias = |it: &TypeDeclaration| {
            let variable = |name: &Name| TypeKind::Variable(name.text.clone()).at(name.span);
            let arguments = it.parameters.iter().flatten().map(variable).collect();
            let manifest = TypeKind::Named(it.name.clone().into(), arguments).at(it.span);
            declaration(it.parameters.clone(), it.name.clone(), Some(manifest), it.span)
        };
        let aliases = group(false, types.declarations.iter().map(alias).collect());
        let at = types.declarations[0].span;
        let shown = [ItemKind::Types(aliases).at(at)].into_iter().chain(body).collect();
        self.node(ItemKind::Local { hidden: vec![ItemKind::Types(types).at(at)], shown }, span)
    }

    /// `structure A = a and B = b`, and the same for functors.
    pub fn structures(&self, bindings: Vec<(Name, ModuleExpr)>, span: Span) -> Structure {
        let item = |(index, (name, body)): (usize, (Name, ModuleExpr))| {
            let at =
                Span { start: if index == 0 { span.start } else { name.span.start }, ..body.span };
            ItemKind::Module(name, Box::new(body)).at(at)
        };
        self.simultaneous(bindings.into_iter().enumerate().map(item).collect(), span)
    }

    /// `val p = a and rec f = b and g = c`. A `rec` reaches to the end, and not backward.
    pub fn values(&self, mut all: Vec<(bool, Box<Binding>)>, span: Span) -> Structure {
        all[0].1.span.start = span.start;
        let recursive = all.split_off(all.iter().position(|it| it.0).unwrap_or(all.len()));
        let item = |(recursive, group): (bool, Vec<(bool, Box<Binding>)>)| {
            let at = group.first()?.1.span.to(group.last()?.1.span);
            let bindings = group.into_iter().map(|it| *it.1).collect();
            Some(ItemKind::Let { recursive, bindings }.at(at))
        };
        let items = [(false, all), (true, recursive)].into_iter().filter_map(item);
        self.simultaneous(items.collect(), span)
    }

    /// `exception A and B = C`
    pub fn exceptions(&self, all: Vec<ConstructorDeclaration>, span: Span) -> Structure {
        let renames = all.iter().any(|it| matches!(it.arguments, ConstructorArguments::Rebind(_)));
        let item = |it: ConstructorDeclaration| {
            let span = it.span;
            ItemKind::Exception(Box::new(it)).at(span)
        };
        let items = all.into_iter().map(item).collect();
        if renames { self.simultaneous(items, span) } else { items }
    }

    /// Declarations of which none sees what another declares. See [`are_simultaneous`].
    pub fn simultaneous(&self, shown: Structure, span: Span) -> Structure {
        if shown.len() == 1 {
            return shown;
        }
        let mark = unsupported::<ItemKind>(SIMULTANEOUS, Span { end: span.start, ..span });
        vec![self.node(ItemKind::Local { hidden: vec![mark], shown }, span)]
    }
}

/// Whether an [`ItemKind::Local`] with this hidden part stands for the parts of one declaration, as
/// in `open A B` or `signature S = s and T = t`. Each is then read in the scope before the first.
pub fn are_simultaneous(hidden: &[Item]) -> bool {
    matches!(hidden, [Item { kind: ItemKind::Unsupported(mark), .. }] if mark.what == SIMULTANEOUS)
}

pub fn module_path(path: Path) -> ModuleExpr {
    let span = path.span;
    ModuleExprKind::Path(path).at(span)
}

pub fn open(path: Path) -> Item {
    let span = path.span;
    // What SML opens in a structure becomes part of that structure.
    ItemKind::Include(Box::new(module_path(path))).at(span)
}

pub fn group(recursive: bool, declarations: Vec<TypeDeclaration>) -> TypeGroup {
    TypeGroup { recursive, declarations, derives: false }
}

pub fn declaration(
    parameters: Vec<Option<Name>>,
    name: Name,
    manifest: Option<Type>,
    span: Span,
) -> TypeDeclaration {
    let definition = TypeDefinition::Abstract;
    TypeDeclaration {
        name,
        parameters,
        manifest,
        definition,
        private: false,
        constraints: vec![],
        span,
    }
}

/// `C of a * b` has two fields, as in OCaml, so that relations can name them.
pub fn constructor_declaration(
    name: Token,
    argument: Option<Type>,
    span: Span,
) -> ConstructorDeclaration {
    let fields = match argument {
        Some(Type { kind: TypeKind::Tuple(parts), .. }) => parts,
        other => other.into_iter().collect(),
    };
    ConstructorDeclaration {
        name: name.name(),
        arguments: ConstructorArguments::Tuple(fields),
        span,
    }
}

pub fn where_type(
    parameters: Vec<Option<Name>>,
    path: Path,
    ty: Type,
    span: Span,
) -> WithConstraint {
    let declaration = declaration(parameters, last_name(&path), Some(ty), span);
    WithConstraint { path, destructive: false, kind: WithKind::Type(Box::new(declaration)) }
}

pub fn type_variable(token: Token) -> Name {
    Name { text: token.text[1..].to_owned(), span: token.span }
}
