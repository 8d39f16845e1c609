//! Functors as module types describe them. The results have the names that the type lists, and
//! both the functor and its arguments are held to the type's specs.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::Typer;
use super::mentions::Mentions;
use super::signatures::Reading;
use crate::RegionKind;
use crate::core::Statement;
use crate::env::{Constraint, Described, Entry, Env, Functor, FunctorBody, Module, Space};

/// `functor (parameter) -> result`, under some `with` constraints.
pub(super) struct FunctorType<'a> {
    pub parameter: &'a ast::FunctorParameter,
    pub result: &'a ast::ModuleType,
    pub constraints: &'a [Constraint],
    pub span: Span,
}

impl Typer<'_> {
    /// The module being read, which has the type `ty`.
    pub(super) fn described_functor(
        &mut self,
        ty: &FunctorType,
        reading: &Reading,
        name: Option<&Arc<str>>,
        out: &mut Vec<Statement>,
    ) -> Module {
        let is_argument = matches!(reading, Reading::Argument(_));
        let (inner, mut generic, mut checks_argument) = (reading.module().cloned(), None, false);
        match &inner {
            Some(Module::Functor(inner)) if inner.generic.is_some() && !is_argument => {
                let constrained =
                    inner.generic.clone().map(|it| self.constrain_text(it, ty, name, out));
                // The library's functors ask nothing of an argument.
                let is_library = self.session.library_files.contains(&inner.span().file);
                checks_argument = !is_library && constrained.as_ref().is_some_and(|it| it.1);
                generic = constrained.map(|it| it.0);
            }
            Some(inner) if self.functor_type_has_specs(ty) => {
                self.constrain_by_applying(inner, ty, is_argument, name, out);
            }
            Some(Module::Functor(_)) | None => {}
            // Its results are unknown with the type, as they are without.
            Some(unknown) => return unknown.clone(),
        }
        let (result, constraints) = (ty.result.clone(), ty.constraints.to_vec());
        let described = Described { inner, result, constraints, is_argument, checks_argument };
        Module::Functor(Arc::new(Functor {
            parameter: ty.parameter.clone(),
            env: self.env(),
            body: FunctorBody::Described(described),
            generic,
        }))
    }

    pub(super) fn apply_described(
        &mut self,
        (functor, described): (&Functor, &Described),
        argument: &Module,
        name: Option<&Arc<str>>,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Module {
        let result = match &described.inner {
            Some(inner) => Some(self.apply_functor(inner, argument, name, span, out)),
            None => {
                self.pass_on(argument, span, out);
                None
            }
        };
        // The type of the result must not see more names in the argument than the parameter has.
        let needs_narrowing = Mentions::of_module_type(&described.result).copies_names;
        let mut seen = argument.clone();
        if needs_narrowing
            || !described.checks_argument
                && self.parameter_has_specs(&functor.parameter, functor.env)
        {
            let narrowed = self.restoring(|typer| {
                typer.enter_copy(functor);
                typer.bind_parameter(&functor.parameter, &Reading::Argument(argument.clone()), out)
            });
            seen = if needs_narrowing { narrowed } else { seen };
        }
        self.enter_copy(functor);
        if let ast::FunctorParameter::Named(parameter, _) = &functor.parameter {
            self.bind(Space::Module, &parameter.text, Entry::Module(seen), 0);
        }
        // A parameter hides no types, and its specs are not to become those of the argument's values.
        self.cx.here.shows_types |= described.is_argument;
        let reading = match result.map(|it| self.force(it)) {
            Some(it) if described.is_argument && self.has_specs(&described.result, self.env()) => {
                Reading::Argument(it)
            }
            Some(it) => Reading::Constraint(it),
            None => Reading::Declaration,
        };
        self.module_type(&described.result, &reading, &described.constraints, name, out)
    }

    /// Gives the specs of `ty` to the parameter and the result of a functor's own text. Returns the
    /// two as the type shows them, and whether the functor's parameter has all that the type's has.
    fn constrain_text(
        &mut self,
        (argument, body): (Module, Module),
        ty: &FunctorType,
        name: Option<&Arc<str>>,
        out: &mut Vec<Statement>,
    ) -> ((Module, Module), bool) {
        let (mut unmatched, mut statements) = (Vec::new(), Vec::new());
        let parts = self.restoring(|typer| {
            typer.enter_region(RegionKind::Functor, name.cloned(), ty.span);
            // The signature may ask more of the argument than the functor does.
            let quiet = std::mem::replace(&mut typer.cx.here.quiet, true);
            let reading = Reading::Constraint(argument);
            let seen = typer.bind_parameter(ty.parameter, &reading, &mut unmatched);
            typer.cx.here.quiet = quiet;
            let reading = Reading::Constraint(typer.force(body));
            (seen, typer.module_type(ty.result, &reading, ty.constraints, name, &mut statements))
        });
        // These bind the values that the body has from modules that were not found.
        if !statements.is_empty() && self.has_specs(ty.result, self.env()) {
            out.push(Statement::Functor(statements));
        }
        (parts, unmatched.is_empty())
    }

    /// A functor that is an argument, came from an application, or is unknown has no text of its own
    /// to hold against the specs of its type. So it is applied to an unknown argument.
    fn constrain_by_applying(
        &mut self,
        functor: &Module,
        ty: &FunctorType,
        is_argument: bool,
        name: Option<&Arc<str>>,
        out: &mut Vec<Statement>,
    ) {
        // In a copy, the text that it is a copy of has been held to the type.
        if self.cx.here.copies > 0 && !is_argument {
            return;
        }
        let (mut statements, first) = (Vec::new(), self.cx.variables.len());
        self.restoring(|typer| {
            typer.cx.here.quiet |= is_argument;
            typer.enter_region(RegionKind::Functor, None, ty.span);
            let argument = typer.bind_parameter(ty.parameter, &Reading::Parameter, &mut statements);
            let body = typer.apply_functor(functor, &argument, name, ty.span, &mut statements);
            let body = typer.force(body);
            let reading =
                if is_argument { Reading::Argument(body) } else { Reading::Constraint(body) };
            typer.module_type(ty.result, &reading, ty.constraints, name, &mut statements);
        });
        // No path leads through a functor's parameter.
        self.program
            .hidden_values
            .extend(self.cx.variables[first..].iter().filter(|_| is_argument));
        out.push(Statement::Functor(statements));
    }

    fn functor_type_has_specs(&mut self, ty: &FunctorType) -> bool {
        self.parameter_has_specs(ty.parameter, self.env()) || self.has_specs(ty.result, self.env())
    }

    fn parameter_has_specs(&mut self, parameter: &ast::FunctorParameter, env: Env) -> bool {
        matches!(parameter, ast::FunctorParameter::Named(_, tree) if self.has_specs(tree, env))
    }
}
