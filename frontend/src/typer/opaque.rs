//! Definitions outside the subset: what they may use, and the names that they bind.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};
use rustc_hash::FxHashSet;

use super::bindings::Level;
use super::mentions::Mentions;
use super::patterns::Bound;
use super::{Failure, Typer, node};
use crate::OpaqueText;
use crate::core::{Expr, ExprKind, Opaque, Statement, VarId};
use crate::env::{Entry, Module, Space, Value, Veil, Within};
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
        let mut opaque = Opaque {
            reason: failure.reason,
            span: failure.span,
            uses: Vec::new(),
            gives: Vec::new(),
        };
        self.find_uses(mentions, &mut opaque);
        opaque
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
            let names = code.binds.iter().filter(|(space, _)| *space == ast::Namespace::Value);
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
            for bound in bound {
                let value = typer.generalized(bound, Level::Module);
                typer.define_value(value, code.span.end);
            }
        });
    }

    /// Notes that the latest opaque text binds these modules.
    pub(super) fn name_opaque_modules(&mut self, names: impl IntoIterator<Item = Arc<str>>) {
        if let Some(text) = self.region_mut().opaque.last_mut() {
            text.modules.extend(names);
        }
    }

    /// Hides the names that unsupported code binds.
    pub(super) fn shadow(&mut self, code: &ast::Unsupported) {
        for (space, name) in &code.binds {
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
            self.frames.push(
                self.cx.here.frame,
                None,
                Entry::Veil(Veil::Extra),
                code.span.end,
                true,
            );
        }
    }

    /// Looks each name up here and in every module that the code may open.
    fn find_uses(&mut self, mentions: Mentions, opaque: &mut Opaque) {
        let mut scopes = vec![Within::Scope(self.env())];
        let mut values: Vec<(Value, Span)> = Vec::new();
        let opened = mentions.opened.iter().map(|path| (path, false, true));
        let whole = mentions.whole.iter().map(|path| (path, true, true));
        let perhaps = mentions.perhaps_whole.iter().map(|path| (path, true, false));
        let mut seen = FxHashSet::default();
        for (path, is_whole, is_sure) in opened.chain(whole).chain(perhaps) {
            if !seen.insert((&path.modules, &path.name, is_whole)) {
                continue;
            }
            let names: Vec<_> = path.modules.iter().chain([&path.name]).collect();
            for scope in scopes.clone() {
                let module = match self.module_from(scope, &names, path.span) {
                    // Loading a file that only shares a constructor's name could close a cycle.
                    Some(Module::File(name, user)) if !is_sure => {
                        self.pending.late_uses.push((opaque.span, name, user, path.span));
                        continue;
                    }
                    Some(module) => self.force(module),
                    None => continue,
                };
                if is_whole {
                    values.extend(self.values_of(&module).into_iter().map(|it| (it, path.span)));
                    opaque.gives.extend(
                        self.parameters_of(&module).into_iter().map(|it| (it.var, path.span)),
                    );
                }
                if let Module::Structure(frame) = module
                    && !scopes
                        .iter()
                        .any(|it| matches!(it, Within::Exports(known) if *known == frame))
                {
                    scopes.push(Within::Exports(frame));
                }
            }
        }
        for path in &mentions.values {
            let names: Vec<_> = path.modules.iter().collect();
            for &scope in &scopes {
                let within =
                    match self.module_from(scope, &names, path.span).map(|it| self.force(it)) {
                        Some(Module::Structure(frame)) => Within::Exports(frame),
                        None if names.is_empty() => scope,
                        _ => continue,
                    };
                if let Some(Entry::Value(value)) =
                    self.frames.find(within, Space::Value, &path.name).entry
                {
                    values.push((*value, path.span));
                }
            }
        }
        let mut seen = FxHashSet::default();
        values.retain(|(value, _)| seen.insert(value.var));
        values.iter().for_each(|(value, _)| self.store.taint_shared(value.scheme));
        opaque.uses = values.into_iter().map(|(value, span)| (value.var, span)).collect();
    }

    fn module_from(&mut self, scope: Within, names: &[&String], span: Span) -> Option<Module> {
        let (last, outer) = names.split_last()?;
        let mut within = scope;
        if !outer.is_empty() {
            let outer = self.module_from(scope, outer, span)?;
            let Module::Structure(frame) = self.force(outer) else { return None };
            within = Within::Exports(frame);
        }
        match (self.frames.find(within, Space::Module, last).entry, within) {
            (Some(Entry::Module(module)), _) => Some(module.clone()),
            (None, Within::Scope(_)) => Some(Module::File(self.symbol(last), span.file)),
            _ => None,
        }
    }
}
