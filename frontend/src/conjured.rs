//! Types that nothing constrains but a function such as `Obj.magic`, which can return any value.

use rustc_hash::FxHashSet;

use crate::core::{
    Expr, ExprKind, Origin, Primitive, Program, Role, Type, TypeMap, TypeVar, Variable,
};

#[derive(Default)]
struct Found {
    conjured: FxHashSet<TypeVar>,
    /// The variables that a definition takes values of, and hands to a user's function with no code.
    /// That may invent a value unless it is given one, as it is not in an empty list.
    relayed: FxHashSet<TypeVar>,
}

/// Taints the variables of those types, since their values may really be floats or functions.
pub(crate) fn taint(program: &mut Program) {
    let mut found = Found::default();
    let units = program.units.iter().filter(|unit| unit.role != Role::Library);
    for statement in units.flat_map(|unit| &unit.statements) {
        statement.for_each_value(&mut |definition| {
            let mut taken_in = Vec::new();
            sort_by_direction(&definition.ty, &mut Vec::new(), &mut taken_in);
            definition.walk(&mut |expr| note(program, expr, &taken_in, &mut found));
        });
    }
    program.tainted.extend(found.conjured);
}

/// A definition that conjures a value at a generic variable does so at each of its instances.
/// `taken_in` has the variables whose values come from the callers of the definition around `expr`.
fn note(program: &Program, expr: &Expr, taken_in: &[TypeVar], found: &mut Found) {
    let ExprKind::Var(var) = expr.kind else { return };
    let variable = program.variable(var);
    let has_no_code =
        variable.origin == Origin::Declared && program.unit(variable.unit).role != Role::Library;
    let own = conjured(program, variable);
    for source in &variable.generic {
        let is_conjured = own.contains(source) || found.conjured.contains(source);
        let is_relayed = has_no_code && variable.ty.as_arrow().is_some();
        if !is_conjured && !is_relayed && !found.relayed.contains(source) {
            continue;
        }
        let mut instance = TypeMap::default();
        variable.ty.matches(&expr.ty, &mut instance);
        Type::Var(*source).substitute(&instance).any(&mut |part| {
            match part {
                Type::Var(var) if !is_conjured && taken_in.contains(var) => {
                    found.relayed.insert(*var)
                }
                Type::Var(var) => found.conjured.insert(*var),
                _ => false,
            };
            false
        });
    }
}

/// The variables at which a function with no code gives out values, though it is given none.
fn conjured(program: &Program, variable: &Variable) -> Vec<TypeVar> {
    match &variable.origin {
        Origin::Declared => {}
        Origin::Primitive(Primitive::Other(name)) if matches!(&**name, "magic" | "marshal") => {}
        _ => return Vec::new(),
    }
    let arrows = std::iter::successors(variable.ty.as_arrow(), |(_, result)| result.as_arrow());
    let Some((_, result)) = arrows.last() else { return Vec::new() };
    // The library's `create : unit -> 'a t` is known to make an empty container.
    if program.unit(variable.unit).role == Role::Library && !matches!(result, Type::Var(_)) {
        return Vec::new();
    }
    let (mut given_out, mut taken_in) = (Vec::new(), Vec::new());
    sort_by_direction(&variable.ty, &mut given_out, &mut taken_in);
    given_out.retain(|var| !taken_in.contains(var));
    given_out
}

/// A callback's parameters go the way of a result, and its result the way of a parameter.
fn sort_by_direction(ty: &Type, along: &mut Vec<TypeVar>, against: &mut Vec<TypeVar>) {
    match ty {
        Type::Var(var) => along.push(*var),
        Type::Con(_, parts) | Type::Tuple(parts) => {
            parts.iter().for_each(|part| sort_by_direction(part, along, against));
        }
        Type::Arrow(arrow) => {
            sort_by_direction(&arrow.0, against, along);
            sort_by_direction(&arrow.1, along, against);
        }
        Type::Unknown => {}
    }
}
