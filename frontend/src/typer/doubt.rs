//! Names whose definition is in doubt. Nothing is known of such a name, and a use of it owes what
//! a use of each candidate would.

use std::sync::Arc;

use catalyst_syntax::{FileId, Span, ast};
use rustc_hash::FxHashSet;

use super::applications::call;
use super::lookup::Resolved;
use super::mentions::Mentions;
use super::reach::Extent;
use super::signatures::Reading;
use super::{Typer, node};
use crate::core::{Expr, ExprKind, Statement, TypeId};
use crate::env::{
    Constraint, Entry, Env, FrameId, Functor, Key, Module, NO_REGION, Value, Veil, Within,
};
use crate::types::{Passing, Ty};

impl Typer<'_> {
    /// A value that may be any of the candidates in `found`, and may be one that is not known.
    /// `args` has the labels of the arguments, if it is called at once.
    pub(super) fn doubtful_value(
        &mut self,
        found: &Resolved,
        name: Arc<str>,
        args: &[Passing],
        span: Span,
    ) -> Expr {
        let mut values: Vec<Value> = Vec::new();
        for entry in found.entry.iter().chain(&found.candidates.entries) {
            if let Entry::Value(value) = entry
                && values.iter().all(|known| known.var != value.var)
            {
                self.store.taint_shared(value.scheme);
                values.push(*value);
            }
        }
        let foreign = |maybe, ty| node(ExprKind::Foreign { name: name.clone(), maybe }, ty, span);
        if let [only] = values[..]
            && let Some(ty) = self.type_for_call(only.scheme, args)
        {
            return foreign(Some(only.var), ty);
        }
        let (ty, mut choices) = (self.store.guess(), Vec::new());
        for value in values {
            let choice = foreign(Some(value.var), ty);
            // Its labels are not in `ty`, so its arguments would go to the wrong parameters.
            let has_labels = self.count_labels(value.scheme) > 0;
            choices.push(if has_labels { self.escaped(choice) } else { choice });
        }
        let last = choices.pop().unwrap_or_else(|| foreign(None, ty));
        choices.into_iter().rfold(last, |otherwise, then| {
            let condition = Box::new(unknown(self.builtin(TypeId::BOOL), span));
            let (then, otherwise) = (Box::new(then), Box::new(otherwise));
            node(ExprKind::If { condition, then, otherwise }, ty, span)
        })
    }

    /// An unknown value of the same type, made by code that may do anything with `value`.
    pub(super) fn escaped(&mut self, value: Expr) -> Expr {
        let (ty, span) = (Ty::of(&value.ty), value.span);
        call(unknown(self.curried(&[ty], ty), span), vec![value], ty, span)
    }

    /// A module that may be any of `candidates`, latest first, and may be any other.
    pub(super) fn any_of(&mut self, candidates: Vec<Module>) -> Module {
        let (mut entries, mut region, mut missing) = (Vec::new(), None, Vec::new());
        for candidate in candidates {
            match self.force(candidate) {
                Module::Structure(frame) => {
                    region = region.or(self.frames.region(frame));
                    entries.push(Entry::Maybe(frame));
                }
                Module::Functor(functor) => entries.push(Entry::MaybeFunctor(functor)),
                unknown => missing.push(unknown),
            }
        }
        if entries.is_empty() {
            return missing.into_iter().next().unwrap_or(Module::Unknown(None));
        }
        entries.extend(missing.iter().filter_map(|module| self.maybe_listed(module)));
        let frame = self.frames.add(None, region.unwrap_or(NO_REGION), Span::default());
        for entry in entries.into_iter().rev().chain([Entry::Veil(Veil::Total)]) {
            self.frames.push(frame, None, entry, 0, true);
        }
        Module::Structure(frame)
    }

    /// The functors that a module may be.
    pub(super) fn possible_functors(&self, module: &Module) -> Vec<Arc<Functor>> {
        let module = match module {
            Module::Structure(frame) => *frame,
            Module::Functor(functor) => return vec![functor.clone()],
            _ => return Vec::new(),
        };
        let (mut functors, mut waiting, mut seen) =
            (Vec::new(), vec![module], FxHashSet::default());
        while let Some(frame) = waiting.pop() {
            for slot in &self.frames.get(frame).slots {
                match &slot.entry {
                    Entry::MaybeFunctor(it) if !functors.iter().any(|f| Arc::ptr_eq(f, it)) => {
                        functors.push(it.clone());
                    }
                    Entry::Maybe(inner) if seen.insert(*inner) => waiting.push(*inner),
                    _ => {}
                }
            }
        }
        functors
    }

    /// An entry by which each of these names may be in scope.
    pub(super) fn maybe(&mut self, named: impl IntoIterator<Item = (Key, Entry)>) -> Entry {
        let frame = self.frames.add(None, NO_REGION, Span::default());
        named
            .into_iter()
            .for_each(|(key, entry)| self.frames.push(frame, Some(key), entry, 0, true));
        Entry::Maybe(frame)
    }

    /// The names of `module` that a veil in its signature may stand for.
    pub(super) fn behind_veil(&mut self, module: FrameId, veil: &Veil) -> Entry {
        let exports = self.frames.exported_entries(module).into_iter();
        let mut named: Vec<_> = exports.filter_map(|(key, entry)| Some((key?, entry))).collect();
        named.retain(|((space, name), _)| veil.hides(*space, self.frames.symbols.text(*name)));
        self.maybe(named)
    }

    /// A module whose type may be any at all, so that it may keep or lose each of its names.
    pub(super) fn with_unknown_type(&mut self, reading: &Reading) -> Module {
        let Some(module) = reading.module() else { return Module::Unknown(None) };
        self.expose(module);
        self.any_of(vec![module.clone()])
    }

    /// A type that is not known may export each of the module's values, and fix its weak variables.
    pub(super) fn expose(&mut self, module: &Module) {
        for value in self.values_within(module, Extent::Functors) {
            self.variable_mut(value.var).exported = true;
            self.store.taint_shared(value.scheme);
        }
    }

    /// A module that has the library's `Set.S` or the like, with the other names that this may have.
    pub(super) fn with_listing(
        &mut self,
        module: Module,
        home: FileId,
        reading: &Reading,
    ) -> Module {
        let (Module::Structure(frame), Some(name)) = (&module, self.functor_listing(home)) else {
            return module;
        };
        let Some(listing) = self.listing(&name, Some(*frame)) else { return module };
        let veil = Veil::Standard(listing.into());
        let mut entries = vec![Entry::Maybe(self.joined(*frame, [Entry::Veil(veil.clone())]))];
        if let Some(Module::Structure(own)) = reading.module() {
            entries.insert(0, self.behind_veil(*own, &veil));
        }
        Module::Structure(self.joined(*frame, entries.into_iter().chain([Entry::Open(*frame)])))
    }

    /// After `[%%endif]`, each definition since `start` may have been left out of the program.
    pub(super) fn end_conditional(&mut self, start: Env, first_slot: usize, from: u32) {
        let slots = &self.frames.get(start.frame).slots[first_slot..];
        let (mut named, mut has_open) = (Vec::new(), false);
        for slot in slots {
            match (slot.key, &slot.entry) {
                (Some(key @ (space, name)), entry) => {
                    let name = self.frames.symbols.text(name);
                    let earlier = self.frames.candidates(Within::Scope(start), space, name).entries;
                    named.extend(earlier.into_iter().chain([entry.clone()]).map(|it| (key, it)));
                }
                (None, entry) => has_open |= matches!(entry, Entry::Open(_)),
            }
        }
        let mut entries: Vec<_> = named.into_iter().map(|it| self.maybe([it])).collect();
        entries.extend(has_open.then_some(Entry::Veil(Veil::Total)));
        entries.into_iter().for_each(|it| self.frames.push(start.frame, None, it, from, true));
    }

    /// The same where `tree` is in doubt. Each candidate that has specs is read for their sake.
    pub(super) fn with_doubtful_type(
        &mut self,
        tree: &ast::ModuleType,
        reading: &Reading,
        constraints: &[Constraint],
        name: Option<&Arc<str>>,
        out: &mut Vec<Statement>,
    ) -> Module {
        let mut modules = vec![self.with_unknown_type(reading)];
        if !matches!(reading, Reading::Trial) {
            for (signature, _) in self.signatures_with_specs(&Mentions::of_module_type(tree)) {
                modules.push(self.restoring(|typer| {
                    (typer.cx.here.quiet, typer.cx.here.is_candidate) = (true, true);
                    typer.revisit(signature.env);
                    typer.module_type(&signature.tree, reading, constraints, name, out)
                }));
            }
        }
        if modules.len() == 1 { modules.swap_remove(0) } else { self.any_of(modules) }
    }
}

/// A value of which nothing is known, and that no text names.
pub(super) fn unknown(ty: Ty, span: Span) -> Expr {
    node(ExprKind::Foreign { name: "(unknown)".into(), maybe: None }, ty, span)
}
