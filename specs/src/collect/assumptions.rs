//! The assumptions that have no checked definition to be counted with.

use catalyst_frontend::core::{ExprKind, Origin, Program, Role, VarId};
use catalyst_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::read::{Texts, units};
use crate::logic::{Assumption, Spec, Specs, Trust};

/// The assumptions that each checked unit makes or uses about values that no checked unit defines.
/// An assumption about a value of a checked unit is counted with that value.
pub fn list(program: &Program, texts: &Texts, specs: &Specs) -> Vec<Assumption> {
    let is_outward = |var: VarId, span: Span| {
        let (variable, owner) = (program.variable(var), texts.owners.get(&span.file));
        program.unit(variable.unit).role != Role::Checked
            && variable.copy_of.is_none()
            && owner.is_some_and(|&unit| unit != variable.unit)
    };
    let mut outward = FxHashMap::<VarId, Vec<Span>>::default();
    for (&var, all) in &specs.specs {
        let assumed =
            all.iter().filter(|it| it.trust == Trust::Assumed && is_outward(var, it.span));
        assumed.for_each(|spec| outward.entry(var).or_default().push(spec.span));
    }
    // An interface with no implementation has nothing to prove its specs of.
    let is_only_declared = |var: &VarId| {
        let variable = program.variable(*var);
        let is_written = |it: &Spec| {
            it.trust != Trust::Safety && texts.owners.get(&it.span.file) == Some(&variable.unit)
        };
        variable.origin == Origin::Declared && specs.of(*var).iter().any(is_written)
    };
    let is_assumed_at_home = |var: &VarId| {
        let variable = program.variable(*var);
        let is_at_home = |it: &Spec| {
            it.trust == Trust::Assumed && texts.owners.get(&it.span.file) == Some(&variable.unit)
        };
        variable.origin == Origin::Bound
            && variable.copy_of.is_none()
            && program.unit(variable.unit).role != Role::Checked
            && specs.of(*var).iter().any(is_at_home)
    };
    let all = specs.specs.keys().copied();
    let trusted: FxHashSet<VarId> =
        all.filter(|it| is_only_declared(it) || is_assumed_at_home(it)).collect();
    if outward.is_empty() && trusted.is_empty() && specs.foreign.is_empty() {
        return Vec::new();
    }
    let name_of = |var: VarId| {
        let variable = program.variable(var);
        format!("{}.{}", program.unit(variable.unit).name, variable.qualified_name())
    };
    let mut found = Vec::new();
    for (&var, spans) in &outward {
        found.extend(spans.iter().map(|&span| (texts.owners[&span.file], span, name_of(var))));
    }
    for (name, all) in &specs.foreign {
        let own =
            all.iter().filter(|it| it.trust == Trust::Assumed && !texts.is_shared(it.span.file));
        found.extend(own.map(|it| (texts.owners[&it.span.file], it.span, name.to_string())));
    }
    for unit in units(program, Role::Checked) {
        for statement in &program.unit(unit).statements {
            statement.for_each_value(&mut |value| {
                value.walk(&mut |expr| match &expr.kind {
                    ExprKind::Var(var) => {
                        let spans = outward.get(var).into_iter().flatten();
                        found.extend(spans.map(|&span| (unit, span, name_of(*var))));
                        // This is the entry that a check of its own file has, so the two are merged.
                        let variable = program.variable(*var);
                        if variable.unit != unit && trusted.contains(var) {
                            found.push((unit, variable.span, variable.qualified_name()));
                        }
                    }
                    ExprKind::Foreign { name, .. } => {
                        let used = specs.of_foreign(name, expr.span.file).into_iter();
                        let used = used.filter(|spec| spec.trust == Trust::Assumed);
                        found.extend(used.map(|spec| (unit, spec.span, name.to_string())));
                    }
                    _ => {}
                });
            });
        }
    }
    found.retain(|(unit, ..)| program.unit(*unit).role == Role::Checked);
    found.sort();
    found.dedup();
    found.into_iter().map(|(unit, span, name)| Assumption { name, span, unit }).collect()
}
