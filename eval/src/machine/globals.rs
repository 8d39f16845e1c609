//! Top-level definitions, which are evaluated when they are first needed.
//!
//! That is faithful only while they hold no mutable state. Once one is seen to, every definition
//! that can reach it is run first, in source order, as it would be when the program is loaded.

use catalyst_frontend::core::{ExprKind, Statement, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definition, Definitions};
use super::{Blame, Env, Machine, Obstacle, Outcome, Stop, Value};

#[derive(Default)]
pub struct Globals<'p> {
    values: FxHashMap<VarId, Value<'p>>,
    /// The definitions that were seen to hold mutable state, and how many `eager` allows for.
    stateful: FxHashSet<usize>,
    known: usize,
    eager: Vec<usize>,
}

impl Globals<'_> {
    /// Takes account of the state that the last trial found, and says whether it found any.
    pub fn learn(&mut self, definitions: &Definitions) -> bool {
        if std::mem::replace(&mut self.known, self.stateful.len()) == self.stateful.len() {
            return false;
        }
        let mut reaching = self.stateful.clone();
        let first = reaching.iter().copied().min().unwrap_or(0);
        // A second pass is needed only within a `let rec`.
        let mut count = 0;
        while std::mem::replace(&mut count, reaching.len()) != reaching.len() {
            for (at, definition) in definitions.all.iter().enumerate().skip(first) {
                let is_reaching = |var: &VarId| {
                    definitions.index.get(var).is_some_and(|it| reaching.contains(it))
                };
                let mut reaches = false;
                definition.value.walk(&mut |expr| match &expr.kind {
                    ExprKind::Var(var) | ExprKind::Foreign { maybe: Some(var), .. } => {
                        reaches |= is_reaching(var);
                    }
                    ExprKind::Opaque(it) => {
                        reaches |= it.uses.iter().any(|(var, _)| is_reaching(var))
                    }
                    _ => {}
                });
                reaching.extend(reaches.then_some(at));
            }
        }
        let in_use = |functor: &Statement| {
            let mut homes = self.stateful.iter().filter_map(|at| definitions.all[*at].functor);
            homes.any(|home| std::ptr::eq(home, functor))
        };
        let runs = |at: &usize| {
            let Definition { value, functor, .. } = definitions.all[*at];
            !matches!(value.kind, ExprKind::Lambda { .. }) && functor.is_none_or(in_use)
        };
        self.eager = reaching.into_iter().filter(runs).collect();
        self.eager.sort_unstable();
        true
    }
}

impl<'p> Machine<'p> {
    /// The value of a top-level variable.
    pub fn global(&mut self, var: VarId) -> Outcome<'p> {
        if let Some(value) = self.globals.values.get(&var) {
            return Ok(*value);
        }
        let Some(&at) = self.definitions.index.get(&var) else {
            return self.parameter(var);
        };
        let Definition { value, binding, .. } = self.definitions.all[at];
        let is_named = binding.is_none_or(|binding| binding.pattern.as_name().is_some());
        if is_named && matches!(value.kind, ExprKind::Lambda { .. }) {
            return Ok(Value::Closure(value, Env::default(), Blame::Caller));
        }
        match self.define(at) {
            Ok(()) => self.globals.values.get(&var).copied().map_or_else(|| self.confused(), Ok),
            Err(Stop::Raised) if !self.is_entry(at) => {
                self.stuck(Obstacle::Other("a top-level definition that raises an exception"))
            }
            Err(stop) => Err(stop),
        }
    }

    pub(super) fn load_globals(&mut self) {
        self.globals.values.clear();
        let (all, mut eager) = (&self.definitions.all, self.globals.eager.clone());
        // What the users of the entry's file do to its state is no part of a call of the entry.
        if let Some(entry) = self.monitor.entry {
            eager.retain(|at| *at < self.definitions.count_through(entry));
        }
        for group in eager.chunk_by(|a, b| all[*a].group == all[*b].group) {
            let is_forward = self.is_forward(all[group[0]].value.span, true);
            for position in 0..group.len() {
                let at = group[if is_forward { position } else { group.len() - 1 - position }];
                self.is_inexact |= self.define(at).is_err();
            }
        }
    }

    /// Whether applying the functor around the entry to its made-up argument raises an exception.
    pub fn is_argument_refused(&mut self) -> bool {
        let definitions = self.definitions;
        let Some(&entry) = self.monitor.entry.and_then(|var| definitions.index.get(&var)) else {
            return false;
        };
        // The functors around one another have no definition between them that is in none.
        let is_inside = |at: &usize| definitions.all[*at].functor.is_some();
        let first = (0..=entry).rev().take_while(is_inside).last().unwrap_or(entry);
        let has_effect = |at: &usize| {
            let is_function = matches!(definitions.all[*at].value.kind, ExprKind::Lambda { .. });
            *at != entry && !is_function && !self.globals.eager.contains(at)
        };
        let body = (first..definitions.all.len()).take_while(is_inside);
        let body: Vec<usize> = body.filter(has_effect).collect();
        body.into_iter().any(|at| self.define(at) == Err(Stop::Raised))
    }

    fn is_entry(&self, at: usize) -> bool {
        self.monitor.entry.is_some_and(|var| self.definitions.index.get(&var) == Some(&at))
    }

    /// A value of a functor's parameter.
    fn parameter(&mut self, var: VarId) -> Outcome<'p> {
        let given = self.monitor.parameters.iter().find(|(param, _)| *param == var);
        let Some((_, datum)) = given.cloned() else { return self.stuck(Obstacle::Variable(var)) };
        let mut value = self.load(&datum)?;
        if !self.specs.of(var).is_empty() {
            let (recorded, datum) = self.record(value);
            self.monitor.used_parameters.push((var, datum));
            value = recorded;
        }
        self.globals.values.insert(var, value);
        Ok(value)
    }

    fn define(&mut self, at: usize) -> Result<(), Stop> {
        let Definition { value, binding, .. } = self.definitions.all[at];
        let Some(binding) = binding else { return self.stuck(Obstacle::Code(value)) };
        self.charge(1)?;
        let is_target = self.is_entry(at) && self.monitor.entry == self.monitor.target;
        let outer = (self.blame, self.is_printing, self.heap.mutables);
        self.blame = if is_target { Blame::Target } else { Blame::Caller };
        self.is_printing = false;
        let bound = self.binding(binding, Env::default());
        let made_state = self.heap.mutables != outer.2;
        (self.blame, self.is_printing, self.heap.mutables) = outer;
        let mut env = bound?;
        while env.0 != 0 {
            let link = self.heap.links[env.0 as usize - 1];
            let is_flat = matches!(link.value, Value::Int(_) | Value::Bool(_) | Value::String(_));
            if made_state && !is_flat {
                self.globals.stateful.insert(at);
            }
            self.globals.values.insert(VarId(link.key), link.value);
            env = link.parent;
        }
        Ok(())
    }
}
