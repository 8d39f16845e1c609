//! Top-level definitions, which are evaluated when they are first needed.
//!
//! That is faithful only while they hold no mutable state. Once one is seen to, every definition
//! that can reach it is run first, in source order, as it would be when the program is loaded.

use catalyst_frontend::core::{
    Binding, ConstructorId, Expr, ExprKind, PatternKind, Program, Role, Statement, VarId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Blame, Env, Machine, Obstacle, Outcome, Stop, Value};

pub struct Globals<'p> {
    program: &'p Program,
    /// In source order.
    definitions: Vec<Definition<'p>>,
    index: FxHashMap<VarId, usize>,
    /// Each exception that is another name for one.
    renamed: FxHashMap<ConstructorId, ConstructorId>,
    predefined: Vec<ConstructorId>,
    values: FxHashMap<VarId, Value<'p>>,
    /// The definitions that were seen to hold mutable state, and how many `eager` allows for.
    stateful: FxHashSet<usize>,
    known: usize,
    eager: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Definition<'p> {
    value: &'p Expr,
    /// Absent in a `let rec`.
    binding: Option<&'p Binding>,
    /// The functor whose body it is in, if it is in one.
    functor: Option<&'p Statement>,
}

impl<'p> Globals<'p> {
    pub fn new(program: &'p Program) -> Globals<'p> {
        let mut globals = Globals {
            program,
            definitions: Vec::new(),
            index: FxHashMap::default(),
            renamed: FxHashMap::default(),
            predefined: Vec::new(),
            values: FxHashMap::default(),
            stateful: FxHashSet::default(),
            known: 0,
            eager: Vec::new(),
        };
        for unit in &program.units {
            globals.add(&unit.statements, unit.role, None);
        }
        globals
    }

    pub fn first_name(&self, exception: ConstructorId) -> ConstructorId {
        self.renamed.get(&exception).copied().unwrap_or(exception)
    }

    pub fn predefined(&self, name: &str) -> Option<ConstructorId> {
        self.predefined.iter().copied().find(|id| &*self.program.constructor(*id).name == name)
    }

    /// Takes account of the state that the last trial found, and says whether it found any.
    pub fn learn(&mut self) -> bool {
        if std::mem::replace(&mut self.known, self.stateful.len()) == self.stateful.len() {
            return false;
        }
        let mut reaching = self.stateful.clone();
        let first = reaching.iter().copied().min().unwrap_or(0);
        // A second pass is needed only within a `let rec`.
        let mut count = 0;
        while std::mem::replace(&mut count, reaching.len()) != reaching.len() {
            for (at, definition) in self.definitions.iter().enumerate().skip(first) {
                let is_reaching =
                    |var: &VarId| self.index.get(var).is_some_and(|it| reaching.contains(it));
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
            let mut homes = self.stateful.iter().filter_map(|at| self.definitions[*at].functor);
            homes.any(|home| std::ptr::eq(home, functor))
        };
        let runs = |at: &usize| {
            let Definition { value, functor, .. } = self.definitions[*at];
            !matches!(value.kind, ExprKind::Lambda { .. }) && functor.is_none_or(in_use)
        };
        self.eager = reaching.into_iter().filter(runs).collect();
        self.eager.sort_unstable();
        true
    }

    fn add(&mut self, statements: &'p [Statement], role: Role, functor: Option<&'p Statement>) {
        for statement in statements {
            match statement {
                Statement::Let(bindings) => {
                    for binding in bindings {
                        binding.pattern.walk(&mut |pattern| {
                            if let PatternKind::Bind(var, _) = pattern.kind {
                                self.index.insert(var, self.definitions.len());
                            }
                        });
                        let value = &binding.value;
                        self.definitions.push(Definition {
                            value,
                            binding: Some(binding),
                            functor,
                        });
                    }
                }
                Statement::Rec(group) => {
                    for (var, value) in group {
                        self.index.insert(*var, self.definitions.len());
                        self.definitions.push(Definition { value, binding: None, functor });
                    }
                }
                Statement::Exception { constructor, same_as } => {
                    if let Some(other) = same_as {
                        self.renamed.insert(*constructor, self.first_name(*other));
                    }
                    self.predefined.extend((role == Role::Library).then_some(*constructor));
                }
                Statement::Functor(body) => self.add(body, role, Some(statement)),
            }
        }
    }
}

impl<'p> Machine<'p> {
    /// The value of a top-level variable.
    pub fn global(&mut self, var: VarId) -> Outcome<'p> {
        if let Some(value) = self.globals.values.get(&var) {
            return Ok(*value);
        }
        let Some(&at) = self.globals.index.get(&var) else {
            return self.parameter(var);
        };
        let Definition { value, binding, .. } = self.globals.definitions[at];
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

    /// The right-hand side that defines a top-level variable.
    pub fn definition(&self, var: VarId) -> Option<&'p Expr> {
        self.globals.index.get(&var).map(|at| self.globals.definitions[*at].value)
    }

    /// The top-level variable in whose definition a local one is bound.
    pub fn enclosing(&self, local: VarId) -> Option<VarId> {
        let span = self.program.variable(local).span;
        let binds = |statement: &Statement| match statement {
            Statement::Let(all) => all.iter().any(|it| it.pattern.as_name() == Some(local)),
            Statement::Rec(group) => group.iter().any(|(var, _)| *var == local),
            _ => false,
        };
        let holds = |value: &Expr| {
            let mut found = false;
            value.walk(&mut |expr| {
                if let ExprKind::Block { statements, .. } = &expr.kind {
                    found |= statements.iter().any(binds);
                }
            });
            found
        };
        let is_it = |at: usize| {
            let value = self.globals.definitions[at].value;
            value.span.contains(span) && holds(value)
        };
        self.globals.index.iter().filter(|(_, at)| is_it(**at)).map(|(var, _)| *var).min()
    }

    pub(super) fn load_globals(&mut self) {
        self.globals.values.clear();
        for position in 0..self.globals.eager.len() {
            let at = self.globals.eager[position];
            self.is_inexact |= self.define(at).is_err();
        }
    }

    fn is_entry(&self, at: usize) -> bool {
        self.monitor.entry.is_some_and(|var| self.globals.index.get(&var) == Some(&at))
    }

    /// A value of a functor's parameter.
    fn parameter(&mut self, var: VarId) -> Outcome<'p> {
        let given = self.monitor.parameters.iter().find(|(param, _)| *param == var);
        let Some((_, datum)) = given.cloned() else { return self.stuck(Obstacle::Variable(var)) };
        let value = self.load(&datum)?;
        self.globals.values.insert(var, value);
        Ok(value)
    }

    fn define(&mut self, at: usize) -> Result<(), Stop> {
        let Definition { value, binding, .. } = self.globals.definitions[at];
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
