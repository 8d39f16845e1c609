//! Which definitions may have an obligation, and which are checked only through their callers.

use std::sync::Arc;

use catalyst_frontend::core::{Expr, ExprKind, Role, TypeMap, TypeVar, VarId};
use catalyst_specs::logic::{Refined, Spec, Trust};
use catalyst_syntax::FileId;
use catalyst_syntax::ast::ANY_NAME;
use rustc_hash::FxHashSet;

use super::{Definition, Index, Task, definitions, for_each_mention};
use crate::exact::compares_at_a_parameter;

impl Index<'_> {
    pub(super) fn has_work(&self, task: &Task) -> bool {
        let variables = self.variables(task);
        if variables.iter().any(|var| self.is_library(*var)) {
            // A user may claim more of a value in an application of a library functor.
            let is_users = |var: VarId, spec: &Spec| !self.specs.copied.contains(&(var, spec.span));
            return variables
                .iter()
                .any(|var| self.specs.of(*var).iter().any(|spec| is_users(*var, spec)));
        }
        self.options.safety
            || self.options.overflow
            || variables.iter().any(|var| self.is_specified(*var))
            || !self.specs.relations.is_empty()
                && task.definition.is_some_and(|definition| self.may_oblige(definition.value()))
    }

    /// Whether the code holds a local spec or mentions a demanding variable.
    fn may_oblige(&self, expr: &Expr) -> bool {
        self.may_call_with_precondition(expr) || self.has_local_spec(expr)
    }

    pub(crate) fn may_call_with_precondition(&self, expr: &Expr) -> bool {
        let mut found = false;
        for_each_mention(expr, &mut |var, _| found |= self.demanding.contains(&var));
        expr.walk(&mut |inner| match &inner.kind {
            ExprKind::Foreign { name, maybe } => {
                let mut specs = self.specs.of_foreign(name, inner.span.file).into_iter();
                found |= specs.any(|spec| has_precondition(&spec.refined))
                    || !self.foreign_candidates(name, *maybe, inner.span.file).is_empty();
            }
            ExprKind::Opaque(opaque) => {
                found |= opaque.gives.iter().any(|(var, _)| self.asks_of_arguments(*var));
            }
            _ => found |= self.unchecked_access(inner).is_some_and(|var| !self.is_library(var)),
        });
        found
    }

    /// The values with preconditions, of modules with no source, that a name may mean because such
    /// a module was opened or included.
    pub(crate) fn foreign_candidates(
        &self,
        name: &str,
        maybe: Option<VarId>,
        file: FileId,
    ) -> Vec<&Arc<str>> {
        // In parentheses, the path starts at a module of the file's own, which may include any.
        let own = name.strip_prefix('(').and_then(|path| path.strip_suffix(')'));
        let own = own.or(maybe.is_some_and(|var| !self.is_library(var)).then_some(name));
        let ending = own.map_or(name, without_modules);
        let whole_module = own.and_then(|path| path.strip_suffix(ANY_NAME));
        // It may be a submodule of one that is opened or included.
        let is_within = |known: &str, module: &str| {
            known.starts_with(module) || known.contains(&format!(".{module}"))
        };
        let may_be = |known: &&Arc<str>| {
            (known.strip_suffix(ending).is_some_and(|modules| modules.ends_with('.'))
                || whole_module.is_some_and(|module| is_within(known, module)))
                && self.specs.of_foreign(known, file).iter().any(|it| has_precondition(&it.refined))
        };
        let mut found: Vec<_> = self.specs.foreign.keys().filter(may_be).collect();
        found.sort();
        found
    }

    pub(crate) fn may_assert_or_oblige(&self, expr: &Expr) -> bool {
        let mut found = self.may_oblige(expr);
        expr.walk(&mut |inner| found |= matches!(inner.kind, ExprKind::Assert(_)));
        found
    }

    /// Whether its specs all hold at less than its own type, so that a use may be at another.
    fn is_narrowed(&self, var: VarId) -> bool {
        let (specs, ty) = (self.specs.of(var), &self.program.variable(var).ty);
        specs.iter().any(|spec| !self.is_assumed(var, spec))
            && specs.iter().all(|spec| !spec.ty.matches(ty, &mut TypeMap::default()))
            && !self.is_library(var)
    }

    pub(super) fn has_local_spec(&self, expr: &Expr) -> bool {
        let mut found = false;
        expr.walk(&mut |inner| {
            if let ExprKind::Block { statements, .. } = &inner.kind {
                let mut locals =
                    definitions(statements).into_iter().flat_map(Definition::variables);
                found |= locals.any(|var| self.has_spec(var));
            }
        });
        found
    }

    pub(super) fn find_hidden(&mut self) {
        let (mut called, mut exposed) = (FxHashSet::default(), FxHashSet::default());
        for unit in self.program.units.iter().filter(|unit| unit.role != Role::Library) {
            for definition in definitions(&unit.statements) {
                let group: &[(VarId, Expr)] = match definition {
                    Definition::Rec(group, _) => group,
                    Definition::Let(_) => &[],
                };
                let has_spec = definition.variables().iter().any(|var| self.has_spec(*var));
                for_each_mention(definition.value(), &mut |var, is_opaque| {
                    if is_opaque
                        || unit.role != Role::Checked && self.program.variable(var).exported
                    {
                        exposed.insert(var);
                    } else if has_spec || group.iter().all(|(member, _)| *member != var) {
                        called.insert(var);
                    }
                });
            }
        }
        // A member of a group that is called from outside it brings in the others.
        for var in called.clone() {
            if let Some(Definition::Rec(group, _)) = self.definition(var) {
                called.extend(group.iter().map(|(member, _)| *member));
            }
        }
        // Nothing can call an unexported function that nothing mentions, so it cannot fail.
        let is_unreachable = |var: &VarId| {
            !self.program.variable(*var).exported && !self.has_spec(*var) && !exposed.contains(var)
        };
        for (var, definition) in &self.definitions {
            let is_dead = match definition {
                Definition::Rec(group, _) => group.iter().all(|(it, _)| is_unreachable(it)),
                Definition::Let(_) => is_unreachable(var),
            };
            called.extend(is_dead.then_some(*var));
        }
        called.retain(|var| {
            let variable = self.program.variable(*var);
            let is_closed =
                self.options.closed && self.program.unit(variable.unit).role == Role::Checked;
            let is_function = |definition: Definition| {
                matches!(definition.value().kind, ExprKind::Lambda { .. })
                    && definition.variables().len() == 1
                    && !self.has_local_spec(definition.value())
            };
            (is_closed || !variable.exported)
                && !exposed.contains(var)
                && !self.has_spec(*var)
                && !self.is_library(*var)
                && self.definition(*var).is_some_and(is_function)
        });
        self.hidden = called;
    }

    /// Whether the spec is the library's own, and not one that a user gave to a library value.
    fn is_built_in(&self, var: VarId, spec: &Spec) -> bool {
        let is_original = self.program.variable(var).copy_of.is_none();
        self.is_library(var)
            && spec.trust == Trust::Claimed
            && (is_original || self.specs.copied.contains(&(var, spec.span)))
    }

    pub(super) fn find_demanding(&mut self, all: &[Definition]) {
        for (var, specs) in &self.specs.specs {
            let is_demand = |spec: &Spec| {
                (spec.trust != Trust::Safety || self.options.safety && !self.is_library(*var))
                    && has_precondition(&spec.refined)
                    && !self.is_built_in(*var, spec)
            };
            if specs.iter().any(is_demand) {
                self.demanding.insert(*var);
            }
        }
        let is_polymorphic =
            |var: VarId| !self.program.variable(var).generic.is_empty() && !self.is_library(var);
        let is_in_functor = |var: VarId| {
            let span = self.program.variable(var).span;
            !self.is_library(var) && self.program.functors.iter().any(|it| it.body.contains(span))
        };
        let mut waiting: Vec<(VarId, &Expr)> = all
            .iter()
            .flat_map(|definition| {
                definition.variables().into_iter().map(|var| (var, definition.value()))
            })
            .filter(|(var, _)| {
                self.hidden.contains(var)
                    || self.is_narrowed(*var)
                    || is_polymorphic(*var)
                    || is_in_functor(*var)
            })
            .collect();
        // Definitions come before their uses, so only mutual recursion needs a second round.
        loop {
            let before = waiting.len();
            waiting.retain(|(var, value)| {
                let may_oblige = if self.hidden.contains(var) {
                    self.may_oblige(value)
                } else if self.is_narrowed(*var) {
                    self.may_assert_or_oblige(value)
                } else {
                    // Its own check took its comparisons to be exact, which they may not be at a
                    // use, or in an application that opaque code makes.
                    let is_compared = |own: TypeVar| self.is_compared(own);
                    self.may_call_with_precondition(value)
                        && (self.program.variable(*var).generic.iter().copied().any(is_compared)
                            || compares_at_a_parameter(self.program, value, &is_compared))
                };
                !(may_oblige && self.demanding.insert(*var))
            });
            if waiting.len() == before {
                return;
            }
        }
    }
}

fn without_modules(mut path: &str) -> &str {
    while let Some((_, rest)) =
        path.split_once('.').filter(|_| path.starts_with(char::is_uppercase))
    {
        path = rest;
    }
    path
}

/// Whether a caller has anything to prove.
pub(crate) fn has_precondition(refined: &Refined) -> bool {
    match refined {
        Refined::Base { .. } => false,
        Refined::Tuple(parts) => parts.iter().any(has_precondition),
        Refined::Function { param, result, .. } => promises(param) || has_precondition(result),
    }
}

/// Whether whoever supplies a value of this type has anything to prove.
pub(crate) fn promises(refined: &Refined) -> bool {
    match refined {
        Refined::Base { conjuncts, .. } => !conjuncts.is_empty(),
        Refined::Tuple(parts) => parts.iter().any(promises),
        Refined::Function { param, result, .. } => has_precondition(param) || promises(result),
    }
}
