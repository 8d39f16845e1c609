//! Functors. The body is read once for an unknown argument, and again at each application.

use std::sync::Arc;

use catalyst_syntax::{FileId, Span, ast};
use rustc_hash::FxHashSet;

use super::applications::call;
use super::expressions::discard;
use super::reach::{Extent, Reach, Side};
use super::signatures::Reading;
use super::{Typer, node};
use crate::RegionKind;
use crate::core::{self, ExprKind, Role, Statement, Unit};
use crate::env::{Entry, Functor, FunctorBody, Module, Space};
use crate::types::Ty;

/// Past these, in one file, the result of an application is an unknown module.
const MAX_COPY_DEPTH: usize = 64;
const MAX_COPIED_BYTES: usize = 4 << 20;

impl Typer<'_> {
    pub(super) fn functor(
        &mut self,
        parameter: &ast::FunctorParameter,
        body: &ast::ModuleExpr,
        name: Option<&Arc<str>>,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Module {
        // A copy need not read an inner functor: the original has, for any argument.
        let generic = (self.cx.here.copies == 0).then(|| {
            let named = match parameter {
                ast::FunctorParameter::Named(name, _) => Some(self.shared(&name.text)),
                ast::FunctorParameter::Unit => None,
            };
            let depth = self.cx.here.path.len();
            self.program.functors.push(core::Functor { body: body.span, depth, parameter: named });
            let mut statements = Vec::new();
            let (argument, result) = self.restoring(|typer| {
                typer.cx.here.in_functor = true;
                typer.enter_region(RegionKind::Functor, name.cloned(), span);
                let argument =
                    typer.bind_parameter(parameter, &Reading::Parameter, &mut statements);
                (argument, typer.module(body, name, &mut statements))
            });
            self.mark_exported(&result);
            out.push(Statement::Functor(statements));
            let parts = (argument, result);
            self.session.original_functors.insert((span, body.span), parts.clone());
            parts
        });
        let body = FunctorBody::Text(body.clone(), span);
        Module::Functor(Arc::new(Functor {
            parameter: parameter.clone(),
            env: self.env(),
            body,
            generic,
        }))
    }

    pub(super) fn apply_functor(
        &mut self,
        functor: &Module,
        argument: &Module,
        name: Option<&Arc<str>>,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Module {
        let has_room = self.cx.here.copies < MAX_COPY_DEPTH && self.cx.copied < MAX_COPIED_BYTES;
        let functor = match functor {
            Module::Functor(functor) if has_room => functor,
            _ => return self.apply_doubtful(functor, argument, has_room, name, span, out),
        };
        let site = self.region();
        let transparent = std::mem::replace(&mut self.store.transparent, true);
        let result = self.restoring(|typer| match &functor.body {
            FunctorBody::Text(body, text) => {
                typer.cx.copied += text.range().len();
                typer.enter_copy(functor);
                typer.enter_region(RegionKind::Application { site, span }, name.cloned(), *text);
                typer.bind_parameter(&functor.parameter, &Reading::Argument(argument.clone()), out);
                let result = typer.module(body, name, out);
                match (typer.force(result), typer.functor_listing(text.file)) {
                    (Module::Structure(frame), Some(listing)) => {
                        Module::Structure(typer.listed(frame, &listing))
                    }
                    (result, _) => result,
                }
            }
            FunctorBody::Described(described) => {
                typer.apply_described((functor, described), argument, name, span, out)
            }
        });
        self.store.transparent = transparent;
        result
    }

    /// If the file is the library's, the name of the listing for the results of its functor.
    pub(super) fn functor_listing(&self, file: FileId) -> Option<String> {
        let is_home = |unit: &&Unit| unit.file == file && unit.role == Role::Library;
        Some(format!("{}.Make", self.program.units.iter().find(is_home)?.name))
    }

    pub(super) fn mark_exported(&mut self, module: &Module) {
        for value in self.values_within(module, Extent::Functors) {
            self.variable_mut(value.var).exported = true;
        }
    }

    pub(super) fn enter_copy(&mut self, functor: &Functor) {
        self.revisit(functor.env);
        self.cx.here.copies += 1;
        self.cx.here.parameter = None;
    }

    pub(super) fn bind_parameter(
        &mut self,
        parameter: &ast::FunctorParameter,
        reading: &Reading,
        out: &mut Vec<Statement>,
    ) -> Module {
        let ast::FunctorParameter::Named(name, signature) = parameter else {
            return Module::Unknown(None);
        };
        let module = self.restoring(|typer| {
            typer.cx.here.parameter = Some((name.span, typer.cx.here.path.len()));
            let shared = typer.extend_path(&name.text);
            typer.module_type(signature, reading, &[], Some(&shared), out)
        });
        self.bind(Space::Module, &name.text, Entry::Module(module.clone()), signature.span.end);
        module
    }

    /// Applies a functor that is unknown, that may be one of several, or that there is no room to copy.
    fn apply_doubtful(
        &mut self,
        functor: &Module,
        argument: &Module,
        has_room: bool,
        name: Option<&Arc<str>>,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Module {
        self.pass_on(argument, span, out);
        let mut candidates = self.possible_functors(functor);
        // The library's functors ask nothing of an argument, nor of the callers of their results.
        candidates.retain(|it| !self.session.library_files.contains(&it.span().file));
        let candidates = candidates.into_iter().map(Module::Functor);
        // Within a definition, the code that follows a copy would count on its having run.
        if self.cx.in_definition || !has_room {
            let mut reach = Reach::default();
            candidates.for_each(|it| self.reach_module(it, Side::Used, span, &mut reach));
            self.leave_unchecked(
                reach,
                "a functor whose application cannot be followed",
                span,
                out,
            );
            return Module::Unknown(None);
        }
        let results = self.restoring(|typer| {
            (typer.cx.here.quiet, typer.cx.here.is_candidate) = (true, true);
            candidates.map(|it| typer.apply_functor(&it, argument, name, span, out)).collect()
        });
        self.any_of(results)
    }

    /// Code that cannot be seen runs. It is given the values of `argument`, and may do anything.
    pub(super) fn pass_on(&mut self, argument: &Module, span: Span, out: &mut Vec<Statement>) {
        let mut reach = Reach::default();
        self.reach_module(argument.clone(), Side::Used, span, &mut reach);
        while let Some((name, user, _)) = reach.files.pop() {
            let file = self.import(name, user);
            self.reach_module(file, Side::Used, span, &mut reach);
        }
        let unseen = std::mem::take(&mut reach.unseen);
        let values = self.values_within(argument, Extent::Possible);
        let plain: FxHashSet<_> = values.iter().map(|it| it.var).collect();
        reach.uses.retain(|(value, _)| !plain.contains(&value.var));
        self.leave_unchecked(
            reach,
            "a functor as the argument of one that cannot be seen",
            span,
            out,
        );
        let sure = self.values_within(argument, Extent::Sure);
        let sure: FxHashSet<_> = sure.iter().map(|it| it.var).collect();
        let mut args = Vec::new();
        for value in values {
            let mut arg = self.use_value(value, span);
            if !sure.contains(&value.var) {
                let name = format!("({})", self.program.variable(value.var).name).into();
                arg.kind = ExprKind::Foreign { name, maybe: Some(value.var) };
            }
            args.push(arg);
        }
        let unseen = unseen.into_iter().map(|name| ExprKind::Foreign { name, maybe: None });
        args.extend(unseen.map(|kind| node(kind, self.store.guess(), span)));
        if args.is_empty() {
            args.push(node(ExprKind::Tuple(Vec::new()), Ty::UNIT, span));
        }
        let types: Vec<Ty> = args.iter().map(|arg| Ty::of(&arg.ty)).collect();
        let ty = self.curried(&types, Ty::UNIT);
        self.store.taint(ty);
        let functor = node(ExprKind::Foreign { name: "(functor)".into(), maybe: None }, ty, span);
        out.push(discard(call(functor, args, Ty::UNIT, span)));
    }

    fn leave_unchecked(
        &mut self,
        reach: Reach,
        reason: &str,
        span: Span,
        out: &mut Vec<Statement>,
    ) {
        if !reach.uses.is_empty() {
            let opaque = Box::new(self.opaque_with(reach, reason.to_owned(), span));
            out.push(discard(node(ExprKind::Opaque(opaque), Ty::UNIT, span)));
        }
    }
}
