//! `fun`, `function` and binding operators, to lambdas of one variable each.

use catalyst_syntax::{Span, ast};

use super::expressions::preceded;
use super::patterns::Binder;
use super::timing::has_more_parameters;
use super::{Typed, Typer, node};
use crate::core::{
    Binding, Case, ConstructorId, Expr, ExprKind, Label, Pattern, PatternKind, Statement, TypeId,
    VarId,
};
use crate::env::{Entry, Space};
use crate::types::{Node, Passing, Ty, TypeFunction};

/// A parameter that is not a plain name: the body starts by matching `value` with `pattern`.
struct Unpacking {
    pattern: Pattern,
    value: Expr,
    has_default: bool,
}

impl Unpacking {
    fn default(&self) -> Option<&Expr> {
        let ExprKind::Match { cases, .. } = &self.value.kind else { return None };
        cases.last().map(|case| &case.body).filter(|_| self.has_default)
    }
}

impl Typer<'_> {
    pub(super) fn function(
        &mut self,
        params: &[ast::Parameter],
        body: &ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        self.scoped(span, |typer| {
            let (mut rest, mut lambdas, mut unpackings) = (expected, Vec::new(), Vec::new());
            // How many unpackings there were before the latest parameter.
            let mut earlier = 0;
            for param in params {
                let (label, pattern, default) = match param {
                    ast::Parameter::Value { label, pattern, default } => (label, pattern, default),
                    ast::Parameter::Types(names) => {
                        let types: Vec<Ty> = names.iter().map(|_| typer.store.fresh()).collect();
                        typer.bind_types(names, &types);
                        continue;
                    }
                };
                let passing = typer.passing(label);
                let (from, to) = typer.split_arrow(passing, rest, span)?;
                earlier = unpackings.len();
                let var = typer.parameter(pattern, default.as_deref(), from, &mut unpackings)?;
                lambdas.push((var, passing, rest));
                rest = to;
            }
            let is_by_cases = matches!(body.kind, ast::ExprKind::Function(_));
            let mut body = typer.check(body, rest)?;
            if !unpackings.is_empty() {
                let followed = if is_by_cases { &unpackings } else { &unpackings[..earlier] };
                // OCaml 4 runs the defaults so far at the first pattern that is not trivial.
                if has_more_parameters(&body, is_by_cases)
                    || followed.iter().any(|it| !typer.is_trivial(&it.pattern))
                {
                    for default in unpackings.iter().filter_map(Unpacking::default) {
                        typer
                            .require_timeless(default, "a computed default in a staged function")?;
                    }
                }
                // The lambdas of a curried function stay together. A default has effects, though.
                let has_defaults = unpackings.iter().any(|it| it.has_default);
                let depth = if has_defaults { usize::from(is_by_cases) } else { usize::MAX };
                unpack_within(&mut body, depth, unpackings);
            }
            let wrap = |body, (var, passing, ty)| node(typer.lambda(var, passing, body), ty, span);
            Ok(lambdas.into_iter().rfold(body, wrap).kind)
        })
    }

    pub(super) fn function_by_cases(
        &mut self,
        cases: &[ast::Case],
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let (from, to) = self.split_arrow(Passing::Positional, expected, span)?;
        let param = self.new_variable("_", span, from);
        let (cases, handlers) = self.cases(cases, from, to)?;
        let scrutinee = Box::new(node(ExprKind::Var(param), from, span));
        let body = node(ExprKind::Match { scrutinee, cases, handlers }, to, span);
        Ok(self.lambda(param, Passing::Positional, body))
    }

    /// `let* p = a and* q = b in body` is `( let* ) (( and* ) a b) (fun (p, q) -> body)`.
    pub(super) fn let_operator(
        &mut self,
        bindings: &[ast::OperatorBinding],
        body: &ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let first = &bindings[0];
        let (mut pattern, mut value) = (first.pattern.clone(), self.infer(&first.value)?);
        for next in &bindings[1..] {
            let (operator, left, right, result) = self.binary_operator(&next.operator)?;
            self.expect(Ty::of(&value.ty), left, value.span)?;
            let args = vec![value, self.check(&next.value, right)?];
            value = node(ExprKind::Apply { function: operator, args }, result, span);
            let span = pattern.span.to(next.pattern.span);
            pattern = ast::Pattern {
                kind: ast::PatternKind::Tuple(vec![pattern, next.pattern.clone()]),
                span,
            };
        }
        let (operator, left, right, result) = self.binary_operator(&first.operator)?;
        self.expect(Ty::of(&value.ty), left, value.span)?;
        self.expect(result, expected, span)?;
        let param = ast::Parameter::Value { label: ast::Label::Positional, pattern, default: None };
        let continuation = node(self.function(&[param], body, right, span)?, right, span);
        Ok(ExprKind::Apply { function: operator, args: vec![value, continuation] })
    }

    pub(super) fn lambda(&self, param: VarId, passing: Passing, body: Expr) -> ExprKind {
        let label = match passing {
            Passing::Positional => Label::None,
            Passing::Named(name) => Label::Named(self.frames.symbols.text(name).clone()),
            Passing::Optional(name) => Label::Optional(self.frames.symbols.text(name).clone()),
        };
        ExprKind::Lambda { param, label, body: Box::new(body) }
    }

    /// Locally abstract types are plain variables here: without GADTs, valid code gets the same type.
    pub(super) fn bind_types(&mut self, names: &[ast::Name], types: &[Ty]) {
        for (name, &ty) in names.iter().zip(types) {
            self.bind(Space::Type, &name.text, Entry::Type(TypeFunction::constant(ty)), 0);
        }
    }

    /// The parameter and result types of a function that is to have type `expected`.
    pub(super) fn split_arrow(
        &mut self,
        passing: Passing,
        expected: Ty,
        span: Span,
    ) -> Typed<(Ty, Ty)> {
        if let Node::Arrow(known, from, to) = self.store.node(expected)
            && known == passing
        {
            return Ok((from, to));
        }
        let (mut from, to) = (self.store.fresh(), self.store.fresh());
        if passing.is_optional() {
            from = self.builtin_of(TypeId::OPTION, from);
        }
        let arrow = self.store.arrow(passing, from, to);
        self.expect_of("function", arrow, expected, span).map(|()| (from, to))
    }

    fn binary_operator(&mut self, name: &ast::Name) -> Typed<(Box<Expr>, Ty, Ty, Ty)> {
        let operator = Box::new(self.value(&name.clone().into())?);
        let [left, right, result] = [(); 3].map(|()| self.store.fresh());
        let ty = self.curried(&[left, right], result);
        self.expect(Ty::of(&operator.ty), ty, name.span).map(|()| (operator, left, right, result))
    }

    fn parameter(
        &mut self,
        written: &ast::Pattern,
        default: Option<&ast::Expr>,
        ty: Ty,
        unpackings: &mut Vec<Unpacking>,
    ) -> Typed<VarId> {
        let (span, mut binder) = (written.span, Binder::for_case());
        let matched = match default {
            Some(_) => self.element_type(TypeId::OPTION, "pattern", ty, span)?,
            None => ty,
        };
        let pattern = self.pattern(written, matched, &mut binder)?;
        let default = default.map(|default| self.check(default, matched)).transpose()?;
        self.bind_all(&binder, span.end);
        if let Some(var) = pattern.as_name().filter(|_| default.is_none()) {
            return Ok(var);
        }
        let var = self.new_variable("_", span, ty);
        let (mut value, has_default) = (node(ExprKind::Var(var), ty, span), default.is_some());
        if let Some(default) = default {
            let case = |constructor, parts, body| {
                let kind = PatternKind::Construct(constructor, parts);
                Case { pattern: Pattern { kind, ty: ty.placeholder(), span }, guard: None, body }
            };
            let (inner, given) = self.temporary(matched, span);
            let cases = vec![
                case(ConstructorId::SOME, vec![inner], given),
                case(ConstructorId::NONE, vec![], default),
            ];
            let kind = ExprKind::Match { scrutinee: Box::new(value), cases, handlers: Vec::new() };
            value = node(kind, matched, span);
        }
        let is_trivial = match &pattern.kind {
            PatternKind::Tuple(parts) => parts.is_empty(),
            kind => matches!(kind, PatternKind::Any),
        };
        if has_default || !is_trivial {
            unpackings.push(Unpacking { pattern, value, has_default });
        }
        let rebuilt = binder.rebuilt.into_iter().flatten();
        unpackings.extend(rebuilt.map(|Binding { pattern, value }| Unpacking {
            pattern,
            value,
            has_default: false,
        }));
        Ok(var)
    }
}

/// Puts the unpackings under at most `depth` of the lambdas that `body` starts with.
fn unpack_within(body: &mut Expr, depth: usize, unpackings: Vec<Unpacking>) {
    if let ExprKind::Lambda { body, .. } = &mut body.kind
        && depth > 0
    {
        return unpack_within(body, depth - 1, unpackings);
    }
    let hole = node(ExprKind::Tuple(Vec::new()), Ty::UNIT, body.span);
    let unpack = |body: Expr, Unpacking { pattern, value, .. }| {
        if pattern.as_name().is_some() {
            return preceded(vec![Statement::Let(vec![Binding { pattern, value }])], body);
        }
        let (ty, span) = (Ty::of(&body.ty), pattern.span.to(body.span));
        let (scrutinee, cases) = (Box::new(value), vec![Case { pattern, guard: None, body }]);
        node(ExprKind::Match { scrutinee, cases, handlers: Vec::new() }, ty, span)
    };
    *body = unpackings.into_iter().rfold(std::mem::replace(body, hole), unpack);
}
