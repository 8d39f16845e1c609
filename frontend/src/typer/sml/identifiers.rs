//! Identifiers, which may be values or constructors, and their applications.
//!
//! A constructor takes one argument in SML, but has a field for each part of it in the core.

use catalyst_syntax::{Span, ast};

use crate::core::{
    Binding, Case, ConstructorId, Expr, ExprKind, Literal, Pattern, PatternKind, Statement, VarId,
};
use crate::env::{Entry, Space};
use crate::typer::applications::call;
use crate::typer::patterns::Binder;
use crate::typer::{Failure, Typed, Typer, any_pattern, node};
use crate::types::{CaseKind, Node, Passing, Ty};

impl Typer<'_> {
    pub(in crate::typer) fn is_constructor(&mut self, path: &ast::Path) -> bool {
        let found = self.resolve(Space::Value, path);
        matches!(found.entry, Some(Entry::Constructor(_) | Entry::Unknown))
    }

    pub(in crate::typer) fn sml_value(&mut self, path: &ast::Path) -> Typed<Expr> {
        self.note_if_use(path);
        let found = self.resolve(Space::Value, path);
        let value = match found.entry {
            Some(Entry::Constructor(_) | Entry::Unknown) => return self.constructor_value(path),
            Some(Entry::Value(value)) => value,
            None if !found.open_ended && self.names_unread_constructor(path) => {
                return Err(unread_constructor(path));
            }
            _ => return self.named_value(path),
        };
        self.note_borrowed(path, value.var);
        let compared = self.equality_variables(value.scheme);
        let mut expr = self.found_value(&found, || path.to_string(), path.span);
        if let ExprKind::Var(var) = &mut expr.kind {
            let instances: Vec<Ty> =
                compared.into_iter().map(|it| self.store.instantiate_too(it)).collect();
            instances.into_iter().for_each(|ty| self.require_equality(ty, path.span));
            self.require_overloading(*var, Ty::of(&expr.ty), path.span);
            *var = self.session.sml.aliases.get(var).copied().unwrap_or(*var);
        }
        Ok(expr)
    }

    pub(in crate::typer) fn sml_application(
        &mut self,
        function: &ast::Expr,
        args: &[(ast::Label, ast::Expr)],
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let call = match (&function.kind, args) {
            (ast::ExprKind::Value(path), [(_, arg)]) if self.is_constructor(path) => {
                let (id, ty) = self.carrying_constructor(path, "expression", expected, span)?;
                let arg = self.check(arg, ty)?;
                return Ok(self.constructed(id, arg, expected));
            }
            (ast::ExprKind::Selector(label), [(_, record)]) => {
                let record = self.infer(record)?;
                self.selection(label, record, span)?
            }
            _ => {
                let call = self.application(function, args, span)?;
                let call = self.in_stages(call);
                self.direct_call(call)
            }
        };
        self.fitting(call, expected, span)
    }

    /// Whether a name in a pattern is a constructor.
    pub(in crate::typer) fn names_constructor(&self, name: &ast::Name) -> bool {
        if !self.is_sml() {
            return false;
        }
        let found =
            self.frames.find(crate::env::Within::Scope(self.env()), Space::Value, &name.text);
        match found.entry {
            Some(Entry::Constructor(_) | Entry::Unknown) => true,
            // A structure that was not found may have any constructor.
            _ => found.veiled && name.text.starts_with(char::is_uppercase),
        }
    }

    /// `path arg`
    pub(in crate::typer) fn sml_constructor_pattern(
        &mut self,
        path: &ast::Path,
        arg: &ast::Pattern,
        expected: Ty,
        span: Span,
        binder: &mut Binder,
    ) -> Typed<PatternKind> {
        let (id, ty) = self.carrying_constructor(path, "pattern", expected, span)?;
        let mut arg = self.pattern(arg, ty, binder)?;
        let Some((record, types)) = self.spread(id, ty) else {
            return Ok(PatternKind::Construct(id, vec![arg]));
        };
        let mut names = Vec::new();
        while let PatternKind::Bind(var, inner) = arg.kind {
            names.push(var);
            arg = *inner;
        }
        let mut parts = match arg.kind {
            PatternKind::Tuple(parts) | PatternKind::Construct(_, parts) => parts,
            _ => types.iter().map(|&ty| any_pattern(ty, arg.span)).collect(),
        };
        if !names.is_empty() {
            let reason = "one name for all the arguments of a constructor, in a `val`";
            let rebuilt =
                binder.rebuilt.as_mut().ok_or_else(|| Failure::unsupported(reason, span))?;
            let values = parts.iter_mut().map(|part| self.named_part(part)).collect();
            let value = node(gathered(record, values), ty, arg.span);
            rebuilt.extend(names.into_iter().map(|var| Binding {
                pattern: crate::typer::name_pattern(var, ty, arg.span),
                value: value.clone(),
            }));
        }
        Ok(PatternKind::Construct(id, parts))
    }

    /// Makes `part` bind a new variable too, and returns a use of it.
    fn named_part(&mut self, part: &mut Pattern) -> Expr {
        let (mut name, value) = self.temporary(Ty::of(&part.ty), part.span);
        if let PatternKind::Bind(_, inner) = &mut name.kind {
            std::mem::swap(&mut **inner, part);
        }
        *part = name;
        value
    }

    /// A constructor on its own: a constant, or else a function.
    fn constructor_value(&mut self, path: &ast::Path) -> Typed<Expr> {
        let (result, span) = (self.store.fresh(), path.span);
        let (kind, types) = self.constructor(path, "expression", result, span)?;
        let kind = match kind {
            CaseKind::Plain(id) if !types.is_empty() => {
                let from = self.argument_type(&types);
                let param = self.new_variable("_", span, from);
                let body = self.constructed(id, node(ExprKind::Var(param), from, span), result);
                let lambda = self.lambda(param, Passing::Positional, node(body, result, span));
                return Ok(node(lambda, self.store.arrow(Passing::Positional, from, result), span));
            }
            CaseKind::Plain(id) => ExprKind::Construct(id, Vec::new()),
            CaseKind::Bool(value) => ExprKind::Literal(Literal::Bool(value)),
            _ => ExprKind::Tuple(Vec::new()),
        };
        Ok(node(kind, result, span))
    }

    /// The constructor that builds `expected` from an argument, and the type of that argument.
    fn carrying_constructor(
        &mut self,
        path: &ast::Path,
        what: &str,
        expected: Ty,
        span: Span,
    ) -> Typed<(ConstructorId, Ty)> {
        if self.resolve(Space::Value, path).entry.is_none() && self.names_unread_constructor(path) {
            return Err(unread_constructor(path));
        }
        match self.constructor(path, what, expected, span)? {
            (CaseKind::Plain(id), types) if !types.is_empty() => {
                Ok((id, self.argument_type(&types)))
            }
            _ => Err(self.error(span, format!("the constructor `{path}` takes no argument"))),
        }
    }

    fn names_unread_constructor(&mut self, path: &ast::Path) -> bool {
        path.modules.is_empty() && self.is_constructor_elsewhere(&path.name, path.span.file)
    }

    fn argument_type(&mut self, types: &[Ty]) -> Ty {
        if let [only] = types { *only } else { self.store.tuple(types) }
    }

    /// If the fields of `id` are the parts of its argument: the constructor of that argument, if
    /// it is a record, and the types of its parts.
    fn spread(&self, id: ConstructorId, argument: Ty) -> Option<(Option<ConstructorId>, Vec<Ty>)> {
        let fields = &self.program.constructor(id).fields;
        if id == ConstructorId::REF || matches!(&fields[..], [only] if only.name.is_none()) {
            return None;
        }
        match self.store.node(argument) {
            Node::Tuple(parts) => Some((None, self.store.parts(parts).to_vec())),
            Node::Con(tycon, parts) => {
                Some((self.store.record(tycon)?.constructor, self.store.parts(parts).to_vec()))
            }
            _ => None,
        }
    }

    fn constructed(&mut self, id: ConstructorId, arg: Expr, result: Ty) -> ExprKind {
        let (ty, span) = (Ty::of(&arg.ty), arg.span);
        let Some((record, types)) = self.spread(id, ty) else {
            return ExprKind::Construct(id, vec![arg]);
        };
        if let ExprKind::Tuple(parts) | ExprKind::Construct(_, parts) = arg.kind {
            return ExprKind::Construct(id, parts);
        }
        let (parts, values) = types.into_iter().map(|ty| self.temporary(ty, span)).unzip();
        let kind = match record {
            Some(record) => PatternKind::Construct(record, parts),
            None => PatternKind::Tuple(parts),
        };
        let pattern = Pattern { kind, ty: ty.placeholder(), span };
        only_case(arg, pattern, node(ExprKind::Construct(id, values), result, span))
    }

    /// Notes the parameters of a named function.
    pub(in crate::typer) fn note_arity(&mut self, var: VarId, value: &ast::Expr) {
        if let (true, ast::ExprKind::Fun(parameters, _)) = (self.is_sml(), &value.kind) {
            self.session.sml.arities.insert(var, parameters.len());
        }
    }

    /// In `f a b`, SML calls `f a` before it evaluates `b`. The core evaluates every argument
    /// first, so the call is split wherever the difference could be seen.
    fn in_stages(&self, whole: Expr) -> Expr {
        let ExprKind::Apply { function, args } = whole.kind else { return whole };
        let (mut function, mut given) = (*function, Vec::new());
        let (mut ty, mut arity) = (Ty::of(&function.ty), self.arity(&function));
        for arg in args {
            if given.len() >= arity && !is_inert(&arg) {
                let span = function.span.to(given.last().map_or(arg.span, |it: &Expr| it.span));
                (function, arity) = (call(function, std::mem::take(&mut given), ty, span), 1);
            }
            if let Node::Arrow(_, _, result) = self.store.node(ty) {
                ty = result;
            }
            given.push(arg);
        }
        call(function, given, Ty::of(&whole.ty), whole.span)
    }

    fn arity(&self, function: &Expr) -> usize {
        let ExprKind::Var(var) = function.kind else { return 1 };
        let variable = self.program.variable(var);
        if !self.session.library_files.contains(&variable.span.file) || !variable.exported {
            return self.session.sml.arities.get(&var).copied().unwrap_or(1);
        }
        // The library's functions wait for all that their types show, or do nothing that matters.
        let result = |&ty: &Ty| match self.store.node(ty) {
            Node::Arrow(_, _, result) => Some(result),
            _ => None,
        };
        std::iter::successors(Some(Ty::of(&variable.ty)), result).skip(1).count().max(1)
    }

    /// `op + (a, b)` becomes the call `add a b` that it stands for.
    fn direct_call(&mut self, mut whole: Expr) -> Expr {
        let ExprKind::Apply { function, args } = &mut whole.kind else { return whole };
        let (ExprKind::Var(var), [Expr { kind: ExprKind::Tuple(parts), .. }]) =
            (&function.kind, &mut args[..])
        else {
            return whole;
        };
        let Some(&curried) = self.session.sml.uncurried.get(var) else { return whole };
        let types: Vec<Ty> = parts.iter().map(|part| Ty::of(&part.ty)).collect();
        let result = Ty::of(&whole.ty);
        let function = node(ExprKind::Var(curried), self.curried(&types, result), function.span);
        call(function, std::mem::take(parts), result, whole.span)
    }
}

impl Binder {
    /// The statement that gives each name for a constructor's whole argument its value.
    pub(in crate::typer) fn rebuilding(self) -> Vec<Statement> {
        self.rebuilt.filter(|it| !it.is_empty()).map(Statement::Let).into_iter().collect()
    }
}

fn unread_constructor(path: &ast::Path) -> Box<Failure> {
    let reason = format!("the constructor `{path}` of a file that no `use` brings in");
    Failure::unsupported(reason, path.span)
}

/// Whether evaluating it does nothing. Only so deep, since every call asks.
fn is_inert(expr: &Expr) -> bool {
    let is_leaf = |it: &Expr| match &it.kind {
        ExprKind::Construct(_, parts) | ExprKind::Tuple(parts) => parts.is_empty(),
        kind => matches!(kind, ExprKind::Var(_) | ExprKind::Literal(_) | ExprKind::Lambda { .. }),
    };
    match &expr.kind {
        ExprKind::Construct(_, parts) | ExprKind::Tuple(parts) | ExprKind::List(parts) => {
            parts.iter().all(is_leaf)
        }
        _ => is_leaf(expr),
    }
}

/// `case scrutinee of pattern => body`
pub(super) fn only_case(scrutinee: Expr, pattern: Pattern, body: Expr) -> ExprKind {
    let cases = vec![Case { pattern, guard: None, body }];
    ExprKind::Match { scrutinee: Box::new(scrutinee), cases, handlers: Vec::new() }
}

/// A record, or with no constructor a tuple.
pub(super) fn gathered(record: Option<ConstructorId>, parts: Vec<Expr>) -> ExprKind {
    match record {
        Some(id) => ExprKind::Construct(id, parts),
        None => ExprKind::Tuple(parts),
    }
}
