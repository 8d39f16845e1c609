//! Definitions outside the subset: what they may use, and the names that they bind.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::bindings::Level;
use super::mentions::Mentions;
use super::patterns::Bound;
use super::{Failure, Typer, node};
use crate::OpaqueText;
use crate::core::{Expr, ExprKind, Opaque, Statement, VarId};
use crate::env::{Entry, Module, Space, Veil};
use crate::library::Listing;
use crate::types::Ty;

/// How much the current region held before a definition was read.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    definitions: usize,
    children: usize,
    frames: usize,
}

impl Typer<'_> {
    pub(super) fn mark(&mut self) -> Mark {
        let region = self.region_mut();
        Mark {
            definitions: region.definitions.len(),
            children: region.children.len(),
            frames: region.frames.len(),
        }
    }

    /// Reports the failure of the definition at `span` if it is an error, and forgets its insides.
    pub(super) fn give_up(
        &mut self,
        failure: Failure,
        mentions: Mentions,
        mark: Mark,
        span: Span,
        var: Option<VarId>,
    ) -> Opaque {
        self.report(failure.diagnostic);
        self.abandon_constraints();
        self.store.doubt = true;
        self.taint_named_variables();
        let region = self.region_mut();
        region.definitions.truncate(mark.definitions);
        region.children.truncate(mark.children);
        region.frames.truncate(mark.frames);
        region.opaque.push(OpaqueText {
            span,
            var,
            modules: Vec::new(),
            reason: failure.reason.clone(),
        });
        self.opaque_code(&mentions, failure.reason, failure.span)
    }

    /// What was worked out of the type before the failure stands, but it may be incomplete.
    pub(super) fn opaque_value(&mut self, opaque: Opaque, ty: Ty, span: Span) -> Expr {
        self.store.taint(ty);
        node(ExprKind::Opaque(Box::new(opaque)), ty, span)
    }

    pub(super) fn unknown_variables<'a>(
        &mut self,
        names: impl IntoIterator<Item = &'a ast::Name>,
    ) -> Vec<Bound> {
        let variable = |name: &ast::Name| {
            let ty = self.deeper(|typer| typer.store.guess());
            Bound { var: self.new_variable(&name.text, name.span, ty), ty }
        };
        names.into_iter().map(variable).collect()
    }

    /// A class, a recursive module or the like, in a structure.
    pub(super) fn unsupported_item(&mut self, code: &ast::Unsupported, out: &mut Vec<Statement>) {
        self.as_definition(Level::Module, |typer| {
            let names =
                sure_names(code).iter().filter(|(space, _)| *space == ast::Namespace::Value);
            let bound = typer.unknown_variables(names.map(|(_, name)| name));
            let (failure, mark) = (Failure::unsupported(code.what, code.span), typer.mark());
            let first = bound.first().map(|bound| bound.var);
            let opaque =
                typer.give_up(*failure, Mentions::of_unsupported(code), mark, code.span, first);
            let modules = code.binds.iter().filter(|(space, _)| *space == ast::Namespace::Module);
            typer.name_opaque_modules(modules.map(|(_, name)| name.text.as_str().into()));
            let mut bindings = Vec::new();
            typer.bind_opaque(&bound, opaque, code.span, &mut bindings);
            out.push(Statement::Let(bindings));
            typer.shadow(code);
            if code.what == ast::RECURSIVE_MODULE {
                typer.bind_recursive_modules(code);
            }
            for bound in bound {
                let value = typer.generalized(bound, Level::Module);
                typer.define_value(value, code.span.end);
            }
        });
    }

    /// A recursive module may be, or include, a standard module that its text names. Calls through
    /// it then owe what that module's functions ask under `--safety`.
    fn bind_recursive_modules(&mut self, code: &ast::Unsupported) {
        let mut standard = Mentions::of_unsupported(code).passed;
        standard.retain(|path| Listing::of(&path.name).is_some());
        if standard.is_empty() {
            return;
        }
        let candidates = standard.iter().map(|path| self.module_at(path)).collect();
        let module @ Module::Structure(_) = self.any_of(candidates) else { return };
        for (_, name) in sure_names(code).iter().filter(|it| it.0 == ast::Namespace::Module) {
            self.bind(Space::Module, &name.text, Entry::Module(module.clone()), code.span.end);
        }
    }

    /// Notes that the latest opaque text binds these modules.
    pub(super) fn name_opaque_modules(&mut self, names: impl IntoIterator<Item = Arc<str>>) {
        if let Some(text) = self.region_mut().opaque.last_mut() {
            text.modules.extend(names);
        }
    }

    /// Hides the names that unsupported code binds.
    pub(super) fn shadow(&mut self, code: &ast::Unsupported) {
        for (space, name) in sure_names(code) {
            let space = match space {
                ast::Namespace::Value => Space::Value,
                ast::Namespace::Constructor => Space::Constructor,
                ast::Namespace::Type => Space::Type,
                ast::Namespace::Module => Space::Module,
                ast::Namespace::ModuleType => Space::ModuleType,
            };
            self.bind(space, &name.text, Entry::Unknown, code.span.end);
        }
        if code.binds_unknown {
            let veil = Entry::Veil(extension_veil(code));
            self.frames.push(self.cx.here.frame, None, veil, code.span.end, true);
        }
    }
}

/// The rewriter of an extension node may keep the definitions in its text, and may drop them.
fn sure_names(code: &ast::Unsupported) -> &[(ast::Namespace, ast::Name)] {
    if code.binds_unknown { &[] } else { &code.binds }
}

fn extension_veil(code: &ast::Unsupported) -> Veil {
    if code.binds.iter().any(|(_, name)| name.text == ast::ANY_NAME) {
        return Veil::Total;
    }
    Veil::Shown(code.binds.iter().map(|(_, name)| name.text.clone()).collect())
}
