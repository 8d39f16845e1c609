//! Functors. The body is read once for an unknown argument, and again at each application.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};
use rustc_hash::FxHashSet;

use super::applications::call;
use super::expressions::discard;
use super::signatures::Reading;
use super::{Typer, node};
use crate::RegionKind;
use crate::core::{self, ExprKind, Opaque, Role, Statement, Unit};
use crate::env::{Constraint, Entry, Functor, FunctorBody, Module, Space, Value};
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
            (argument, result)
        });
        let body = FunctorBody::Text(body.clone(), span);
        Module::Functor(Arc::new(Functor {
            parameter: parameter.clone(),
            env: self.env(),
            body,
            generic,
        }))
    }

    /// A module whose type is `functor (parameter) -> result`.
    pub(super) fn described_functor(
        &mut self,
        (parameter, result): (&ast::FunctorParameter, &ast::ModuleType),
        span: Span,
        reading: &Reading,
        constraints: &[Constraint],
        name: Option<&Arc<str>>,
    ) -> Module {
        let inner = match reading {
            Reading::Argument(module) => return module.clone(),
            Reading::Constraint(Module::Functor(inner)) => Some(inner.clone()),
            Reading::Constraint(_) => return Module::Unknown(None),
            Reading::Parameter | Reading::Declaration | Reading::Trial => None,
        };
        let generic =
            inner.as_ref().and_then(|inner| inner.generic.clone()).map(|(argument, body)| {
                let mut unused = Vec::new();
                self.restoring(|typer| {
                    typer.enter_region(RegionKind::Functor, name.cloned(), span);
                    // The signature may ask more of the argument than the functor does.
                    let quiet = std::mem::replace(&mut typer.cx.here.quiet, true);
                    let seen = typer.bind_parameter(
                        parameter,
                        &Reading::Constraint(argument),
                        &mut unused,
                    );
                    typer.cx.here.quiet = quiet;
                    let reading = Reading::Constraint(typer.force(body));
                    (seen, typer.module_type(result, &reading, constraints, name, &mut unused))
                })
            });
        let body = FunctorBody::Described(inner, result.clone(), constraints.to_vec());
        Module::Functor(Arc::new(Functor {
            parameter: parameter.clone(),
            env: self.env(),
            body,
            generic,
        }))
    }

    /// A functor that came from an application, or is unknown, has no text of its own to hold against
    /// the specs of its type. So it is applied to an unknown argument.
    pub(super) fn constrain_unread_functor(
        &mut self,
        functor: &Module,
        ty: &ast::ModuleType,
        constraints: &[Constraint],
        name: Option<&Arc<str>>,
        out: &mut Vec<Statement>,
    ) {
        let ast::ModuleTypeKind::Functor(parameter, result) = &ty.kind else { return };
        let is_read = matches!(functor, Module::Functor(it) if it.generic.is_some());
        if is_read || self.cx.here.copies > 0 || !self.has_met_specs() {
            return;
        }
        let mut statements = Vec::new();
        self.restoring(|typer| {
            typer.enter_region(RegionKind::Functor, None, ty.span);
            let argument = typer.bind_parameter(parameter, &Reading::Parameter, &mut statements);
            let body = typer.apply_functor(functor, &argument, name, ty.span, &mut statements);
            let reading = Reading::Constraint(typer.force(body));
            typer.module_type(result, &reading, constraints, name, &mut statements);
        });
        out.push(Statement::Functor(statements));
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
            _ => {
                self.pass_on(argument, span, out);
                return Module::Unknown(None);
            }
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
                let is_home = |unit: &&Unit| unit.file == text.file && unit.role == Role::Library;
                let home = typer.program.units.iter().find(is_home).map(|it| it.name.clone());
                match (typer.force(result), home) {
                    (Module::Structure(frame), Some(home)) => {
                        Module::Structure(typer.listed(frame, &format!("{home}.Make")))
                    }
                    (result, _) => result,
                }
            }
            FunctorBody::Described(inner, result, constraints) => {
                let reading = match inner {
                    Some(inner) => {
                        let inner = Module::Functor(inner.clone());
                        Reading::Constraint(typer.apply_functor(&inner, argument, name, span, out))
                    }
                    None => {
                        typer.pass_on(argument, span, out);
                        Reading::Declaration
                    }
                };
                typer.enter_copy(functor);
                if let ast::FunctorParameter::Named(parameter, _) = &functor.parameter {
                    typer.bind(Space::Module, &parameter.text, Entry::Module(argument.clone()), 0);
                }
                typer.module_type(result, &reading, constraints, name, out)
            }
        });
        self.store.transparent = transparent;
        result
    }

    pub(super) fn mark_exported(&mut self, module: &Module) {
        for value in self.values_of(module) {
            self.variable_mut(value.var).exported = true;
        }
    }

    fn enter_copy(&mut self, functor: &Functor) {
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

    /// Code that cannot be seen is given the values of `argument`, and may do anything with them.
    fn pass_on(&mut self, argument: &Module, span: Span, out: &mut Vec<Statement>) {
        let values = self.values_within(argument, false);
        let mut in_functors = self.values_of(argument);
        let plain: FxHashSet<_> = values.iter().map(|it| it.var).collect();
        in_functors.retain(|it| !plain.contains(&it.var));
        if !in_functors.is_empty() {
            let placed = |all: Vec<Value>| all.into_iter().map(|it| (it.var, span)).collect();
            let (uses, gives) = (placed(in_functors), placed(self.parameters_of(argument)));
            let reason = "a functor as the argument of one that cannot be seen".to_owned();
            let opaque = ExprKind::Opaque(Box::new(Opaque { reason, span, uses, gives }));
            out.push(discard(node(opaque, Ty::UNIT, span)));
        }
        if values.is_empty() {
            return;
        }
        let args: Vec<_> = values.into_iter().map(|value| self.use_value(value, span)).collect();
        let types: Vec<Ty> = args.iter().map(|arg| Ty::of(&arg.ty)).collect();
        let ty = self.curried(&types, Ty::UNIT);
        self.store.taint(ty);
        let functor = node(ExprKind::Foreign { name: "(functor)".into(), maybe: None }, ty, span);
        out.push(discard(call(functor, args, Ty::UNIT, span)));
    }
}
