//! Patterns, and the variables that they bind.

use catalyst_syntax::{Span, ast};

use super::{Failure, Typed, Typer, any_pattern};
use crate::core::{ConstructorId, Literal, Pattern, PatternKind, TypeId, VarId};
use crate::env::{Entry, Space, Trust, Value};
use crate::types::{CaseKind, Ty};

/// The variables that a pattern has bound so far.
#[derive(Default)]
pub(super) struct Binder {
    pub bound: Vec<Bound>,
    /// Those of the first alternative, which the later ones bind again.
    shared: Vec<Bound>,
    /// Whether `p as x` gives `x` the most general type of `p`.
    widens: bool,
    /// In SML, the names for a constructor's whole argument, and their values. `None` where they
    /// cannot be bound.
    pub rebuilt: Option<Vec<crate::core::Binding>>,
}

#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub var: VarId,
    pub ty: Ty,
}

impl Binder {
    pub fn for_case() -> Binder {
        Binder { widens: true, rebuilt: Some(Vec::new()), ..Binder::default() }
    }
}

impl Typer<'_> {
    pub(super) fn pattern(
        &mut self,
        pattern: &ast::Pattern,
        expected: Ty,
        binder: &mut Binder,
    ) -> Typed<Pattern> {
        use ast::PatternKind as Kind;
        let span = pattern.span;
        let kind = match &pattern.kind {
            Kind::Any => PatternKind::Any,
            Kind::Variable(name) if self.names_constructor(name) => {
                self.constructor_pattern(&name.clone().into(), None, expected, span, binder)?
            }
            Kind::Construct(path, Some(arg)) if self.is_sml() => {
                self.sml_constructor_pattern(path, arg, expected, span, binder)?
            }
            Kind::Labelled { fields, open } => {
                self.labelled_pattern((fields, *open), expected, span, binder)?
            }
            Kind::Variable(name) => {
                let var = self.pattern_variable(name, expected, None, binder)?;
                PatternKind::Bind(var, Box::new(any_pattern(expected, span)))
            }
            Kind::Alias(inner, name) => {
                let inner = self.pattern(inner, expected, binder)?;
                let mut widest = (!self.is_sml()).then(|| self.alias_type(&inner));
                self.store.doubt |=
                    widest.take_if(|ty| !binder.widens && *ty != expected).is_some();
                let var = self.pattern_variable(name, expected, widest, binder)?;
                if widest.is_some_and(|ty| ty != expected) {
                    self.pending.aliases.entry(var).or_default().push(inner.clone());
                }
                PatternKind::Bind(var, Box::new(inner))
            }
            Kind::Constant(constant) => {
                let (literal, ty) = self.constant(constant);
                self.expect_of("pattern", ty, expected, span)?;
                PatternKind::Literal(literal)
            }
            Kind::Range(first, last) => {
                self.expect_of("pattern", self.builtin(TypeId::CHAR), expected, span)?;
                PatternKind::Range(*first.min(last), *first.max(last))
            }
            Kind::Construct(path, arg) => {
                self.constructor_pattern(path, arg.as_deref(), expected, span, binder)?
            }
            Kind::Tuple(parts) => {
                let types = self.tuple_types(parts.len(), "pattern", expected, span)?;
                PatternKind::Tuple(self.patterns(parts, types, binder)?)
            }
            Kind::List(items) => self.list_pattern(items, expected, span, binder)?,
            Kind::Array(items) => {
                let element = self.element_type(TypeId::ARRAY, "pattern", expected, span)?;
                PatternKind::Array(self.patterns(items, std::iter::repeat(element), binder)?)
            }
            Kind::Record { fields, .. } => self.record_pattern(fields, expected, span, binder)?,
            Kind::Or(parts) => {
                self.alternatives(&parts.iter().collect::<Vec<_>>(), expected, binder)?.kind
            }
            Kind::Annotated(inner, ty) => {
                let ty = self.annotation(ty);
                self.expect_of("pattern", ty, expected, span)?;
                return self.pattern(inner, ty, binder);
            }
            Kind::Open(path, inner) => {
                return self.scoped(span, |typer| {
                    let module = typer.module_at(path);
                    typer.open(module, span.start, false);
                    typer.pattern(inner, expected, binder)
                });
            }
            Kind::Lazy(inner) => {
                let element = self.element_type(TypeId::LAZY, "pattern", expected, span)?;
                PatternKind::Lazy(Box::new(self.pattern(inner, element, binder)?))
            }
            Kind::Exception(_) => {
                return Err(Failure::unsupported("a nested exception pattern", span));
            }
            Kind::Unsupported(code) => return Err(Failure::unsupported(code.what, code.span)),
        };
        Ok(Pattern { kind, ty: expected.placeholder(), span })
    }

    /// One pattern, or the or-pattern of several.
    pub(super) fn alternatives(
        &mut self,
        parts: &[&ast::Pattern],
        expected: Ty,
        binder: &mut Binder,
    ) -> Typed<Pattern> {
        if let [only] = parts {
            return self.pattern(only, expected, binder);
        }
        let (start, shared) = (binder.bound.len(), binder.shared.len());
        let mut lowered = vec![self.pattern(parts[0], expected, binder)?];
        let first = binder.bound[start..].to_vec();
        binder.shared.extend(&first);
        for part in &parts[1..] {
            binder.bound.truncate(start);
            lowered.push(self.pattern(part, expected, binder)?);
            let these = &binder.bound[start..];
            let is_lone = |it: &&Bound| {
                [&first[..], these].iter().any(|side| side.iter().all(|other| other.var != it.var))
            };
            if let Some(lone) = first.iter().chain(these).find(is_lone) {
                let name = &self.program.variable(lone.var).name;
                return Err(
                    self.error(part.span, format!("`{name}` must be bound on both sides of `|`"))
                );
            }
        }
        binder.shared.truncate(shared);
        let span = parts[0].span.to(parts[parts.len() - 1].span);
        Ok(Pattern { kind: PatternKind::Or(lowered), ty: expected.placeholder(), span })
    }

    /// Brings the variables of a pattern into scope, from the offset `from` on.
    pub(super) fn bind_all(&mut self, binder: &Binder, from: u32) {
        for &Bound { var, ty } in &binder.bound {
            if binder.widens && ty != Ty::of(&self.program.variable(var).ty) {
                self.store.generalize(ty);
            }
            self.bind_value(Value { var, scheme: ty, trust: Trust::Sure }, from);
        }
    }

    pub(super) fn bind_value(&mut self, value: Value, from: u32) {
        let name = self.program.variable(value.var).name.clone();
        self.bind(Space::Value, &name, Entry::Value(value), from);
    }

    fn patterns(
        &mut self,
        parts: &[ast::Pattern],
        types: impl IntoIterator<Item = Ty>,
        binder: &mut Binder,
    ) -> Typed<Vec<Pattern>> {
        parts.iter().zip(types).map(|(part, ty)| self.pattern(part, ty, binder)).collect()
    }

    /// The variable holds a value of type `own`, and may be used at the type `widest`.
    fn pattern_variable(
        &mut self,
        name: &ast::Name,
        own: Ty,
        widest: Option<Ty>,
        binder: &mut Binder,
    ) -> Typed<VarId> {
        let ty = widest.unwrap_or(own);
        let is_it = |bound: &&Bound| *self.program.variable(bound.var).name == *name.text;
        if binder.bound.iter().any(|bound| is_it(&bound)) {
            return Err(
                self.error(name.span, format!("`{}` is bound twice in this pattern", name.text))
            );
        }
        let bound = match binder.shared.iter().rfind(is_it).copied() {
            Some(bound) => {
                self.expect_of("variable", ty, bound.ty, name.span)?;
                if !self.store.unify(own, Ty::of(&self.program.variable(bound.var).ty)) {
                    let reason = format!("`{}` at two types in one pattern", name.text);
                    return Err(Failure::unsupported(reason, name.span));
                }
                bound
            }
            None => Bound { var: self.new_variable(&name.text, name.span, own), ty },
        };
        binder.bound.push(bound);
        Ok(bound.var)
    }

    fn constructor_pattern(
        &mut self,
        path: &ast::Path,
        arg: Option<&ast::Pattern>,
        expected: Ty,
        span: Span,
        binder: &mut Binder,
    ) -> Typed<PatternKind> {
        let (kind, types) = self.constructor(path, "pattern", expected, span)?;
        let args = match arg {
            Some(ast::Pattern { kind: ast::PatternKind::Tuple(parts), .. }) if types.len() > 1 => {
                parts
            }
            Some(arg) => std::slice::from_ref(arg),
            None => &[],
        };
        let mut parts = match args {
            [ast::Pattern { kind: ast::PatternKind::Any, span }] => {
                types.iter().map(|&ty| any_pattern(ty, *span)).collect()
            }
            _ => {
                self.check_arity(path, types.len(), args.len(), span)?;
                self.patterns(args, types, binder)?
            }
        };
        Ok(match kind {
            CaseKind::Plain(id) => PatternKind::Construct(id, parts),
            CaseKind::Inline(_) => {
                self.require_constructor(&mut parts[0]);
                parts.swap_remove(0).kind
            }
            CaseKind::Bool(value) => PatternKind::Literal(Literal::Bool(value)),
            CaseKind::Unit | CaseKind::Unsupported(_) => PatternKind::Tuple(parts),
        })
    }

    /// Makes the pattern of an inline record test for its constructor, as `{ .. }` does already.
    fn require_constructor(&mut self, pattern: &mut Pattern) {
        match &mut pattern.kind {
            PatternKind::Bind(_, inner) => self.require_constructor(inner),
            PatternKind::Or(parts) => parts.iter_mut().for_each(|it| self.require_constructor(it)),
            PatternKind::Any => {
                let (ty, span) = (Ty::of(&pattern.ty), pattern.span);
                if let Ok(kind) = self.record_pattern(&[], ty, span, &mut Binder::default()) {
                    pattern.kind = kind;
                }
            }
            _ => {}
        }
    }

    fn list_pattern(
        &mut self,
        items: &[ast::Pattern],
        expected: Ty,
        span: Span,
        binder: &mut Binder,
    ) -> Typed<PatternKind> {
        if items.len() > catalyst_syntax::MAX_NESTING {
            return Err(Failure::unsupported("a very long list pattern", span));
        }
        self.require_plain_list(expected, span)?;
        let element = self.element_type(TypeId::LIST, "pattern", expected, span)?;
        let items = self.patterns(items, std::iter::repeat(element), binder)?;
        let nil = PatternKind::Construct(ConstructorId::NIL, Vec::new());
        Ok(items.into_iter().rfold(nil, |kind, item| {
            let rest = Pattern { kind, ty: expected.placeholder(), span };
            PatternKind::Construct(ConstructorId::CONS, vec![item, rest])
        }))
    }

    fn record_pattern(
        &mut self,
        fields: &[(ast::Path, ast::Pattern)],
        expected: Ty,
        span: Span,
        binder: &mut Binder,
    ) -> Typed<PatternKind> {
        let paths: Vec<_> = fields.iter().map(|(path, _)| path).collect();
        let instance = self.choose_record(&paths, expected, false, span)?;
        self.expect_of("pattern", instance.ty, expected, span)?;
        let all = 0..instance.record.fields.len();
        let mut parts: Vec<_> =
            all.map(|index| any_pattern(self.unused_field_type(&instance, index), span)).collect();
        for ((_, field), &index) in fields.iter().zip(&instance.positions) {
            let ty = self.field_type(&instance, index);
            parts[index] = self.pattern(field, ty, binder)?;
        }
        Ok(PatternKind::Construct(instance.constructor, parts))
    }
}

/// The names that a pattern binds, for one that cannot be typed.
pub(super) fn pattern_names<'a>(pattern: &'a ast::Pattern, names: &mut Vec<&'a ast::Name>) {
    use ast::PatternKind as Kind;
    match &pattern.kind {
        Kind::Any | Kind::Constant(_) | Kind::Range(..) | Kind::Construct(_, None) => {}
        Kind::Variable(name) => names.push(name),
        Kind::Alias(inner, name) => {
            pattern_names(inner, names);
            names.push(name);
        }
        Kind::Construct(_, Some(inner))
        | Kind::Annotated(inner, _)
        | Kind::Open(_, inner)
        | Kind::Lazy(inner)
        | Kind::Exception(inner) => pattern_names(inner, names),
        Kind::Tuple(parts) | Kind::List(parts) | Kind::Array(parts) => {
            parts.iter().for_each(|part| pattern_names(part, names));
        }
        Kind::Or(parts) => pattern_names(&parts[0], names),
        Kind::Record { fields, .. } => fields.iter().for_each(|(_, it)| pattern_names(it, names)),
        Kind::Labelled { fields, .. } => fields.iter().for_each(|(_, it)| pattern_names(it, names)),
        Kind::Unsupported(code) => {
            let values = code.binds.iter().filter(|(space, _)| *space == ast::Namespace::Value);
            names.extend(values.map(|(_, name)| name));
        }
    }
}
