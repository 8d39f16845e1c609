//! The definitions that are shadowed or sealed away by the end of their file.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::core::{ConstructorId, Role, UnitId};
use crate::{Loaded, Place, RegionKind};

pub(crate) fn find(Loaded { program, scopes, .. }: &mut Loaded) {
    let end = |unit| Place { region: scopes.root(unit), offset: u32::MAX };
    let modules = scopes.regions().map(|(_, region)| region).filter(|region| {
        matches!(region.kind, RegionKind::File | RegionKind::Structure)
            && program.units[region.unit.0 as usize].role == Role::Checked
    });
    for definition in modules.flat_map(|region| &region.definitions) {
        let variable = &program.variables[definition.var.0 as usize];
        let named = scopes.value(end(variable.unit), &names(&variable.path), &variable.name);
        if named != Some(definition.var) {
            program.hidden_values.insert(definition.var);
        }
    }

    let units = (0..).map(UnitId).zip(&program.units).filter(|it| it.1.role == Role::Checked);
    let ends: FxHashMap<_, _> = units.map(|(id, unit)| (unit.file, end(id))).collect();
    let own = (0..).map(ConstructorId).zip(&program.constructors);
    for (id, constructor) in own.filter(|(id, _)| id.0 > ConstructorId::REF.0) {
        let Some(&end) = ends.get(&constructor.span.file) else { continue };
        let path = names(&program.types[constructor.owner.0 as usize].path);
        let is_named = match constructor.fields.first().and_then(|field| field.name.as_ref()) {
            Some(field) if constructor.is_record => {
                scopes.fields(end, &path, field).contains(&(id, 0))
            }
            _ => scopes.constructors(end, &path, &constructor.name).contains(&id),
        };
        if !is_named {
            program.hidden_constructors.insert(id);
        }
    }
}

fn names(path: &[Arc<str>]) -> Vec<&str> {
    path.iter().map(|part| &**part).collect()
}
