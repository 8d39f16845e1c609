//! Functors' parameters, their arguments, and the copies that applications make.

use catalyst_frontend::core::{ExprKind, Origin, VarId};
use catalyst_specs::logic::{Spec, Trust};

use super::{Definition, Index, promises};
use crate::Subject;

impl Index<'_> {
    /// For the copy that a functor application makes of a definition, the functor's own text, unless
    /// something in the copy has a spec that was written for it alone.
    pub fn original(&self, subject: Subject) -> Option<VarId> {
        let Subject::Named(var) = subject else { return None };
        let original = self.program.variable(var).copy_of?;
        let task = self.task_of(var);
        let has_only_copied_specs = |var: VarId| {
            self.specs.of(var).iter().all(|spec| self.specs.copied.contains(&(var, spec.span)))
        };
        (!self.is_argument(var)
            && self.definition(original).is_some()
            && self.variables(&task).into_iter().all(has_only_copied_specs)
            && self.reaches(&task).into_iter().all(has_only_copied_specs))
        .then_some(original)
    }

    /// Whether a fault of the functor's own text is all that need be said of this copy. That leaves
    /// out code which runs when another file applies the functor, since no call of it is checked.
    pub fn shares_faults_with(&self, copy: VarId, original: VarId) -> bool {
        let is_function = |code: Definition| matches!(code.value().kind, ExprKind::Lambda { .. });
        self.program.variable(copy).unit == self.program.variable(original).unit
            || self.definition(copy).is_some_and(is_function)
    }

    /// The definition whose check for any argument covers this one. Each copy has its own check.
    pub fn checked_as(&self, var: VarId) -> VarId {
        var
    }

    /// Whether it is a copy that may fail where the functor's own text does not. Any copy of the
    /// user's code may: its types may be inexact, its callees known, and its callers others.
    pub fn differs_from_original(&self, var: VarId) -> bool {
        self.program.variable(var).copy_of.is_some()
            && !self.is_argument(var)
            && !self.is_library(var)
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
