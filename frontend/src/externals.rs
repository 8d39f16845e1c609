//! The meaning of a user's `external` that names one of the compiler's primitives.
//!
//! OCaml lets a primitive be declared at any type. It has a meaning here only at a type where it
//! does what the built-in library's function does.

use crate::Loaded;
use crate::core::{Origin, Primitive, Role, Type, TypeId};

pub(crate) fn give_meanings(Loaded { program, scopes, .. }: &mut Loaded) {
    for variable in &mut program.variables {
        // The typer has made these short-circuit, whatever their types.
        if matches!(variable.origin, Origin::Primitive(Primitive::And | Primitive::Or))
            && program.units[variable.unit.0 as usize].role != Role::Library
            && !has_types(&variable.ty, &[TypeId::BOOL; 3])
        {
            variable.origin = Origin::Declared;
        }
    }
    for (var, name) in scopes.externals() {
        let variable = &mut program.variables[var.0 as usize];
        if variable.origin == Origin::Declared
            && let Some(primitive) = meaning(name, &variable.ty)
        {
            variable.origin = Origin::Primitive(primitive);
        }
    }
}

fn meaning(name: &str, ty: &Type) -> Option<Primitive> {
    use Primitive::*;
    use TypeId as Id;
    let is = |ids: &[TypeId]| has_types(ty, ids);
    let on_integers = is(&[Id::INT; 3]);
    let on_reference = matches!(parts(ty)[..], [cell, _] if cell.is(Id::REF));
    let compares = |result| match parts(ty)[..] {
        [left, right, own] => {
            left == right && own.is(result) && !left.any(&mut |part| *part == Type::Unknown)
        }
        _ => false,
    };
    let (primitive, is_true) = match name {
        "%addint" => (Add, on_integers),
        "%subint" => (Subtract, on_integers),
        "%mulint" => (Multiply, on_integers),
        "%divint" => (Quotient, on_integers),
        "%modint" => (Remainder, on_integers),
        "%negint" => (Negate, is(&[Id::INT; 2])),
        "%succint" => (Other("successor".into()), is(&[Id::INT; 2])),
        "%predint" => (Other("predecessor".into()), is(&[Id::INT; 2])),
        "%incr" => (Other("increment".into()), on_reference),
        "%decr" => (Other("decrement".into()), on_reference),
        "%boolnot" => (Not, is(&[Id::BOOL; 2])),
        "%equal" => (Equal, compares(Id::BOOL)),
        "%notequal" => (NotEqual, compares(Id::BOOL)),
        "%lessthan" => (Less, compares(Id::BOOL)),
        "%lessequal" => (LessEqual, compares(Id::BOOL)),
        "%greaterthan" => (Greater, compares(Id::BOOL)),
        "%greaterequal" => (GreaterEqual, compares(Id::BOOL)),
        "%eq" => (Same, compares(Id::BOOL)),
        "%noteq" => (NotSame, compares(Id::BOOL)),
        "%compare" => (Compare, compares(Id::INT)),
        "%array_length" => (Length, is(&[Id::ARRAY, Id::INT])),
        "%string_length" | "%bytes_length" => {
            (Length, is(&[Id::STRING, Id::INT]) || is(&[Id::BYTES, Id::INT]))
        }
        "%raise" | "%raise_notrace" | "%reraise" => {
            (Raise, matches!(parts(ty)[..], [exception, _] if exception.is(Id::EXN)))
        }
        _ => return None,
    };
    is_true.then_some(primitive)
}

/// Whether the parameters and then the result have these type constructors.
fn has_types(ty: &Type, ids: &[TypeId]) -> bool {
    let parts = parts(ty);
    parts.len() == ids.len() && parts.iter().zip(ids).all(|(part, id)| part.is(*id))
}

/// The types of the parameters, and then that of the result.
fn parts(mut ty: &Type) -> Vec<&Type> {
    let mut parts = Vec::new();
    while let Some((param, result)) = ty.as_arrow() {
        parts.push(param);
        ty = result;
    }
    parts.push(ty);
    parts
}
