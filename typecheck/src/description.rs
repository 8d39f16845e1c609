//! What is needed to infer a spec that can be written down.

use std::ops::Range;

use catalyst_frontend::core::{Expr, ExprKind, Role, Statement, UnitId, VarId};
use catalyst_specs::logic::Term;

use crate::index::{Definition, for_each_mention};
use crate::{Constraints, Context, Index, Subject, Task, checker};

/// A function with no spec: one at the top level, or a recursive one inside another.
#[derive(Clone, Copy, Debug)]
pub struct Unspecified<'a> {
    pub var: VarId,
    pub(crate) code: &'a Expr,
    /// The top-level definition that it is, or that it is in.
    pub(crate) task: Task<'a>,
}

/// A run of a function on any arguments.
#[derive(Debug)]
pub struct Description {
    pub constraints: Constraints,
    /// Each is a variable of the logic or a tuple of them, as is `result`.
    pub params: Vec<Term>,
    /// The variables of enclosing functions that the code mentions.
    pub captured: Vec<(VarId, Term)>,
    pub result: Term,
    /// The fact at the start of the run. It is `true`, and stands for the precondition.
    pub entry: usize,
    /// An unknown, applied to these values.
    pub postcondition: Term,
    /// Where a call has returned, and the postcondition is known.
    pub exit: Context,
    /// The obligations that the function would have if it had a spec.
    pub obligations: Range<usize>,
    pub recursive_calls: Vec<Call>,
}

#[derive(Clone, Debug)]
pub struct Call {
    pub context: Context,
    pub args: Vec<Term>,
    pub captured: Vec<(VarId, Term)>,
}

impl<'a> Index<'a> {
    /// The functions of a unit that a spec could be inferred for, each before those inside it.
    pub fn unspecified(&self, unit: UnitId) -> Vec<Unspecified<'a>> {
        let mut found = Vec::new();
        for task in self.definitions_of(unit) {
            let Some(definition) = task.definition else { continue };
            let code = definition.value();
            let is_named = match definition {
                Definition::Let(binding) => binding.pattern.as_name().is_some(),
                Definition::Rec(..) => true,
            };
            let is_function = code.ty.as_arrow().is_some()
                && !matches!(code.kind, ExprKind::Var(_) | ExprKind::Opaque(_));
            if let (Subject::Named(var), true) = (task.subject, is_named && is_function) {
                found.push(Unspecified { var, code, task });
            }
            visit_local_groups(code, &mut |group| {
                let functions =
                    group.iter().filter(|(_, code)| matches!(code.kind, ExprKind::Lambda { .. }));
                found.extend(functions.map(|(var, code)| Unspecified { var: *var, code, task }));
            });
        }
        found.retain(|one| {
            !self.has_spec(one.var) && self.program.variable(one.var).copy_of.is_none()
        });
        found
    }

    /// There is none if the checker cannot follow the code.
    pub fn describe(&self, function: &Unspecified<'a>) -> Option<Description> {
        checker::describe(self, function)
    }

    /// The calls of the function in the checked units, by the definition that they are checked in.
    pub fn calls_of(&self, function: &Unspecified<'a>) -> Vec<(Constraints, Vec<Call>)> {
        let checked = (0..).zip(&self.program.units).filter(|(_, unit)| unit.role == Role::Checked);
        let tasks = checked.flat_map(|(id, _)| self.definitions_of(UnitId(id)));
        let is_caller = |task: &Task<'a>| {
            let is_root = !matches!(task.subject, Subject::Named(var)
                if var == function.var || self.is_hidden(var));
            is_root && self.leads_to(task, &[function.var], &|var| self.is_hidden(var))
        };
        tasks.filter(is_caller).map(|task| checker::calls(self, &task, function)).collect()
    }

    /// Whether a spec for one of these variables can change the task's constraints.
    pub fn rests_on(&self, task: &Task<'a>, vars: &[VarId]) -> bool {
        let is_followed = |var| {
            !self.is_library(var) && (!self.has_spec(var) || self.is_transparent(var, task.unit))
        };
        let is_own =
            |var: &VarId| vars.contains(&self.program.variable(*var).copy_of.unwrap_or(*var));
        self.variables(task).iter().any(is_own) || self.leads_to(task, vars, &is_followed)
    }

    /// Whether the task's code, or that of a definition that it follows, has one of the variables.
    fn leads_to(&self, task: &Task<'a>, vars: &[VarId], follows: &dyn Fn(VarId) -> bool) -> bool {
        let (mut pending, mut followed) = (Vec::from_iter(task.definition), Vec::new());
        let mut found = false;
        while let Some(definition) = pending.pop().filter(|_| !found) {
            let mut is_among = |var: VarId| {
                let original = self.program.source_of(var);
                found |= vars.contains(&original);
            };
            visit_local_groups(definition.value(), &mut |group| {
                group.iter().for_each(|(var, _)| is_among(*var))
            });
            for_each_mention(definition.value(), &mut |var, _| {
                is_among(var);
                if let Some(next) = self.definition(var).filter(|_| follows(var))
                    && !followed.contains(&var)
                {
                    followed.push(var);
                    pending.push(next);
                }
            });
        }
        found
    }
}

fn visit_local_groups<'a>(code: &'a Expr, visit: &mut dyn FnMut(&'a [(VarId, Expr)])) {
    code.walk(&mut |inner| {
        let ExprKind::Block { statements, .. } = &inner.kind else { return };
        for statement in statements {
            if let Statement::Rec(group) = statement {
                visit(group);
            }
        }
    });
}
