//! Builds tree nodes for both grammars, and holds them to the nesting limit.

use std::cell::{OnceCell, RefCell};

use crate::ast::*;
use crate::{Diagnostic, FileId, MAX_NESTING, Span};

/// The state of one parse. Grammar actions cannot fail: they report here and carry on.
pub struct Nodes {
    file: FileId,
    /// The start and height of each node that has no parent yet. Nodes are built bottom-up and
    /// left to right, so a new node's children are the entries that start inside it.
    roots: RefCell<Vec<(u32, usize)>>,
    error: OnceCell<Diagnostic>,
}

/// The `kind` of a node that can nest.
pub trait NodeKind: Sized {
    type Node;
    fn at(self, span: Span) -> Self::Node;
    fn unsupported(details: Unsupported) -> Self;
}

impl Nodes {
    pub fn new(file: FileId) -> Self {
        Self { file, roots: RefCell::default(), error: OnceCell::new() }
    }

    pub fn span(&self, start: u32, end: u32) -> Span {
        Span { file: self.file, start, end }
    }

    /// A node with children. Past the limit they are dropped at once, while that is still safe.
    pub fn node<K: NodeKind>(&self, kind: K, span: Span) -> K::Node {
        let mut roots = self.roots.borrow_mut();
        let mut height = 1;
        while let Some((_, child)) = roots.pop_if(|(start, _)| *start >= span.start) {
            height = height.max(child + 1);
        }
        if height > MAX_NESTING {
            return self.invalid::<K>(too_deep(span));
        }
        roots.push((span.start, height));
        kind.at(span)
    }

    /// Reports an error, and gives a node to stand where the faulty one would.
    pub fn invalid<K: NodeKind>(&self, error: Diagnostic) -> K::Node {
        let span = error.span;
        self.fail(error);
        K::unsupported(Unsupported::default()).at(span)
    }

    /// Only the first error is kept.
    pub fn fail(&self, error: Diagnostic) {
        self.error.get_or_init(|| error);
    }

    pub fn error(&self) -> Option<&Diagnostic> {
        self.error.get()
    }

    /// `head :: tail`
    pub fn cons(&self, head: Expr, operator: Span, tail: Expr) -> Expr {
        let span = head.span.to(tail.span);
        let pair = ExprKind::Tuple(vec![head, tail]).at(span);
        self.node(ExprKind::Construct(plain_path("::", operator), Some(Box::new(pair))), span)
    }

    /// A call of a named function with no labels.
    pub fn call<const N: usize>(&self, function: Path, arguments: [Expr; N], span: Span) -> Expr {
        let arguments = arguments.into_iter().map(|it| (Label::Positional, it)).collect();
        self.node(ExprKind::Apply(Box::new(value(function)), arguments), span)
    }
}

pub fn too_deep(span: Span) -> Diagnostic {
    let message = format!(
        "this code is nested more than {MAX_NESTING} levels deep, which is the limit; \
         give its parts names of their own"
    );
    Diagnostic::error("limit", Span { end: span.start, ..span }, message)
}

pub fn plain_path(name: &str, span: Span) -> Path {
    Path { modules: vec![], name: name.to_owned(), span }
}

pub fn value(path: Path) -> Expr {
    let span = path.span;
    ExprKind::Value(path).at(span)
}

pub fn variable(name: Name) -> Pattern {
    let span = name.span;
    PatternKind::Variable(name).at(span)
}

/// The last component of a path.
pub fn last_name(path: &Path) -> Name {
    Name { text: path.name.clone(), span: path.span }
}

/// Adds the names that `pattern` binds to `names`.
pub fn bound_names(pattern: &Pattern, names: &mut Vec<(Namespace, Name)>) {
    use PatternKind::*;
    match &pattern.kind {
        Any | Constant(_) | Range(..) | Construct(_, None) => {}
        Variable(name) => names.push((Namespace::Value, name.clone())),
        Alias(inner, name) => {
            bound_names(inner, names);
            names.push((Namespace::Value, name.clone()));
        }
        Construct(_, Some(inner))
        | Annotated(inner, _)
        | Open(_, inner)
        | Lazy(inner)
        | Exception(inner) => bound_names(inner, names),
        Tuple(parts) | List(parts) | Array(parts) => {
            parts.iter().for_each(|part| bound_names(part, names));
        }
        Or(alternatives) => bound_names(&alternatives[0], names),
        Record { fields, .. } => fields.iter().for_each(|(_, part)| bound_names(part, names)),
        Labelled { fields, .. } => fields.iter().for_each(|(_, part)| bound_names(part, names)),
        Unsupported(details) => names.extend(details.binds.iter().cloned()),
    }
}

macro_rules! node_kinds {
    ($($kind:ident => $node:ident),*) => {$(
        impl NodeKind for $kind {
            type Node = $node;

            fn at(self, span: Span) -> $node {
                $node { kind: self, span }
            }

            fn unsupported(details: Unsupported) -> Self {
                Self::Unsupported(Box::new(details))
            }
        }
    )*};
}

node_kinds!(
    ExprKind => Expr,
    PatternKind => Pattern,
    TypeKind => Type,
    ItemKind => Item,
    SignatureItemKind => SignatureItem,
    ModuleExprKind => ModuleExpr,
    ModuleTypeKind => ModuleType
);
