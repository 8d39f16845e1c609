//! Functors' parameters, their arguments, and the copies that applications make.

use catalyst_frontend::core::{Expr, ExprKind, Origin, VarId};
use catalyst_specs::logic::{Spec, Trust};

use rustc_hash::FxHashSet;

use super::{Index, for_each_mention, promises};
use crate::Subject;
use crate::exact::compares_inexactly;

impl Index<'_> {
    /// For the copy that a functor application makes of a definition, the functor's own text.
    pub fn original(&self, subject: Subject) -> Option<VarId> {
        let Subject::Named(var) = subject else { return None };
        let is_copied = |spec: &Spec| self.specs.copied.contains(&(var, spec.span));
        let original = self.program.variable(var).copy_of?;
        (!self.is_argument(var)
            && self.definition(original).is_some()
            && self.specs.of(var).iter().all(is_copied))
        .then_some(original)
    }

    /// The definition whose check for any argument covers this one.
    pub fn checked_as(&self, var: VarId) -> VarId {
        self.original(Subject::Named(var))
            .filter(|_| !self.differs_from_original(var))
            .unwrap_or(var)
    }

    /// Whether it is a copy that may fail where the functor's own text does not, itself or through
    /// other copies. That check may have taken its comparisons to be exact, or not seen its callees.
    pub fn differs_from_original(&self, var: VarId) -> bool {
        let (mut seen, mut pending) = (FxHashSet::from_iter([var]), vec![var]);
        while let Some(var) = pending.pop() {
            let is_copy = self.program.variable(var).copy_of.is_some() && !self.is_argument(var);
            let Some(definition) =
                self.definition(var).filter(|_| is_copy && !self.is_library(var))
            else {
                continue;
            };
            let code = definition.value();
            if compares_inexactly(self.program, code, |var| self.is_compared(var))
                || self.original(Subject::Named(var)).is_none_or(|it| self.sees_more(code, it))
                || self.has_local_spec(code)
            {
                return true;
            }
            for_each_mention(definition.value(), &mut |used, _| {
                pending.extend(seen.insert(used).then_some(used))
            });
        }
        false
    }

    /// Whether a copy's code names a value that was unknown in the functor's own text.
    fn sees_more(&self, code: &Expr, original: VarId) -> bool {
        let mut known = FxHashSet::default();
        if let Some(definition) = self.definition(original) {
            definition.value().walk(&mut |inner| {
                if let ExprKind::Var(var) = inner.kind {
                    known.insert(self.program.source_of(var));
                }
            });
        }
        let mut found = false;
        for_each_mention(code, &mut |var, _| {
            found |= !known.contains(&self.program.source_of(var)) && !self.is_library(var)
        });
        found
    }

    /// Whether the variable is a value of a functor's parameter that an argument may fail to supply.
    pub(crate) fn asks_of_arguments(&self, var: VarId) -> bool {
        !self.is_library(var) && self.specs.of(var).iter().any(|spec| promises(&spec.refined))
    }

    /// Whether the variable names a value of a functor's argument, in the copy for one application.
    pub(super) fn is_argument(&self, var: VarId) -> bool {
        let variable = self.program.variable(var);
        variable.origin == Origin::Bound
            && variable
                .copy_of
                .is_some_and(|original| self.program.variable(original).origin == Origin::Parameter)
    }

    pub(crate) fn is_library_parameter(&self, var: VarId) -> bool {
        self.is_argument(var)
            && self.program.variable(var).copy_of.is_some_and(|original| self.is_library(original))
    }

    /// For a value in an application of a library functor, the values of the argument.
    pub(crate) fn library_arguments(&self, var: VarId) -> Option<Vec<VarId>> {
        self.program.variable(var).copy_of.filter(|_| self.is_library(var))?;
        // A copy's variables are numbered consecutively, and the argument's come first.
        let earlier =
            (0..var.0).rev().map(VarId).skip_while(|var| !self.is_library_parameter(*var));
        Some(earlier.take_while(|var| self.is_library_parameter(*var)).collect())
    }

    /// What a functor assumes of its parameter is to be proved of each argument.
    pub fn is_assumed(&self, var: VarId, spec: &Spec) -> bool {
        let is_parameter = self.program.variable(var).origin == Origin::Parameter;
        is_parameter || spec.trust == Trust::Assumed && !self.is_argument(var)
    }
}
