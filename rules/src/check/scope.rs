//! The variables in scope, and all else that lasts for one top-level item.

use super::Checker;
use super::annotation::TypeScope;
use super::formula::{Erasure, Instance};
use crate::error::{Error, ErrorKind, Outcome, Place};
use crate::ir::{FunctionId, Need, Slot};
use crate::types::Type;

#[derive(Default)]
pub struct Frame<'a> {
    pub slots: usize,
    pub bindings: Vec<(&'a str, Binding)>,
    /// The variables of each rule that is being checked, outermost first.
    pub rules: Vec<Vec<RuleVariable<'a>>>,
    /// Where the bindings of the pattern that is being checked start.
    pub pattern: Option<usize>,
    /// Every use of a variable so far.
    pub uses: Vec<Slot>,
    pub needs: Vec<Need>,
    pub type_scope: TypeScope,
    pub erasures: Vec<Erasure>,
    pub instances: Vec<Instance>,
    /// The types of the terms that may be rule sets.
    pub typed: Vec<(Type, Place)>,
    pub first_function: usize,
    pub first_set_rule: usize,
}

#[derive(Clone)]
pub enum Binding {
    /// The unknowns in `general` are new at each use.
    Value {
        slot: Slot,
        ty: Type,
        general: Vec<u32>,
    },
    Function(FunctionId),
}

pub struct RuleVariable<'a> {
    pub name: &'a str,
    pub slot: Slot,
    pub ty: Type,
    pub place: Place,
    /// The place of its second use.
    pub again: Option<Place>,
}

pub struct Occurrence {
    pub slot: Slot,
    pub ty: Type,
    /// Whether this occurrence introduces the variable.
    pub first: bool,
}

impl<'a> Frame<'a> {
    pub fn new(first_function: usize, first_set_rule: usize) -> Self {
        Self { first_function, first_set_rule, ..Self::default() }
    }

    pub fn binding(&self, name: &str) -> Option<&Binding> {
        self.bindings.iter().rev().find(|entry| entry.0 == name).map(|entry| &entry.1)
    }

    pub fn slot(&mut self) -> Slot {
        self.slots += 1;
        self.slots - 1
    }

    pub fn bind(&mut self, name: &'a str, ty: Type) -> Slot {
        let slot = self.slot();
        if name != "_" {
            self.bindings.push((name, Binding::Value { slot, ty, general: vec![] }));
        }
        slot
    }

    /// The slot and type of every variable that is in scope or is shadowed.
    pub fn variables(&self) -> impl Iterator<Item = (Slot, &Type)> {
        let bound = self.bindings.iter().filter_map(|(_, binding)| match binding {
            Binding::Value { slot, ty, .. } => Some((*slot, ty)),
            Binding::Function(_) => None,
        });
        bound.chain(self.rules.iter().flatten().map(|variable| (variable.slot, &variable.ty)))
    }

    /// The slots below `limit` that were used after the first `skipped` uses.
    pub fn used_since(&self, skipped: usize, limit: Slot) -> Vec<Slot> {
        let mut slots: Vec<_> = self.uses[skipped..].to_vec();
        slots.retain(|slot| *slot < limit);
        slots.sort_unstable();
        slots.dedup();
        slots
    }
}

impl<'a> Checker<'a, '_> {
    pub fn variable(&mut self, name: &'a str, place: Place) -> Outcome<Occurrence> {
        if let Some(start) = self.frame.pattern {
            if self.frame.bindings[start..].iter().any(|entry| entry.0 == name) {
                let message = format!("`{name}` is in this pattern twice");
                return Err(Error::at(ErrorKind::Name, place, message));
            }
            let ty = self.unknown();
            return Ok(Occurrence { slot: self.frame.bind(name, ty.clone()), ty, first: true });
        }
        let occurrence = match self.frame.binding(name).cloned() {
            Some(Binding::Value { slot, ty, general }) => {
                Occurrence { slot, ty: self.specialise(ty, &general)?, first: false }
            }
            _ => self.rule_variable(name, place)?,
        };
        self.frame.uses.push(occurrence.slot);
        Ok(occurrence)
    }

    fn rule_variable(&mut self, name: &'a str, place: Place) -> Outcome<Occurrence> {
        // An anonymous variable of an outer rule is not captured.
        let outer =
            if name.starts_with('_') { self.frame.rules.len().saturating_sub(1) } else { 0 };
        let mut variables = self.frame.rules[outer..].iter_mut().flatten();
        if let Some(known) = variables.find(|variable| variable.name == name && name != "_") {
            known.again.get_or_insert(place);
            return Ok(Occurrence { slot: known.slot, ty: known.ty.clone(), first: false });
        }
        let (slot, ty) = (self.frame.slot(), self.unknown());
        let Some(variables) = self.frame.rules.last_mut() else {
            return Err(Error::at(ErrorKind::Unsafe, place, format!("`{name}` is not bound")));
        };
        variables.push(RuleVariable { name, slot, ty: ty.clone(), place, again: None });
        Ok(Occurrence { slot, ty, first: true })
    }

    fn specialise(&mut self, ty: Type, general: &[u32]) -> Outcome<Type> {
        if general.is_empty() {
            return Ok(ty);
        }
        let fresh = self.unknowns(general.len());
        Ok(self.known(&ty)?.map(&mut |part| match part {
            Type::Unknown(id) => Some(fresh[general.iter().position(|other| other == id)?].clone()),
            _ => None,
        }))
    }

    /// The unknowns of `ty` that nothing else in scope depends on. `except` is the slot it is for.
    pub fn generalisable(&self, ty: &Type, except: Option<Slot>) -> Outcome<Vec<u32>> {
        let (mut own, mut shared) = (vec![], vec![]);
        self.open_unknowns(ty, &mut own)?;
        if own.is_empty() {
            return Ok(own);
        }
        let others = self.frame.variables().filter(|(slot, _)| Some(*slot) != except);
        let waiting = self.frame.erasures.iter().flat_map(|it| [&it.ty, &it.sort]);
        let params = self.frame.instances.iter().flat_map(|it| &it.params);
        for ty in others.map(|(_, ty)| ty).chain(waiting).chain(params) {
            self.open_unknowns(ty, &mut shared)?;
        }
        for (_, binding) in &self.frame.bindings {
            if let Binding::Function(id) = binding {
                let signature = &self.defs.functions[*id].signature;
                for ty in signature.args.iter().chain([&signature.result]) {
                    self.open_unknowns(ty, &mut shared)?;
                }
            }
        }
        own.retain(|id| !shared.contains(id));
        Ok(own)
    }
}
