//! Module types that are made from others: `with` and `module type of`.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};
use rustc_hash::FxHashMap;

use super::Typer;
use super::signatures::Reading;
use crate::env::{
    Constraint, Entry, FrameId, Key, Module, Signature, Space, Symbol, Trust, Value, Veil, Within,
};
use crate::types::Ty;

/// The narrowed frame for each module and model, since aliases can repeat a pair very many times.
type Narrowed = FxHashMap<(FrameId, FrameId), FrameId>;

impl Typer<'_> {
    pub(super) fn constraint(&mut self, written: &ast::WithConstraint) -> Constraint {
        let entry = match &written.kind {
            ast::WithKind::Type(declaration) => Entry::Type(self.manifest(declaration)),
            ast::WithKind::Module(path) => Entry::Module(self.module_at(path)),
            ast::WithKind::ModuleType(tree) => {
                Entry::ModuleType(Signature { tree: Arc::new((**tree).clone()), env: self.env() })
            }
        };
        let path = written.path.modules.iter().chain([&written.path.name]);
        Constraint {
            path: path.map(|name| self.symbol(name)).collect(),
            destructive: written.destructive,
            entry,
        }
    }

    /// What the constraints make of the item `name`, and whether they remove it. One with an empty
    /// path comes from `with module`, and equates every type with that module's.
    pub(super) fn constrained(
        &mut self,
        constraints: &[Constraint],
        space: Space,
        name: &str,
    ) -> Option<(Entry, bool)> {
        let symbol = self.symbol(name);
        let mut outcome: Option<(Entry, bool)> = None;
        for constraint in constraints {
            let entry = match (&constraint.entry, space) {
                (Entry::Module(model), _) if constraint.path.is_empty() => {
                    let found = self.member(model, space, name);
                    found.entry.filter(|_| !found.veiled).unwrap_or(Entry::Unknown)
                }
                (entry, _) if space_of(entry) == space && constraint.path == [symbol] => {
                    constraint.entry.clone()
                }
                _ => continue,
            };
            let removed = constraint.destructive || outcome.is_some_and(|(_, removed)| removed);
            outcome = Some((entry, removed));
        }
        outcome
    }

    /// `module` under `module type of model`: at every depth it keeps the names that the model has.
    pub(super) fn narrowed(
        &mut self,
        module: &Module,
        model: Module,
        constraints: &[Constraint],
    ) -> Module {
        // `with module M = N` gives `M` the names of `N`, which the model need not have.
        let widening = constraints.iter().filter(|it| matches!(it.entry, Entry::Module(_)));
        let widened: Vec<_> = widening.map(|it| it.path.first().copied()).collect();
        match (module, self.force(model)) {
            (Module::Structure(own), Module::Structure(model)) if !widened.contains(&None) => {
                Module::Structure(self.narrowed_frame(
                    *own,
                    model,
                    &widened,
                    &mut Default::default(),
                ))
            }
            (_, model) => self.narrowed_otherwise(module, &model),
        }
    }

    fn narrowed_frame(
        &mut self,
        own: FrameId,
        model: FrameId,
        widened: &[Option<Symbol>],
        done: &mut Narrowed,
    ) -> FrameId {
        let module = Module::Structure(own);
        let frame = self.frames.add(None, self.frames.get(own).region, Span::default());
        for (key, entry) in self.frames.exported_entries(model) {
            let Some((space, name)) = key else {
                let entries = match entry {
                    Entry::Veil(Veil::Total | Veil::Shown(_)) | Entry::Maybe(_) => {
                        self.expose(&module);
                        [Entry::Maybe(own), Entry::Veil(Veil::Total)]
                    }
                    Entry::Veil(ref veil) => [entry.clone(), self.behind_veil(own, veil)],
                    _ => continue,
                };
                entries.into_iter().for_each(|entry| self.frames.push(frame, None, entry, 0, true));
                continue;
            };
            let mut found = self.member(&module, space, self.frames.symbols.text(name));
            let candidates = std::mem::take(&mut found.candidates.entries);
            let entry = match (found.entry.filter(|_| !found.veiled), entry) {
                (_, part @ (Entry::Constructor(_) | Entry::Field(..))) => {
                    self.own_part(own, (space, name), &part)
                }
                (None, _) => Entry::Unknown,
                (Some(Entry::Module(inner)), Entry::Module(model))
                    if !widened.contains(&Some(name)) =>
                {
                    Entry::Module(self.narrowed_submodule(inner, model, done))
                }
                (Some(Entry::Module(inner)), _) => {
                    Entry::Module(self.with_unknown_type(&Reading::Constraint(inner)))
                }
                (Some(Entry::Value(own)), model) => Entry::Value(self.narrowed_value(own, model)),
                (Some(own), model) => self.as_in_model(own, model),
            };
            self.frames.push(frame, key, entry, 0, true);
            for candidate in candidates.into_iter().rev() {
                let entry = self.maybe([((space, name), candidate)]);
                self.frames.push(frame, None, entry, 0, true);
            }
        }
        frame
    }

    /// The module's constructor or field from the type that the model has `part` in.
    fn own_part(&self, own: FrameId, (space, name): Key, part: &Entry) -> Entry {
        let owner = |entry: &Entry| match entry {
            Entry::Constructor(case) => self.store.head(self.store.case(*case).result),
            Entry::Field(tycon, _) => Some(*tycon),
            _ => None,
        };
        let owner = |entry: &Entry| owner(entry).map(|id| &self.store.tycon(id).name);
        let (within, name) = (Within::Exports(own), self.frames.symbols.text(name));
        let is_it = &mut |it: &Entry| owner(it).is_none_or(|name| Some(name) == owner(part));
        let found = self.frames.find_if(within, space, name, is_it);
        found.entry.filter(|_| !found.veiled).cloned().unwrap_or(Entry::Unknown)
    }

    fn narrowed_value(&mut self, own: Value, model: Entry) -> Value {
        let value = match model {
            Entry::Value(model) if model.var == own.var && own.trust != Trust::Broken => model,
            // The model's type may fix any variable of the value's own.
            _ => {
                let scheme = self.deeper(|typer| typer.store.instantiate(own.scheme));
                self.store.taint(scheme);
                self.store.generalize(scheme);
                Value { scheme, ..own }
            }
        };
        // Its type may show what the rest of the signature hides.
        if value.trust == Trust::Broken { value } else { Value { trust: Trust::Doubtful, ..value } }
    }

    fn narrowed_submodule(&mut self, module: Module, model: Module, done: &mut Narrowed) -> Module {
        if matches!((&module, &model), (Module::File(a, _), Module::File(b, _)) if a == b) {
            return module;
        }
        match (self.force(module), self.force(model)) {
            (Module::Structure(own), Module::Structure(model)) if own != model => {
                if !done.contains_key(&(own, model)) {
                    let frame = self.narrowed_frame(own, model, &[], done);
                    done.insert((own, model), frame);
                }
                Module::Structure(done[&(own, model)])
            }
            (same @ Module::Structure(_), Module::Structure(_)) => same,
            (module, model) => self.narrowed_otherwise(&module, &model),
        }
    }

    /// The results of a functor may have more names than those of its model, unless the two are one.
    fn narrowed_otherwise(&mut self, module: &Module, model: &Module) -> Module {
        match (module, model) {
            (Module::Functor(own), Module::Functor(model)) if Arc::ptr_eq(own, model) => {
                module.clone()
            }
            _ => self.with_unknown_type(&Reading::Constraint(module.clone())),
        }
    }

    /// The model's entry if it is the same thing, since it may hide what the module's own shows.
    fn as_in_model(&mut self, own: Entry, model: Entry) -> Entry {
        let is_same = match (&own, &model) {
            (Entry::Type(own), Entry::Type(model)) if own.params.len() == model.params.len() => {
                let distinct = |count| self.store.tuple(&vec![Ty::UNIT; count + 2]);
                let args: Vec<Ty> = (0..own.params.len()).map(distinct).collect();
                let [own, model] = [own, model].map(|function| {
                    let applied = self.store.apply(function, &args);
                    self.store.reveal(applied)
                });
                self.store.variables(own).is_empty() && self.store.unify(own, model)
            }
            _ => false,
        };
        if is_same { model } else { own }
    }

    /// The module less the item at `path`.
    pub(super) fn without(&mut self, module: Module, path: &[Symbol], space: Space) -> Module {
        let (&Module::Structure(old), Some((&first, rest))) = (&module, path.split_first()) else {
            return module;
        };
        let frame = self.frames.add(None, self.frames.get(old).region, Span::default());
        for (key, entry) in self.frames.exported_entries(old) {
            let entry = match entry {
                _ if rest.is_empty() && key == Some((space, first)) => continue,
                Entry::Module(inner) if key == Some((Space::Module, first)) => {
                    Entry::Module(self.without(inner, rest, space))
                }
                entry => entry,
            };
            self.frames.push(frame, key, entry, 0, true);
        }
        Module::Structure(frame)
    }
}

/// The kind of name that a constraint's right side has.
pub(super) fn space_of(entry: &Entry) -> Space {
    match entry {
        Entry::Type(_) => Space::Type,
        Entry::Module(_) => Space::Module,
        _ => Space::ModuleType,
    }
}
