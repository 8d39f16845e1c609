//! What code that is not typed can reach by the names in it: values that it may call, parameters
//! of functors that it may apply, and module types that it may give to a module.

use std::sync::Arc;

use catalyst_syntax::{FileId, Span, ast};
use rustc_hash::{FxHashMap, FxHashSet};

use super::expressions::discard;
use super::mentioned::Places;
use super::mentions::Mentions;
use super::signatures::Reading;
use super::{Position, Typer, node};
use crate::RegionKind;
use crate::core::{ExprKind, Opaque, Origin, Statement, VarId};
use crate::env::{
    Entry, Env, FrameId, Functor, FunctorBody, Module, Signature, Space, Symbol, Value, Within,
};
use crate::types::Ty;

/// What has been reached so far, each with the name in the text that leads to it.
#[derive(Default)]
pub(super) struct Reach {
    pub uses: Vec<(Value, Span)>,
    /// The values that the code may have to supply, and so to prove the specs of.
    pub gives: Vec<(VarId, Span)>,
    /// Whole files that are not loaded yet. Loading one now could close a cycle.
    pub files: Vec<(Symbol, FileId, Span)>,
    /// The values of each module that was not found, as [`all_values_of`] names them.
    pub unseen: Vec<Arc<str>>,
    seen: FxHashSet<(FrameId, Side)>,
    seen_functors: Vec<(Arc<Functor>, Side)>,
}

/// Whether code uses a module, or may have to supply it as well.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Used,
    Given,
}

/// How many of a module's values are wanted. Each has those of the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Sure,
    /// Those that it may have.
    Possible,
    /// Those that the text of its functors exports or takes.
    Functors,
}

/// The obligations of a unit that belong to none of its definitions.
#[derive(Default)]
pub(super) struct Owed {
    statements: Vec<Statement>,
    /// A text may be read many times, and is charged once for each name.
    charged: FxHashSet<(Span, Arc<str>)>,
    /// The module types that have been read as parameters, by their text and its frame.
    samples: FxHashMap<(Span, FrameId), Module>,
}

impl Owed {
    pub fn take_statements(&mut self) -> Vec<Statement> {
        std::mem::take(&mut self.statements)
    }
}

impl Typer<'_> {
    /// Code with these mentions, at the current place. Each name is looked up here and in every
    /// module that the code may open.
    pub(super) fn opaque_code(
        &mut self,
        mentions: &Mentions,
        reason: String,
        span: Span,
    ) -> Opaque {
        let mut reach = Reach::default();
        let Places { scopes, partly_used, whole, has_unknown } =
            self.places_of(mentions, self.env());
        whole.into_iter().for_each(|(it, at)| self.reach_module(it, Side::Used, at, &mut reach));
        for path in &mentions.values {
            for &scope in &partly_used {
                for entry in self.entries_at(scope, &path.modules, Space::Value, path) {
                    if let Entry::Value(value) = entry {
                        reach.uses.push((value, path.span));
                    }
                }
            }
            self.owe_foreign_value(path, has_unknown);
        }
        if !mentions.passed.is_empty() || mentions.inferred_pack.is_some() {
            // The code may have its own name for the module that it passes on.
            mentions.passed.iter().chain(&mentions.whole).for_each(|it| self.owe_passed_module(it));
        }
        self.reach_module_types(mentions, &scopes, &mut reach);
        self.opaque_with(reach, reason, span)
    }

    pub(super) fn opaque_with(&mut self, mut reach: Reach, reason: String, span: Span) -> Opaque {
        let late = reach.files.into_iter().map(|(name, user, at)| (span, name, user, at));
        self.pending.late_uses.extend(late);
        let mut seen = FxHashSet::default();
        reach.uses.retain(|(value, _)| seen.insert(value.var));
        reach.uses.iter().for_each(|(value, _)| self.store.taint_shared(value.scheme));
        let uses = reach.uses.into_iter().map(|(value, at)| (value.var, at)).collect();
        Opaque { reason, span, uses, gives: reach.gives }
    }

    /// A signature item outside the subset may give the module types that it names to
    /// any module, so their specs cannot be proved.
    pub(super) fn owe_signatures(&mut self, mentions: &Mentions, reason: &str, span: Span) {
        if mentions.signatures.is_empty() {
            return;
        }
        let mut reach = Reach::default();
        let signatures = self.signatures_named(mentions, self.env());
        self.reach_signatures(signatures, Side::Given, &mut reach);
        if !reach.uses.is_empty() && self.cx.owed.charged.insert((span, reason.into())) {
            let opaque = Box::new(self.opaque_with(reach, reason.to_owned(), span));
            self.cx.owed.statements.push(discard(node(ExprKind::Opaque(opaque), Ty::UNIT, span)));
        }
    }

    /// Adds the values of a module, of its submodules, and of its functors' results and parameters.
    pub(super) fn reach_module(&mut self, module: Module, side: Side, at: Span, reach: &mut Reach) {
        let mut waiting = vec![(module, side)];
        while let Some((module, side)) = waiting.pop() {
            match module {
                Module::Structure(frame) if reach.seen.insert((frame, side)) => {
                    for slot in self.frames.exports(frame) {
                        let inner = match &slot.entry {
                            Entry::Value(value) => {
                                reach.uses.push((*value, at));
                                reach
                                    .gives
                                    .extend((side == Side::Given).then_some((value.var, at)));
                                None
                            }
                            entry => module_in(entry),
                        };
                        waiting.extend(inner.map(|inner| (inner, side)));
                    }
                }
                Module::Functor(functor) => {
                    let is_it = |it: &(_, Side)| Arc::ptr_eq(&it.0, &functor) && it.1 == side;
                    if reach.seen_functors.iter().any(is_it) {
                        continue;
                    }
                    for (parameter, result) in self.functor_parts(&functor) {
                        waiting.extend([(parameter, Side::Given), (result, side)]);
                    }
                    self.reach_earlier_arguments(&functor, at, reach);
                    reach.seen_functors.push((functor, side));
                }
                Module::File(name, user) => match self.imports.get(&(name, user)) {
                    Some(module) => waiting.push((module.clone(), side)),
                    None if self.session.library_files.contains(&user) => {}
                    None => reach.files.push((name, user, at)),
                },
                other => reach.unseen.extend(all_values_of(&other)),
            }
        }
    }

    /// The values of a module and its submodules.
    pub(super) fn values_within(&self, module: &Module, extent: Extent) -> Vec<Value> {
        let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting = vec![module.clone()];
        while let Some(module) = waiting.pop() {
            match module {
                Module::Structure(frame) if seen.insert(frame) => {
                    for slot in self.frames.exports(frame) {
                        match &slot.entry {
                            Entry::Value(value) => values.push(*value),
                            Entry::Maybe(_) if extent == Extent::Sure => {}
                            entry => waiting.extend(module_in(entry)),
                        }
                    }
                }
                Module::Functor(functor) if extent == Extent::Functors => {
                    waiting.extend(functor.generic.clone().into_iter().flat_map(<[_; 2]>::from));
                }
                Module::File(name, user) => {
                    waiting.extend(self.imports.get(&(name, user)).cloned())
                }
                _ => {}
            }
        }
        values
    }

    pub(super) fn reach_signatures(
        &mut self,
        signatures: Vec<(Signature, Span)>,
        side: Side,
        reach: &mut Reach,
    ) {
        for (Signature { tree, env }, at) in signatures {
            let sample = self.sample(&tree, env);
            self.reach_module(sample, side, at, reach);
        }
    }

    /// A module whose values have the specs of a module type, if that has any. No code has them.
    fn sample(&mut self, tree: &ast::ModuleType, env: Env) -> Module {
        if let Some(module) = self.cx.owed.samples.get(&(tree.span, env.frame)) {
            return module.clone();
        }
        // Once every unit has been read, there is none for the variables to belong to.
        if self.cx.role.is_none() || !self.has_specs(tree, env) {
            return Module::Unknown(None);
        }
        let module = self.restoring(|typer| {
            typer.cx.here = Position { quiet: true, ..Position::default() };
            typer.revisit(env);
            typer.module_type(tree, &Reading::Parameter, &[], None, &mut Vec::new())
        });
        self.cx.owed.samples.insert((tree.span, env.frame), module.clone());
        module
    }

    /// The parameter and the result of a functor for any argument, from each text that it has.
    pub(super) fn functor_parts(&mut self, functor: &Functor) -> Vec<(Module, Module)> {
        let mut parts = Vec::from_iter(functor.generic.clone());
        match &functor.body {
            FunctorBody::Text(body, span) if parts.is_empty() => {
                parts.extend(self.session.original_functors.get(&(*span, body.span)).cloned());
            }
            FunctorBody::Described(described) if !described.checks_argument => {
                let (mut parameter, mut env) = (Module::Unknown(None), functor.env);
                if let ast::FunctorParameter::Named(name, tree) = &functor.parameter {
                    parameter = self.sample(tree, env);
                    env = self.restoring(|typer| {
                        typer.revisit(env);
                        typer.bind(Space::Module, &name.text, Entry::Module(parameter.clone()), 0);
                        typer.env()
                    });
                }
                parts.push((parameter, self.sample(&described.result, env)));
                for inner in described
                    .inner
                    .iter()
                    .flat_map(|it| self.possible_functors(it))
                    .collect::<Vec<_>>()
                {
                    parts.extend(self.functor_parts(&inner));
                }
            }
            _ => {}
        }
        parts
    }

    /// A functor that came from an application can use that application's argument. Its own text
    /// has been checked against the values that the parameter lists, but not against any others.
    fn reach_earlier_arguments(&mut self, functor: &Functor, at: Span, reach: &mut Reach) {
        for env in self.frames.around(functor.env) {
            let kind = self.frames.region(env.frame).map(|id| self.regions[id.0 as usize].kind);
            if let Some(RegionKind::Application { .. }) = kind
                && let Some(slot) = self.frames.get(env.frame).slots.first()
                && let Entry::Module(argument) = &slot.entry
            {
                let is_listed = |value: &Value| {
                    let original = self.program.variable(self.program.source_of(value.var));
                    original.origin == Origin::Parameter
                };
                let values = self.values_within(argument, Extent::Functors).into_iter();
                reach.uses.extend(values.filter(|it| !is_listed(it)).map(|it| (it, at)));
            }
        }
    }

    /// A value of a module that was not found has no variable, but an `assume` may give it a
    /// precondition. So it escapes in a statement of its own.
    fn owe_foreign_value(&mut self, path: &ast::Path, opens_unknown: bool) {
        let found = self.resolve(Space::Value, path);
        let may_be_foreign = found.veiled || found.missing.is_some();
        let mut names = Vec::from_iter(may_be_foreign.then(|| found.foreign_name(path)));
        // A module of the user's may include an unknown one after the definition.
        let may_be_hidden = found.veiled
            && matches!(found.entry, Some(Entry::Value(value)) if !self.is_library_value(value.var));
        names.extend((opens_unknown || may_be_hidden).then(|| path.name.clone()));
        names.into_iter().for_each(|name| self.owe_foreign(name.into(), path.span));
    }

    /// The same for every such value in the module at `path`, which code that is not typed may get.
    fn owe_passed_module(&mut self, path: &ast::Path) {
        let (scope, mut reach) = (Within::Scope(self.env()), Reach::default());
        let modules = self.modules_at(scope, &path.modules, &path.name, path.span);
        if modules.is_empty() {
            self.owe_modules_named(&path.name, path.span);
        }
        modules.into_iter().for_each(|it| self.reach_module(it, Side::Used, path.span, &mut reach));
        for (name, ..) in reach.files {
            let name = self.frames.symbols.text(name).to_owned();
            self.owe_modules_named(&name, path.span);
        }
        reach.unseen.into_iter().for_each(|name| self.owe_foreign(name, path.span));
    }

    /// The same for each module of this name that was not found, or that is within such a one.
    pub(super) fn owe_modules_named(&mut self, name: &str, span: Span) {
        if let Some(values) = all_values_of(&Module::Unknown(Some(name.into()))) {
            self.owe_foreign(values, span);
        }
    }

    fn owe_foreign(&mut self, name: Arc<str>, span: Span) {
        if self.cx.owed.charged.insert((span, name.clone())) {
            let value = node(ExprKind::Foreign { name, maybe: None }, Ty::UNKNOWN, span);
            let statement = discard(self.escaped(value));
            self.cx.owed.statements.push(statement);
        }
    }

    pub(super) fn is_library_value(&self, var: VarId) -> bool {
        self.session.library_files.contains(&self.program.variable(var).span.file)
    }
}

/// What the core calls any value of a module that was not found.
fn all_values_of(module: &Module) -> Option<Arc<str>> {
    let Module::Unknown(Some(name)) = module else { return None };
    Some(format!("({name}.{})", ast::ANY_NAME).into())
}

/// The module that an entry holds, or may hold.
fn module_in(entry: &Entry) -> Option<Module> {
    match entry {
        Entry::Module(module) => Some(module.clone()),
        Entry::Maybe(frame) => Some(Module::Structure(*frame)),
        Entry::MaybeFunctor(functor) => Some(Module::Functor(functor.clone())),
        _ => None,
    }
}
