//! Applications: labelled and optional arguments go to their positions.

use catalyst_syntax::{Span, ast};

use super::doubt::unknown;
use super::expressions::preceded;
use super::{Typed, Typer, node};
use crate::core::{
    Binding, ConstructorId, Expr, ExprKind, Literal, Origin, Primitive, Statement, TypeId, VarId,
};
use crate::types::{Node, Passing, Ty};

type Argument<'a> = (Passing, &'a ast::Expr);

/// One parameter of the function that is called.
struct Slot<T> {
    passing: Passing,
    ty: Ty,
    /// The type of the function that takes this parameter next.
    arrow: Ty,
    /// Absent if the call leaves the parameter for later.
    given: Option<T>,
}

enum Given<'a> {
    Written(Argument<'a>),
    Default,
}

impl Typer<'_> {
    pub(super) fn application(
        &mut self,
        function: &ast::Expr,
        args: &[(ast::Label, ast::Expr)],
        span: Span,
    ) -> Typed<Expr> {
        let args: Vec<_> = args.iter().map(|(label, arg)| (self.passing(label), arg)).collect();
        let is_named = is_name(function);
        let function = match &function.kind {
            ast::ExprKind::Value(path) if !self.is_sml() => {
                Expr { span: function.span, ..self.called_value(path, &labels(&args))? }
            }
            _ => self.infer(function)?,
        };
        if let [(Passing::Positional, left), (Passing::Positional, right)] = args[..] {
            let (var, is_sure) = match function.kind {
                ExprKind::Var(var) => (Some(var), is_named),
                _ => (None, false),
            };
            match (var.and_then(|var| self.primitive_of(var)), is_sure) {
                (Some(Primitive::And), true) if self.is_logical(&function) => {
                    return self.short_circuit(left, right, false, span);
                }
                (Some(Primitive::Or), true) if self.is_logical(&function) => {
                    return self.short_circuit(left, right, true, span);
                }
                _ if self.may_short_circuit(&function) => {
                    return self.perhaps_short_circuit(function, args, span);
                }
                (Some(Primitive::Other(name)), true) if &**name == "pipe" => {
                    return self.piped(right, left, span);
                }
                (Some(Primitive::Other(name)), true) if &**name == "apply" => {
                    return self.piped(left, right, span);
                }
                _ => {}
            }
        }
        self.apply(function, args, span)
    }

    /// As `check`, but a function with optional parameters may stand for one without.
    pub(super) fn argument(&mut self, arg: &ast::Expr, expected: Ty) -> Typed<Expr> {
        let wants_plain = matches!(self.store.node(expected), Node::Arrow(Passing::Positional, ..));
        if !wants_plain || !is_inferred(arg) {
            return self.check(arg, expected);
        }
        let function = self.infer(arg)?;
        let (mut arrow, mut slots) = (Ty::of(&function.ty), Vec::new());
        while let Node::Arrow(passing @ Passing::Optional(_), ty, to) = self.store.node(arrow) {
            slots.push(Slot { passing, ty, arrow, given: Some(none(ty, arg.span)) });
            arrow = to;
        }
        self.expect(arrow, expected, arg.span)?;
        Ok(match self.store.node(expected) {
            // The defaults are passed with each argument, not once.
            Node::Arrow(passing, ty, result) if !slots.is_empty() => {
                slots.push(Slot { passing, ty, arrow, given: None });
                self.with_gaps(function, slots, result)
            }
            _ => Expr { span: arg.span, ..function },
        })
    }

    pub(super) fn primitive_of(&self, var: VarId) -> Option<&Primitive> {
        match &self.program.variable(var).origin {
            Origin::Primitive(primitive) => Some(primitive),
            _ => None,
        }
    }

    /// `left || right` if `decided_by` is true, and `left && right` if it is false.
    fn short_circuit(
        &mut self,
        left: &ast::Expr,
        right: &ast::Expr,
        decided_by: bool,
        span: Span,
    ) -> Typed<Expr> {
        let bool = self.builtin(TypeId::BOOL);
        let (condition, rest) = (self.boxed(left, bool)?, self.boxed(right, bool)?);
        let decided = Box::new(node(ExprKind::Literal(Literal::Bool(decided_by)), bool, left.span));
        let (then, otherwise) = if decided_by { (decided, rest) } else { (rest, decided) };
        Ok(node(ExprKind::If { condition, then, otherwise }, bool, span))
    }

    /// Whether its type is `bool -> bool -> bool`. An `external` may give `%sequand` any other.
    fn is_logical(&self, function: &Expr) -> bool {
        let bool = self.store.head(self.builtin(TypeId::BOOL));
        let Node::Arrow(_, left, rest) = self.store.node(Ty::of(&function.ty)) else {
            return false;
        };
        let Node::Arrow(_, right, result) = self.store.node(rest) else { return false };
        [left, right, result].iter().all(|&ty| self.store.head(ty) == bool)
    }

    fn may_short_circuit(&self, function: &Expr) -> bool {
        let is_it = |var| matches!(self.primitive_of(var), Some(Primitive::And | Primitive::Or));
        match &function.kind {
            ExprKind::Var(var) => is_it(*var),
            ExprKind::Foreign { name, maybe } => {
                let name = name.trim_end_matches(')');
                maybe.is_some_and(is_it) || name.ends_with("&&") || name.ends_with("||")
            }
            ExprKind::If { then, otherwise, .. } => {
                self.may_short_circuit(then) || self.may_short_circuit(otherwise)
            }
            _ => false,
        }
    }

    /// An `&&` or `||` that an unknown module may hide, or that is in a local `open`: its right
    /// side may run, or may not.
    fn perhaps_short_circuit(
        &mut self,
        function: Expr,
        args: Vec<Argument>,
        span: Span,
    ) -> Typed<Expr> {
        let unknown = |ty| Box::new(unknown(ty, span));
        let mut call = self.apply(function, args, span)?;
        if let ExprKind::Apply { args, .. } = &mut call.kind
            && let Some(right) = args.pop()
        {
            let (ty, condition) = (Ty::of(&right.ty), unknown(self.builtin(TypeId::BOOL)));
            let kind = ExprKind::If { condition, then: Box::new(right), otherwise: unknown(ty) };
            args.push(node(kind, ty, span));
        }
        Ok(call)
    }

    fn piped(&mut self, function: &ast::Expr, arg: &ast::Expr, span: Span) -> Typed<Expr> {
        if !is_inferred(function) && arg.span.start < function.span.start {
            let (arg, result) = (self.infer(arg)?, self.store.fresh());
            let ty = self.curried(&[Ty::of(&arg.ty)], result);
            return Ok(call(self.check(function, ty)?, vec![arg], result, span));
        }
        let function = self.infer(function)?;
        let mut call = self.apply(function, vec![(Passing::Positional, arg)], span)?;
        if let ExprKind::Apply { function, args } = &mut call.kind
            && let ExprKind::Apply { function: inner, args: first } = &mut function.kind
        {
            args.splice(..0, std::mem::take(first));
            *function = std::mem::replace(inner, Box::new(none(Ty::UNKNOWN, span)));
        }
        Ok(call)
    }

    fn apply(&mut self, mut function: Expr, args: Vec<Argument>, span: Span) -> Typed<Expr> {
        let (ty, labels) = (Ty::of(&function.ty), labels(&args));
        let is_foreign = matches!(function.kind, ExprKind::Foreign { .. });
        if !is_foreign && self.guesses_positions(ty, &labels) {
            function = self.escaped(function);
        }
        let in_order = self.is_full_call(ty, &labels, span)?;
        let (planned, result) = self.assign(&function, args, in_order)?;
        if is_foreign {
            function = self.with_labels(function, planned.iter().map(|slot| slot.passing));
        }
        let mut slots = Vec::with_capacity(planned.len());
        for Slot { passing, ty, arrow, given } in planned {
            let given = match given {
                None => None,
                Some(Given::Default) => Some(none(ty, span)),
                Some(Given::Written((Passing::Named(_), arg))) if passing.is_optional() => {
                    let inner = self.element_type(TypeId::OPTION, "argument", ty, arg.span)?;
                    let args = vec![self.argument(arg, inner)?];
                    Some(node(ExprKind::Construct(ConstructorId::SOME, args), ty, arg.span))
                }
                Some(Given::Written((_, arg))) => Some(self.argument(arg, ty)?),
            };
            slots.push(Slot { passing, ty, arrow, given });
        }
        let mut count = slots.iter().take_while(|slot| slot.given.is_some()).count();
        // OCaml keeps optional arguments back until the parameters that are skipped arrive.
        if count < slots.len() && slots[..count].iter().all(|slot| slot.passing.is_optional()) {
            for arg in slots[..count].iter().filter_map(|slot| slot.given.as_ref()) {
                self.require_timeless(arg, "a computed optional argument before one left out")?;
            }
            count = 0;
        }
        let later = slots.split_off(count);
        let args = slots.into_iter().filter_map(|slot| slot.given).collect();
        Ok(match later.first() {
            None => call(function, args, result, span),
            Some(next) => self.with_gaps(call(function, args, next.arrow, span), later, result),
        })
    }

    /// Finds the parameter of each argument, as OCaml does. Returns the type that is left.
    fn assign<'a>(
        &mut self,
        function: &Expr,
        mut args: Vec<Argument<'a>>,
        in_order: bool,
    ) -> Typed<(Vec<Slot<Given<'a>>>, Ty)> {
        let mut arrow = Ty::of(&function.ty);
        let mut slots = Vec::with_capacity(args.len());
        while let Some(&(first, arg)) = args.first() {
            let (passing, ty, rest) = match self.store.node(arrow) {
                Node::Arrow(passing, from, to) => (passing, from, to),
                Node::Var { .. } => {
                    let (from, to) = self.split_arrow(first, arrow, function.span)?;
                    (first, from, to)
                }
                _ => match self.store.hidden(arrow).filter(|_| self.store.transparent) {
                    Some(hidden) => {
                        arrow = self.store.specialize(hidden, &[], &[]);
                        continue;
                    }
                    None => {
                        return Err(self.extra_argument(
                            function,
                            first,
                            arg.span,
                            slots.is_empty(),
                        ));
                    }
                },
            };
            let position = match in_order {
                true => (!passing.is_optional()).then_some(0),
                false => args.iter().position(|(label, _)| label.name() == passing.name()),
            };
            let is_skipped =
                || passing.is_optional() && args.iter().any(|it| it.0 == Passing::Positional);
            let given = match position {
                Some(position) => Some(Given::Written(args.remove(position))),
                None => is_skipped().then_some(Given::Default),
            };
            slots.push(Slot { passing, ty, arrow, given });
            arrow = rest;
        }
        Ok((slots, arrow))
    }

    fn extra_argument(
        &mut self,
        function: &Expr,
        passing: Passing,
        span: Span,
        is_first: bool,
    ) -> Box<super::Failure> {
        let mut result = Ty::of(&function.ty);
        let [ty] = self.show([result]);
        while let Node::Arrow(_, _, to) = self.store.node(result) {
            result = to;
        }
        self.store.doubt |= self.store.head(result).is_some_and(|id| self.store.tycon(id).doubtful);
        if is_first {
            let message = format!("this expression has type `{ty}`, but a function is expected");
            return self.error(function.span, message);
        }
        let problem = match passing.name().map(|name| self.frames.symbols.text(name)) {
            Some(label) => format!("has no parameter `~{label}` for this argument"),
            None => "is given too many arguments".to_owned(),
        };
        self.error(span, format!("a function of type `{ty}` {problem}"))
    }

    /// A call that skips parameters: its arguments run now, and it is a function of the first that
    /// it skips. Given that, it calls the function as far as the next.
    fn with_gaps(&mut self, function: Expr, mut slots: Vec<Slot<Expr>>, result: Ty) -> Expr {
        let (span, mut bindings) = (function.span, Vec::new());
        let mut evaluated = |typer: &mut Self, value: Expr| {
            if matches!(
                value.kind,
                ExprKind::Var(_)
                    | ExprKind::Literal(_)
                    | ExprKind::Construct(ConstructorId::NONE, _)
            ) {
                return value;
            }
            let (pattern, name) = typer.temporary(Ty::of(&value.ty), value.span);
            bindings.push(Binding { pattern, value });
            name
        };
        let function = evaluated(self, function);
        for slot in &mut slots {
            slot.given = slot.given.take().map(|value| evaluated(self, value));
        }
        let Some(gap) = slots.iter_mut().find(|slot| slot.given.is_none()) else {
            return applied(function, slots, result);
        };
        let (param, passing, from) = (self.new_variable("_", span, gap.ty), gap.passing, gap.ty);
        gap.given = Some(node(ExprKind::Var(param), from, span));
        let count = slots.iter().take_while(|slot| slot.given.is_some()).count();
        let is_kept_back = slots[..count].iter().all(|slot| slot.passing.is_optional());
        let body = match slots.get(count).map(|next| next.arrow) {
            Some(rest) if !is_kept_back => {
                let later = slots.split_off(count);
                self.with_gaps(applied(function, slots, rest), later, result)
            }
            _ => self.with_gaps(function, slots, result),
        };
        let ty = self.store.arrow(passing, from, Ty::of(&body.ty));
        let lambda = node(self.lambda(param, passing, body), ty, span);
        let statements = (!bindings.is_empty()).then_some(Statement::Let(bindings));
        preceded(statements.into_iter().collect(), lambda)
    }
}

fn labels(args: &[Argument]) -> Vec<Passing> {
    args.iter().map(|(passing, _)| *passing).collect()
}

fn applied(function: Expr, slots: Vec<Slot<Expr>>, result: Ty) -> Expr {
    let span = function.span;
    call(function, slots.into_iter().filter_map(|slot| slot.given).collect(), result, span)
}

pub(super) fn call(function: Expr, args: Vec<Expr>, result: Ty, span: Span) -> Expr {
    if args.is_empty() {
        return Expr { span, ..function };
    }
    node(ExprKind::Apply { function: Box::new(function), args }, result, span)
}

fn none(ty: Ty, span: Span) -> Expr {
    node(ExprKind::Construct(ConstructorId::NONE, Vec::new()), ty, span)
}

/// Whether OCaml works out the type of the expression without looking at its place.
fn is_inferred(expr: &ast::Expr) -> bool {
    use ast::ExprKind as Kind;
    match &expr.kind {
        Kind::Value(_) | Kind::Apply(..) | Kind::Field(..) | Kind::Annotated(..) => true,
        Kind::Open(_, inner) | Kind::Block(_, inner) => is_inferred(inner),
        Kind::If(_, then, Some(otherwise)) => is_inferred(then) && is_inferred(otherwise),
        _ => false,
    }
}

fn is_name(expr: &ast::Expr) -> bool {
    match &expr.kind {
        ast::ExprKind::Annotated(inner, _) => is_name(inner),
        kind => matches!(kind, ast::ExprKind::Value(_)),
    }
}
