//! Module types that are made from others: `with` and `module type of`.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::Typer;
use super::signatures::Reading;
use crate::env::{
    Constraint, Entry, FrameId, Module, Signature, Space, Symbol, Trust, Value, Veil,
};
use crate::types::Ty;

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

    /// `module` under `module type of model`: it keeps the names that the model has.
    pub(super) fn narrowed(&mut self, module: &Module, model: FrameId) -> Module {
        let Module::Structure(own) = *module else { return module.clone() };
        let frame = self.frames.add(None, self.frames.get(own).region, Span::default());
        for (key, entry) in self.frames.exported_entries(model) {
            let entry = match key {
                None if matches!(entry, Entry::Veil(Veil::Total)) => {
                    match self.with_unknown_type(&Reading::Constraint(module.clone())) {
                        Module::Structure(all) => Entry::Open(all),
                        _ => entry,
                    }
                }
                None => entry,
                Some((space, name)) => {
                    let found = self.member(module, space, self.frames.symbols.text(name));
                    match found.entry.map(|own| self.as_in_model(own, entry)) {
                        // Its type may show what the rest of the signature hides.
                        Some(Entry::Value(value)) => {
                            let trust = if found.veiled || value.trust == Trust::Broken {
                                Trust::Broken
                            } else {
                                Trust::Doubtful
                            };
                            Entry::Value(Value { trust, ..value })
                        }
                        Some(entry) if !found.veiled => entry,
                        _ => Entry::Unknown,
                    }
                }
            };
            self.frames.push(frame, key, entry, 0, true);
        }
        Module::Structure(frame)
    }

    /// The model's entry if it is the same thing, since it may hide what the module's own shows.
    fn as_in_model(&mut self, own: Entry, model: Entry) -> Entry {
        let is_same = match (&own, &model) {
            (Entry::Value(own), Entry::Value(model)) => own.var == model.var,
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
