//! `let` and `let rec`. In a module, a binding that cannot be typed becomes opaque. In an
//! expression it takes the definition around it along.

use catalyst_syntax::{Span, ast};

use super::mentions::Mentions;
use super::patterns::{Binder, Bound, pattern_names};
use super::type_expressions::TypeVariables;
use super::{Failure, Typed, Typer, name_pattern};
use crate::core::{Binding, Expr, ExprKind, Literal, Origin, Primitive, Statement, TypeId, VarId};
use crate::env::{Trust, Value};
use crate::types::{Passing, Ty};
use crate::{Definition, RegionKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Module,
    Local,
}

/// The type of a binding, from its annotation.
struct Declared<'a> {
    ty: Ty,
    /// What a recursive use sees.
    scheme: Ty,
    /// The variables that the annotation quantifies, as they are in `ty`.
    quantified: Vec<Ty>,
    /// Their names, if they are those of types in the value.
    abstract_names: &'a [ast::Name],
}

impl Typer<'_> {
    pub(super) fn bindings(
        &mut self,
        bindings: &[ast::Binding],
        recursive: bool,
        level: Level,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Typed<()> {
        if recursive && !is_needlessly_recursive(bindings) {
            return self
                .as_definition(level, |it| it.recursive_bindings(bindings, level, span, out));
        }
        let (mut lowered, mut values) = (Vec::with_capacity(bindings.len()), Vec::new());
        for binding in bindings {
            self.as_definition(level, |typer| {
                let bound = typer.plain_binding(binding, level, &mut lowered)?;
                // To OCaml, `'a` is one type in all the bindings of a `let .. and ..`.
                if level == Level::Module && bindings.len() > 1 && !typer.is_sml() {
                    typer.taint_named_variables();
                }
                values.extend(bound.into_iter().map(|bound| typer.generalized(bound, level)));
                Typed::Ok(())
            })?;
        }
        values.into_iter().for_each(|value| self.define_value(value, span.end));
        out.push(Statement::Let(lowered));
        Ok(())
    }

    /// At the level of a module, gives `read` its own doubts and named type variables.
    pub(super) fn as_definition<T>(
        &mut self,
        level: Level,
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if level == Level::Local {
            return read(self);
        }
        let variables = TypeVariables { named: Vec::new(), level: Some(self.store.level + 1) };
        if self.cx.in_definition {
            return self.with_type_variables(variables, read);
        }
        (self.cx.in_definition, self.store.doubt) = (true, false);
        let result = self.with_type_variables(variables, read);
        self.cx.any_doubt |= self.store.doubt;
        (self.cx.in_definition, self.store.doubt) = (false, false);
        result
    }

    /// Binds a value's name, and lists it in the current region.
    pub(super) fn define_value(&mut self, value: Value, from: u32) {
        let variable = self.program.variable(value.var);
        self.list_definition(&variable.name.clone(), variable.span, value);
        self.bind_value(value, from);
    }

    pub(super) fn list_definition(&mut self, name: &str, span: Span, value: Value) {
        let (name, ty) = (self.shared(name), value.scheme.placeholder());
        self.region_mut().definitions.push(Definition { name, span, var: value.var, ty });
    }

    pub(super) fn generalized(&mut self, Bound { var, ty }: Bound, level: Level) -> Value {
        let (generic, is_weak) = self.store.generalize(ty);
        self.variable_mut(var).generic = generic;
        let trust = match level {
            Level::Module if self.store.doubt => Trust::Doubtful,
            Level::Module if is_weak => Trust::Weak,
            _ => Trust::Sure,
        };
        Value { var, scheme: ty, trust }
    }

    /// Runs `read` one level down, so that the variables it makes can be generalised.
    pub(super) fn deeper<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.store.level += 1;
        let result = read(self);
        self.store.level -= 1;
        result
    }

    fn plain_binding(
        &mut self,
        binding: &ast::Binding,
        level: Level,
        out: &mut Vec<Binding>,
    ) -> Typed<Vec<Bound>> {
        let (mut binder, mark) = (Binder::default(), self.mark());
        let typed = self.deeper(|typer| {
            let declared = typer.declared(binding);
            if name_of(&binding.pattern).is_none()
                && (typer.is_sml() || !is_plain(&binding.pattern))
            {
                // The value's type may tell which constructors and fields the pattern means.
                let value = typer.bound_value(binding, None, &declared, level)?;
                let pattern = typer.pattern(&binding.pattern, declared.ty, &mut binder)?;
                return typer.settle(level, binding.span).map(|()| Binding { pattern, value });
            }
            let pattern = typer.pattern(&binding.pattern, declared.ty, &mut binder)?;
            let value = typer.bound_value(binding, pattern.as_name(), &declared, level);
            if let (Err(_), [bound]) = (&value, &mut binder.bound[..]) {
                bound.ty = typer.type_after_failure(bound.var, &declared);
            }
            Typed::Ok(Binding { pattern, value: value? })
        });
        let failure = match typed {
            Ok(typed) => {
                if !self.is_value(&typed.value) {
                    self.store.restrict(Ty::of(&typed.value.ty));
                }
                out.push(typed);
                out.extend(self.unknown_match(binding));
                return Ok(binder.bound);
            }
            Err(failure) if level == Level::Local => return Err(failure),
            Err(failure) => failure,
        };
        if name_of(&binding.pattern).is_none() || binder.bound.is_empty() {
            let mut names = Vec::new();
            pattern_names(&binding.pattern, &mut names);
            names.retain(|name| !self.names_constructor(name));
            binder.bound = self.unknown_variables(names);
        }
        let first = binder.bound.first().map(|bound| bound.var);
        let opaque =
            self.give_up(*failure, Mentions::of_binding(binding), mark, binding.span, first);
        self.bind_opaque(&binder.bound, opaque, binding.value.span, out);
        Ok(binder.bound)
    }

    fn recursive_bindings(
        &mut self,
        bindings: &[ast::Binding],
        level: Level,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Typed<()> {
        let (mut group, mut bound) = (Vec::new(), Vec::new());
        self.deeper(|typer| {
            let mut heads = Vec::new();
            for binding in bindings {
                let mut declared = typer.declared(binding);
                if let ast::PatternKind::Annotated(_, ty) = &binding.pattern.kind {
                    declared.ty = typer.annotation(ty);
                    declared.scheme = declared.ty;
                }
                let shape = typer.approximate(&binding.value, declared.abstract_names.is_empty());
                typer.store.unify(shape, declared.ty);
                let var = match name_of(&binding.pattern) {
                    Some(name) => typer.new_variable(&name.text, name.span, declared.ty),
                    None => typer.new_variable("_", binding.pattern.span, declared.ty),
                };
                typer.define_value(
                    Value { var, scheme: declared.scheme, trust: Trust::Sure },
                    span.start,
                );
                typer.note_arity(var, &binding.value);
                bound.push(Bound { var, ty: declared.ty });
                heads.push((binding, var, declared));
            }
            for (binding, var, declared) in heads {
                let mark = typer.mark();
                let value = typer.bound_value(binding, Some(var), &declared, level);
                let value = match value.and_then(require_function) {
                    Ok(value) => value,
                    Err(failure) if level == Level::Local => return Err(failure),
                    Err(failure) => {
                        let ty = typer.type_after_failure(var, &declared);
                        bound.iter_mut().filter(|it| it.var == var).for_each(|it| it.ty = ty);
                        let mentions = Mentions::of_binding(binding);
                        let opaque =
                            typer.give_up(*failure, mentions, mark, binding.span, Some(var));
                        typer.opaque_value(opaque, ty, binding.value.span)
                    }
                };
                group.push((var, value));
            }
            Ok(())
        })?;
        for bound in bound {
            let value = self.generalized(bound, level);
            self.bind_value(value, span.end);
        }
        out.push(Statement::Rec(group));
        Ok(())
    }

    /// A polymorphic annotation stands, whatever the failed attempt made of its variables.
    fn type_after_failure(&mut self, var: VarId, declared: &Declared) -> Ty {
        let ty = self.store.instantiate(declared.scheme);
        self.variable_mut(var).ty = ty.placeholder();
        ty
    }

    fn declared<'a>(&mut self, binding: &'a ast::Binding) -> Declared<'a> {
        let ty = match &binding.annotation {
            None => self.store.fresh(),
            Some(ast::Type {
                kind: ast::TypeKind::Poly { variables, locally_abstract, body },
                span,
            }) => {
                let generic: Vec<Ty> = variables.iter().map(|_| self.store.generic()).collect();
                let abstract_names = if *locally_abstract { &variables[..] } else { &[] };
                let outer = self.cx.type_variables.named.len();
                let named =
                    variables.iter().map(|name| name.text.clone()).zip(generic.iter().copied());
                self.cx.type_variables.named.extend(named);
                let scheme = self.scoped(*span, |typer| {
                    typer.bind_types(abstract_names, &generic);
                    typer.written_type(body)
                });
                self.cx.type_variables.named.drain(outer..outer + generic.len());
                let quantified: Vec<Ty> = generic.iter().map(|_| self.store.fresh()).collect();
                let ty = self.store.specialize(scheme, &generic, &quantified);
                return Declared { ty, scheme, quantified, abstract_names };
            }
            Some(ty) => self.annotation(ty),
        };
        Declared { ty, scheme: ty, quantified: Vec::new(), abstract_names: &[] }
    }

    fn bound_value(
        &mut self,
        binding: &ast::Binding,
        var: Option<VarId>,
        declared: &Declared,
        level: Level,
    ) -> Typed<Expr> {
        let is_function =
            matches!(binding.value.kind, ast::ExprKind::Fun(..) | ast::ExprKind::Function(_));
        let span = Span { start: binding.pattern.span.end, ..binding.span };
        let value = self.restoring(|typer| {
            if let Some(var) = var.filter(|_| is_function || level == Level::Module) {
                typer.note_arity(var, &binding.value);
                let name = typer.program.variable(var).name.clone();
                typer.extend_path(&name);
                typer.enter_region(RegionKind::Function(var), Some(name), span);
            }
            if declared.abstract_names.is_empty() {
                return match binding.annotation {
                    Some(_) => typer.argument(&binding.value, declared.ty),
                    None => typer.check(&binding.value, declared.ty),
                };
            }
            typer.scoped(span, |typer| {
                typer.bind_types(declared.abstract_names, &declared.quantified);
                typer.check(&binding.value, declared.ty)
            })
        })?;
        self.settle(level, binding.pattern.span)?;
        if !self.store.are_distinct_variables(&declared.quantified) {
            let [actual, wanted] = self.show([declared.ty, declared.scheme]);
            let message = format!(
                "this definition has type `{actual}`, which is less general than `{wanted}`"
            );
            return Err(self.error(binding.value.span, message));
        }
        Ok(value)
    }

    /// The arrows and labels that a recursive definition shows before it is typed.
    fn approximate(&mut self, expr: &ast::Expr, mut annotations: bool) -> Ty {
        match &expr.kind {
            ast::ExprKind::Fun(params, body) => {
                annotations &= !params.iter().any(|it| matches!(it, ast::Parameter::Types(_)));
                let result = self.approximate(body, annotations);
                params.iter().rfold(result, |to, param| {
                    let ast::Parameter::Value { label, pattern, default } = param else {
                        return to;
                    };
                    let passing = self.passing(label);
                    let mut from = match &pattern.kind {
                        ast::PatternKind::Annotated(_, ty)
                            if annotations && (default.is_some() || !passing.is_optional()) =>
                        {
                            self.annotation(ty)
                        }
                        _ => self.store.fresh(),
                    };
                    if passing.is_optional() {
                        from = self.builtin_of(TypeId::OPTION, from);
                    }
                    self.store.arrow(passing, from, to)
                })
            }
            ast::ExprKind::Function(cases) => {
                let (from, to) =
                    (self.store.fresh(), self.approximate(&cases[0].body, annotations));
                self.store.arrow(Passing::Positional, from, to)
            }
            ast::ExprKind::Annotated(_, ty) if annotations => self.annotation(ty),
            ast::ExprKind::Block(_, result) => self.approximate(result, false),
            ast::ExprKind::Match(_, cases) => self.approximate(&cases[0].body, annotations),
            _ => self.store.fresh(),
        }
    }

    /// Whether evaluating it can make nothing mutable that outlives it, as OCaml judges.
    fn is_value(&self, expr: &Expr) -> bool {
        let all = |parts: &[Expr]| parts.iter().all(|part| self.is_value(part));
        match &expr.kind {
            ExprKind::Var(_)
            | ExprKind::Literal(_)
            | ExprKind::Lambda { .. }
            | ExprKind::Foreign { .. } => true,
            ExprKind::Construct(id, parts) => {
                self.program.constructor(*id).fields.iter().all(|field| !field.mutable)
                    && all(parts)
            }
            ExprKind::Tuple(parts) | ExprKind::List(parts) => all(parts),
            ExprKind::Array(parts) => parts.is_empty(),
            ExprKind::Field { record: inner, .. } | ExprKind::Lazy(inner) => self.is_value(inner),
            ExprKind::Assert(inner) => matches!(inner.kind, ExprKind::Literal(Literal::Bool(_))),
            ExprKind::If { then, otherwise, .. } => self.is_value(then) && self.is_value(otherwise),
            ExprKind::Match { scrutinee, cases, handlers } => {
                handlers.is_empty()
                    && self.is_value(scrutinee)
                    && cases.iter().all(|it| self.is_value(&it.body))
            }
            ExprKind::Block { statements, result } => {
                self.is_value(result)
                    && statements.iter().all(|statement| match statement {
                        Statement::Let(bindings) => {
                            bindings.iter().all(|Binding { pattern, value }| {
                                matches!(pattern.kind, crate::core::PatternKind::Any)
                                    || self.is_value(value)
                            })
                        }
                        Statement::Exception { .. } => false,
                        Statement::Rec(_) | Statement::Functor(_) => true,
                    })
            }
            ExprKind::Apply { function, args } => {
                let raises =
                    |var| self.program.variable(var).origin == Origin::Primitive(Primitive::Raise);
                matches!(function.kind, ExprKind::Var(var) if raises(var)) && all(args)
            }
            _ => false,
        }
    }

    /// One binding for each variable of a definition that is opaque, or one for `_`.
    pub(super) fn bind_opaque(
        &mut self,
        bound: &[Bound],
        opaque: crate::core::Opaque,
        span: Span,
        out: &mut Vec<Binding>,
    ) {
        for &Bound { var, ty } in bound {
            let pattern = name_pattern(var, ty, self.program.variable(var).span);
            out.push(Binding { pattern, value: self.opaque_value(opaque.clone(), ty, span) });
        }
        if bound.is_empty() {
            let value = self.opaque_value(opaque, Ty::UNKNOWN, span);
            out.push(Binding { pattern: super::any_pattern(Ty::UNKNOWN, span), value });
        }
    }
}

fn name_of(pattern: &ast::Pattern) -> Option<&ast::Name> {
    match &pattern.kind {
        ast::PatternKind::Variable(name) => Some(name),
        ast::PatternKind::Annotated(inner, _) => name_of(inner),
        _ => None,
    }
}

/// Whether the pattern has no constructor and no field.
fn is_plain(pattern: &ast::Pattern) -> bool {
    match &pattern.kind {
        ast::PatternKind::Any | ast::PatternKind::Variable(_) => true,
        ast::PatternKind::Annotated(inner, _) => is_plain(inner),
        ast::PatternKind::Tuple(parts) => parts.iter().all(is_plain),
        _ => false,
    }
}

fn require_function(value: Expr) -> Typed<Expr> {
    match value.kind {
        ExprKind::Lambda { .. } => Ok(value),
        _ => Err(Failure::unsupported("a cyclic value", value.span)),
    }
}

/// Whether a `let rec` defines one value that is no function and does not mention itself.
fn is_needlessly_recursive(bindings: &[ast::Binding]) -> bool {
    let [ast::Binding { pattern, value, .. }] = bindings else { return false };
    !matches!(value.kind, ast::ExprKind::Fun(..) | ast::ExprKind::Function(_))
        && name_of(pattern).is_none_or(|name| !Mentions::of(value).has_value(&name.text))
}
