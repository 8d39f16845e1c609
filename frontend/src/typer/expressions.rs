//! Expressions: one arm for each form.

use catalyst_syntax::{Span, ast};

use super::patterns::Binder;
use super::{Failure, Typed, Typer, any_pattern, node};
use crate::core::{Binding, Case, Expr, ExprKind, Language, Literal, Statement, TypeId};
use crate::types::Ty;

impl Typer<'_> {
    pub(super) fn infer(&mut self, expr: &ast::Expr) -> Typed<Expr> {
        match &expr.kind {
            ast::ExprKind::Value(path) => Ok(Expr { span: expr.span, ..self.value(path)? }),
            _ => {
                let ty = self.store.fresh();
                self.check(expr, ty)
            }
        }
    }

    pub(super) fn check(&mut self, expr: &ast::Expr, expected: Ty) -> Typed<Expr> {
        use ast::ExprKind as Kind;
        let span = expr.span;
        let kind = match &expr.kind {
            Kind::Value(path) => {
                self.value(path).and_then(|value| self.fitting(value, expected, span))
            }
            Kind::Constant(constant) => self.literal(constant, expected, span),
            Kind::Construct(path, arg) => self.construct(path, arg.as_deref(), expected, span),
            Kind::Apply(function, args) if self.is_sml() => {
                self.sml_application(function, args, expected, span)
            }
            Kind::Labelled(fields) => self.labelled(fields, expected, span),
            Kind::Selector(label) => self.selector(label, expected, span),
            Kind::Apply(function, args) => self
                .application(function, args, span)
                .and_then(|call| self.fitting(call, expected, span)),
            Kind::Fun(params, body) => match self.as_rule(params, body) {
                Some((params, body)) => self.function(&params, &body, expected, span),
                None => self.function(params, body, expected, span),
            },
            Kind::Function(cases) => self.function_by_cases(cases, expected, span),
            Kind::Block(steps, result) => self.block(steps, result, expected, span),
            Kind::Match(scrutinee, cases) => self.matching(scrutinee, cases, expected),
            Kind::Try(body, handlers) => self.attempt(body, handlers, expected),
            Kind::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise.as_deref(), expected, span)
            }
            Kind::Tuple(parts) => self.tuple(parts, expected, span),
            Kind::List(items) => self.list(items, expected, span),
            Kind::Array(items) => {
                self.elements(TypeId::ARRAY, items, expected, span).map(ExprKind::Array)
            }
            Kind::Record { base, fields } => self.record(base.as_deref(), fields, expected, span),
            Kind::Field(record, path) => self.field(record, path, None, expected, span),
            Kind::SetField(record, path, value) => {
                self.field(record, path, Some(value), expected, span)
            }
            Kind::While(condition, body) => self.while_loop(condition, body, expected, span),
            Kind::For(for_loop) => self.for_loop(for_loop, expected, span),
            Kind::Annotated(inner, ty) => return self.annotated(inner, ty, expected),
            Kind::LetOperator(bindings, body) => self.let_operator(bindings, body, expected, span),
            Kind::Open(module, body) => return self.local_open(module, body, expected, span),
            Kind::Lazy(body) => self
                .element_type(TypeId::LAZY, "expression", expected, span)
                .and_then(|inner| self.boxed(body, inner).map(ExprKind::Lazy)),
            Kind::Assert(condition) => self.assertion(condition, expected, span),
            Kind::Unreachable => Err(Failure::unsupported("a refutation case", span)),
            Kind::Unsupported(code) => Err(Failure::unsupported(code.what, code.span)),
        };
        Ok(node(kind?, expected, span))
    }

    pub(super) fn boxed(&mut self, expr: &ast::Expr, expected: Ty) -> Typed<Box<Expr>> {
        self.check(expr, expected).map(Box::new)
    }

    /// Checks that an expression whose type is known fits its place.
    pub(super) fn fitting(&mut self, expr: Expr, expected: Ty, span: Span) -> Typed<ExprKind> {
        self.expect(Ty::of(&expr.ty), expected, span).map(|()| expr.kind)
    }

    pub(super) fn constant(&self, constant: &ast::Constant) -> (Literal, Ty) {
        let wrapped = |n: i128, bits: u32| Literal::Int(n << (128 - bits) >> (128 - bits));
        let (literal, id) = match constant {
            ast::Constant::Int(n) if self.cx.language == Some(Language::Sml) => {
                (Literal::Int(*n), TypeId::INT)
            }
            ast::Constant::Int(n) => (wrapped(*n, 63), TypeId::INT),
            ast::Constant::Int32(n) => (wrapped(*n, 32), TypeId::INT32),
            ast::Constant::Int64(n) => (wrapped(*n, 64), TypeId::INT64),
            ast::Constant::NativeInt(n) => (wrapped(*n, 64), TypeId::NATIVEINT),
            ast::Constant::Float(text) => (Literal::Float(float(text).to_bits()), TypeId::FLOAT),
            ast::Constant::Char(byte) => (Literal::Char(*byte), TypeId::CHAR),
            ast::Constant::String(bytes) => (Literal::String(bytes[..].into()), TypeId::STRING),
        };
        (literal, self.builtin(id))
    }

    /// The `'a` for which `expected` is `'a array`, `'a list` or the like.
    pub(super) fn element_type(
        &mut self,
        id: TypeId,
        what: &str,
        expected: Ty,
        span: Span,
    ) -> Typed<Ty> {
        let element = self.store.fresh();
        let ty = self.builtin_of(id, element);
        self.expect_of(what, ty, expected, span).map(|()| element)
    }

    pub(super) fn tuple_types(
        &mut self,
        count: usize,
        what: &str,
        expected: Ty,
        span: Span,
    ) -> Typed<Vec<Ty>> {
        let parts: Vec<Ty> = (0..count).map(|_| self.store.fresh()).collect();
        let ty = self.store.tuple(&parts);
        self.expect_of(what, ty, expected, span).map(|()| parts)
    }

    /// The cases for a value of type `matched`, and those for exceptions.
    pub(super) fn cases(
        &mut self,
        cases: &[ast::Case],
        matched: Ty,
        expected: Ty,
    ) -> Typed<(Vec<Case>, Vec<Case>)> {
        // OCaml reads every pattern before any body, which can decide what the bodies' names mean.
        let mut heads = Vec::with_capacity(cases.len());
        let mut unknown_guards = self.unknown_guards(cases, matched).into_iter();
        for case in cases {
            let (values, exceptions) = split_exceptions(&case.pattern);
            let sides = [(values, matched, false), (exceptions, self.builtin(TypeId::EXN), true)];
            for (patterns, ty, is_handler) in sides.into_iter().filter(|it| !it.0.is_empty()) {
                let mut binder = Binder::for_case();
                let pattern = self.alternatives(&patterns, ty, &mut binder)?;
                heads.push((case, pattern, binder, is_handler));
            }
        }
        let mut lowered = (Vec::with_capacity(cases.len()), Vec::new());
        for (case, pattern, binder, is_handler) in heads {
            let (guard, body) = self.scoped(case.pattern.span.to(case.body.span), |typer| {
                typer.bind_all(&binder, 0);
                let bool = typer.builtin(TypeId::BOOL);
                let guard =
                    case.guard.as_ref().map(|guard| typer.check(guard, bool)).transpose()?;
                Typed::Ok((guard, typer.check(&case.body, expected)?))
            })?;
            let side = if is_handler { &mut lowered.1 } else { &mut lowered.0 };
            let guard = guard.or(unknown_guards.next().flatten());
            side.push(Case { pattern, guard, body: preceded(binder.rebuilding(), body) });
        }
        Ok(lowered)
    }

    fn literal(&mut self, constant: &ast::Constant, expected: Ty, span: Span) -> Typed<ExprKind> {
        let (literal, mut ty) = self.constant(constant);
        if let ast::Constant::String(text) = constant {
            ty = self.format_type(text, expected).unwrap_or(ty);
        }
        self.expect(ty, expected, span).map(|()| ExprKind::Literal(literal))
    }

    fn block(
        &mut self,
        steps: &[ast::Step],
        result: &ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        self.scoped(span, |typer| {
            let mut statements = Vec::with_capacity(steps.len());
            for step in steps {
                match step {
                    ast::Step::Eval(expr) => statements.push(discard(typer.infer(expr)?)),
                    ast::Step::Item(item) => typer.local_item(item, &mut statements)?,
                }
            }
            Ok(ExprKind::Block { statements, result: typer.boxed(result, expected)? })
        })
    }

    fn local_open(
        &mut self,
        module: &ast::ModuleExpr,
        body: &ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Typed<Expr> {
        self.scoped(span, |typer| {
            let mut statements = Vec::new();
            let module = typer.module(module, None, &mut statements);
            typer.open(module, span.start, false);
            Ok(preceded(statements, typer.check(body, expected)?))
        })
    }

    fn matching(
        &mut self,
        scrutinee: &ast::Expr,
        cases: &[ast::Case],
        expected: Ty,
    ) -> Typed<ExprKind> {
        let scrutinee = Box::new(self.deeper(|typer| typer.infer(scrutinee))?);
        // OCaml would make the variables of the patterns polymorphic.
        self.store.doubt |= self.store.has_deeper_variable(Ty::of(&scrutinee.ty)) && !self.is_sml();
        let matched = self.store.fresh();
        self.expect(Ty::of(&scrutinee.ty), matched, scrutinee.span)?;
        let (cases, handlers) = self.cases(cases, matched, expected)?;
        Ok(ExprKind::Match { scrutinee, cases, handlers })
    }

    fn attempt(
        &mut self,
        body: &ast::Expr,
        handlers: &[ast::Case],
        expected: Ty,
    ) -> Typed<ExprKind> {
        let scrutinee = self.boxed(body, expected)?;
        let (handlers, _) = self.cases(handlers, self.builtin(TypeId::EXN), expected)?;
        let (pattern, body) = self.temporary(expected, body.span);
        Ok(ExprKind::Match {
            scrutinee,
            cases: vec![Case { pattern, guard: None, body }],
            handlers,
        })
    }

    fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: Option<&ast::Expr>,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let condition = self.boxed(condition, self.builtin(TypeId::BOOL))?;
        let (then, otherwise) = match otherwise {
            Some(otherwise) => (self.boxed(then, expected)?, self.boxed(otherwise, expected)?),
            None => {
                let then = self.boxed(then, Ty::UNIT)?;
                self.expect(Ty::UNIT, expected, span)?;
                (then, Box::new(node(ExprKind::Tuple(Vec::new()), Ty::UNIT, span)))
            }
        };
        Ok(ExprKind::If { condition, then, otherwise })
    }

    fn tuple(&mut self, parts: &[ast::Expr], expected: Ty, span: Span) -> Typed<ExprKind> {
        let types = self.tuple_types(parts.len(), "expression", expected, span)?;
        let parts = parts.iter().zip(types).map(|(part, ty)| self.check(part, ty));
        parts.collect::<Typed<_>>().map(ExprKind::Tuple)
    }

    pub(super) fn elements(
        &mut self,
        id: TypeId,
        items: &[ast::Expr],
        expected: Ty,
        span: Span,
    ) -> Typed<Vec<Expr>> {
        let element = self.element_type(id, "expression", expected, span)?;
        items.iter().map(|item| self.argument(item, element)).collect()
    }

    fn while_loop(
        &mut self,
        condition: &ast::Expr,
        body: &ast::Expr,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let condition = self.boxed(condition, self.builtin(TypeId::BOOL))?;
        let body = Box::new(self.infer(body)?);
        // Since OCaml 5.2, `while true` has any type.
        self.store.doubt |= matches!(condition.kind, ExprKind::Literal(Literal::Bool(true)));
        self.expect(Ty::UNIT, expected, span).map(|()| ExprKind::While { condition, body })
    }

    fn for_loop(&mut self, for_loop: &ast::ForLoop, expected: Ty, span: Span) -> Typed<ExprKind> {
        let int = self.builtin(TypeId::INT);
        let (from, to) = (self.boxed(&for_loop.first, int)?, self.boxed(&for_loop.last, int)?);
        let mut binder = Binder::default();
        let index = self.pattern(&for_loop.index, int, &mut binder)?.as_name();
        let index = index.unwrap_or_else(|| self.new_variable("_", for_loop.index.span, int));
        let body = self.scoped(Span { start: for_loop.last.span.end, ..span }, |typer| {
            typer.bind_all(&binder, 0);
            typer.infer(&for_loop.body).map(Box::new)
        })?;
        self.expect(Ty::UNIT, expected, span)?;
        Ok(ExprKind::For { index, from, to, upward: for_loop.ascending, body })
    }

    fn annotated(&mut self, inner: &ast::Expr, ty: &ast::Type, expected: Ty) -> Typed<Expr> {
        let ty = self.annotation(ty);
        self.expect(ty, expected, inner.span)?;
        self.argument(inner, ty)
    }

    fn assertion(&mut self, condition: &ast::Expr, expected: Ty, span: Span) -> Typed<ExprKind> {
        let condition = self.boxed(condition, self.builtin(TypeId::BOOL))?;
        if !matches!(condition.kind, ExprKind::Literal(Literal::Bool(false))) {
            self.expect(Ty::UNIT, expected, span)?;
        }
        Ok(ExprKind::Assert(condition))
    }
}

/// `let _ = value`
pub(super) fn discard(value: Expr) -> Statement {
    let pattern = any_pattern(Ty::of(&value.ty), value.span);
    Statement::Let(vec![Binding { pattern, value }])
}

pub(super) fn preceded(statements: Vec<Statement>, result: Expr) -> Expr {
    if statements.is_empty() {
        return result;
    }
    let (ty, span) = (result.ty.clone(), result.span);
    Expr { kind: ExprKind::Block { statements, result: Box::new(result) }, ty, span }
}

/// The alternatives of a case that match a value, and those that match an exception.
fn split_exceptions(pattern: &ast::Pattern) -> (Vec<&ast::Pattern>, Vec<&ast::Pattern>) {
    let (mut values, mut exceptions) = (Vec::new(), Vec::new());
    let mut waiting = vec![pattern];
    while let Some(pattern) = waiting.pop() {
        match &pattern.kind {
            ast::PatternKind::Or(parts) => waiting.extend(parts.iter().rev()),
            ast::PatternKind::Exception(inner) => exceptions.push(&**inner),
            _ => values.push(pattern),
        }
    }
    (values, exceptions)
}

fn float(text: &str) -> f64 {
    let text = text.replace('_', "").to_ascii_lowercase();
    let digits = text.trim_start_matches(['-', '+']);
    let Some(hexadecimal) = digits.strip_prefix("0x") else {
        return text.parse().unwrap_or(f64::NAN);
    };
    let (mantissa, exponent) = hexadecimal.split_once('p').unwrap_or((hexadecimal, "0"));
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let whole = mantissa.chars().filter_map(|it| it.to_digit(16));
    let whole = whole.fold(0.0, |sum, digit| sum * 16.0 + f64::from(digit));
    let exponent = exponent.parse::<f64>().unwrap_or(0.0) - 4.0 * places as f64;
    // In two steps, since the whole factor may be out of range when the result is not.
    let half = (exponent / 2.0).floor();
    let magnitude = whole * half.exp2() * (exponent - half).exp2();
    if text.starts_with('-') { -magnitude } else { magnitude }
}
