//! Types that nothing constrains but a function such as `Obj.magic`, which can return any value.

use rustc_hash::FxHashSet;

use crate::core::{
    Expr, ExprKind, Origin, Primitive, Program, Role, Type, TypeMap, TypeVar, Variable,
};

/// Taints the variables of those types, since their values may really be floats or functions.
pub(crate) fn taint(program: &mut Program) {
    let mut found = FxHashSet::default();
    let units = program.units.iter().filter(|unit| unit.role != Role::Library);
    for statement in units.flat_map(|unit| &unit.statements) {
        statement
            .for_each_value(&mut |value| value.walk(&mut |expr| note(program, expr, &mut found)));
    }
    program.tainted.extend(found);
}

/// A definition that conjures a value at a generic variable does so at each of its instances.
fn note(program: &Program, expr: &Expr, found: &mut FxHashSet<TypeVar>) {
    let ExprKind::Var(var) = expr.kind else { return };
    let variable = program.variable(var);
    let inherited = variable.generic.iter().copied().filter(|generic| found.contains(generic));
    for source in inherited.chain(conjured(variable)).collect::<Vec<_>>() {
        let mut instance = TypeMap::default();
        variable.ty.matches(&expr.ty, &mut instance);
        Type::Var(source).substitute(&instance).any(&mut |part| {
            if let Type::Var(var) = part {
                found.insert(*var);
            }
            false
        });
    }
}

/// The result of a function with no code, if it is a variable that no argument mentions.
fn conjured(variable: &Variable) -> Option<TypeVar> {
    match &variable.origin {
        Origin::Declared => {}
        Origin::Primitive(Primitive::Other(name)) if matches!(&**name, "magic" | "marshal") => {}
        _ => return None,
    }
    let arrows = || std::iter::successors(variable.ty.as_arrow(), |(_, result)| result.as_arrow());
    let result @ Type::Var(var) = arrows().last()?.1 else { return None };
    arrows().all(|(param, _)| !param.any(&mut |part| part == result)).then_some(*var)
}
