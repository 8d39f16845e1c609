//! The labels of a function's parameters. The core has positions only, so a call is lowered only
//! if it is certain which parameter gets each argument.

use catalyst_syntax::Span;

use super::applications::call;
use super::{Failure, Typed, Typer, node};
use crate::core::{Expr, ExprKind, TypeId};
use crate::types::{Node, Passing, Taint, Ty};

/// How the name of a [`labels_marker`] starts.
pub(super) const LABELS: &str = "(labels ";

impl Typer<'_> {
    /// Whether the call at `span` gives every parameter, which lets it leave out all the labels.
    pub(super) fn is_full_call(&mut self, ty: Ty, args: &[Passing], span: Span) -> Typed<bool> {
        // In a copy, an abstract result may have turned out to be a function.
        if self.cx.here.copies > 0 && self.session.full_calls.contains(&span) {
            return Ok(true);
        }
        let is_full = self.takes_in_order(ty, args, span)?;
        if is_full && self.cx.here.in_functor && self.parameters(ty).0.iter().any(is_named) {
            self.session.full_calls.insert(span);
        }
        Ok(is_full)
    }

    fn takes_in_order(&self, ty: Ty, args: &[Passing], span: Span) -> Typed<bool> {
        if args.iter().any(|passing| *passing != Passing::Positional) {
            return Ok(false);
        }
        let (parameters, result) = self.parameters(ty);
        let required = parameters.iter().filter(|it| !it.is_optional()).count();
        let is_open = self.store.is_variable(result)
            || self.store.head(result).is_some_and(|id| self.store.tycon(id).doubtful);
        // To OCaml the call is partial if the result is a variable, and it may know more of that.
        if is_open && required <= args.len() && parameters.iter().any(is_named) {
            let reason = "a call that leaves out the labels of a function whose result is unknown";
            return Err(Failure::unsupported(reason, span));
        }
        Ok(required == args.len() && !self.store.is_variable(result))
    }

    /// Whether the call has a label that goes to a function of unknown type, in which the label
    /// may have any position.
    pub(super) fn guesses_positions(&self, ty: Ty, args: &[Passing]) -> bool {
        if args.iter().all(|passing| *passing == Passing::Positional) {
            return false;
        }
        let (parameters, result) = self.parameters(ty);
        let is_known = |name| parameters.iter().any(|it| it.name() == Some(name));
        self.store.taint_of(result) != Taint::None
            && args.iter().filter_map(|it| it.name()).any(|name| !is_known(name))
    }

    /// Keeps the labels with which an unknown function is called: see [`Expr::as_labelled_foreign`].
    pub(super) fn with_labels(
        &mut self,
        function: Expr,
        args: impl Iterator<Item = Passing>,
    ) -> Expr {
        let text = |it: Passing| it.name().map_or("", |name| self.frames.symbols.text(name));
        let labels: Vec<&str> = args.map(text).collect();
        if labels.iter().all(|label| label.is_empty()) {
            return function;
        }
        let kind = labels_marker(&labels.join(","));
        let (ty, span) = (Ty::of(&function.ty), function.span);
        let marker = node(kind, self.curried(&[ty], ty), span);
        call(marker, vec![function], ty, span)
    }

    /// A type for an unknown function that may be one of type `candidate`, under which each of
    /// `args` goes to the candidate's parameter. `None` if the call would skip a parameter.
    pub(super) fn type_for_call(&mut self, candidate: Ty, args: &[Passing]) -> Option<Ty> {
        if args.is_empty() || self.count_labels(candidate) == 0 {
            return None;
        }
        let candidate = self.store.reveal(candidate);
        let is_in_order = self.takes_in_order(candidate, args, Span::default()).ok()?;
        let (mut left, mut taken) = (args.to_vec(), Vec::new());
        for mut passing in self.parameters(candidate).0 {
            if left.is_empty() {
                break;
            }
            if is_in_order && is_named(&passing) {
                passing = Passing::Positional;
            }
            match left.iter().position(|arg| arg.name() == passing.name()) {
                Some(position) => drop(left.remove(position)),
                None if passing.is_optional() && left.contains(&Passing::Positional) => {}
                None => return None,
            }
            taken.push(passing);
        }
        let result = self.store.guess();
        Some(taken.into_iter().rfold(result, |to, passing| {
            let mut from = self.store.guess();
            if passing.is_optional() {
                from = self.builtin_of(TypeId::OPTION, from);
            }
            self.store.arrow(passing, from, to)
        }))
    }

    /// How many of a function's parameters have labels, whatever a signature hides.
    pub(super) fn count_labels(&mut self, ty: Ty) -> usize {
        let ty = self.store.reveal(ty);
        self.parameters(ty).0.iter().filter(|passing| passing.name().is_some()).count()
    }

    /// How a function takes each of its arguments, and its result after them all.
    fn parameters(&self, mut ty: Ty) -> (Vec<Passing>, Ty) {
        let mut parameters = Vec::new();
        while let Node::Arrow(passing, _, to) = self.store.node(ty) {
            parameters.push(passing);
            ty = to;
        }
        (parameters, ty)
    }
}

/// What is applied to an unknown function to keep its labels, which have commas between them.
pub(super) fn labels_marker(labels: &str) -> ExprKind {
    ExprKind::Foreign { name: format!("{LABELS}{labels})").into(), maybe: None }
}

fn is_named(passing: &Passing) -> bool {
    matches!(passing, Passing::Named(_))
}
