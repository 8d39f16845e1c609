//! The types at which a use instantiates a defined relation.

use catalyst_frontend::core::{Type, TypeMap};
use catalyst_specs::logic::RelationDef;

use super::relations::Closure;

/// There are none if the use does not show how its rows are shared out among the definition's types.
pub(super) fn type_arguments(
    definition: &RelationDef,
    args: &[Closure],
    domain: &Type,
    row: Option<&Type>,
) -> Option<TypeMap> {
    let pairs = || definition.params.iter().zip(args);
    let domains = pairs().map(|(param, arg)| (&param.domain, &arg.domain));
    let rows = pairs().map(|(param, arg)| (&param.row, &arg.row));
    let mut types = TypeMap::default();
    for (general, actual) in [(&definition.domain, domain)].into_iter().chain(domains) {
        general.matches(actual, &mut types);
    }
    let mut rows = rows.chain(row.map(|row| (&definition.body.row, row)));
    rows.all(|(general, actual)| fit_row(general, actual, &mut types)).then_some(types)
}

/// Rows may be nested differently. Each open variable must then take exactly one column.
fn fit_row(general: &Type, actual: &Type, types: &mut TypeMap) -> bool {
    let is_open = |part: &Type| matches!(part, Type::Var(var) if !types.contains_key(var));
    if !general.any(&mut { is_open }) {
        return true;
    }
    let mut extended = types.clone();
    if general.matches(actual, &mut extended) || actual.any(&mut |part| *part == Type::Unknown) {
        *types = extended;
        return true;
    }
    let (parts, actual) = (columns(general), columns(actual));
    let widths: Vec<usize> = parts.iter().map(|it| columns(&it.substitute(types)).len()).collect();
    if widths.iter().sum::<usize>() != actual.len() {
        return false;
    }
    let mut start = 0;
    parts.iter().zip(widths).all(|(part, width)| {
        start += width;
        width > 1 || part.matches(&actual[start - 1], types)
    })
}

/// `unit` counts as a column, so that instantiating a type never takes one away.
fn columns(row: &Type) -> Vec<Type> {
    match row {
        Type::Tuple(parts) if !parts.is_empty() => parts.iter().flat_map(columns).collect(),
        _ => vec![row.clone()],
    }
}
