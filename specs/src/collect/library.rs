//! The built-in specs, and which of them a program needs.

use std::ops::Range;

use catalyst_frontend::core::{Expr, ExprKind, Language, Program, Role, Statement, Unit, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

pub const PRELUDE: &str = include_str!("../../library/prelude.spec");

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../library/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = embedded![
    "array.spec",
    "buffer.spec",
    "bytes.spec",
    "char.spec",
    "either.spec",
    "hashtbl.spec",
    "int32.spec",
    "int64.spec",
    "list.spec",
    "map.spec",
    "option.spec",
    "random.spec",
    "result.spec",
    "seq.spec",
    "set.spec",
    "sml/array.spec",
    "sml/basis.spec",
    "sml/list.spec",
    "sml/listpair.spec",
    "sml/string.spec",
    "sml__primitives.spec",
    "stdlib.spec",
    "stdlib__base.spec",
    "string.spec",
    "sys.spec",
];

/// The name and the text of a library unit's `.spec` file.
pub fn specs_of(unit: &Unit) -> Option<(&'static str, &'static str)> {
    let folder = if unit.language == Language::Sml { "sml/" } else { "" };
    let name = format!("{folder}{}.spec", unit.name);
    FILES.iter().copied().find(|file| file.0.eq_ignore_ascii_case(&name))
}

/// A library file less the specs of other names, and less the `safe` ones unless `safety`. In these
/// files, `;` at the end of a line always ends an item.
pub fn wanted(text: &str, names: &FxHashSet<&str>, safety: bool) -> Vec<Range<usize>> {
    let is_wanted = |item: &str| {
        let mut code = item.trim_start();
        while let Some((_, rest)) = code.strip_prefix("(*").and_then(|it| it.split_once("*)")) {
            code = rest.trim_start();
        }
        let (code, is_safe) = code.strip_prefix("safe ").map_or((code, false), |rest| (rest, true));
        match code.strip_prefix("(K) ").unwrap_or(code).split_once(' ') {
            Some((name, rest)) if rest.starts_with(": ") => {
                (safety || !is_safe) && names.contains(name.trim_matches(['(', ')']))
            }
            _ => true,
        }
    };
    let mut end = 0;
    let part = |item: &str| {
        end += item.len();
        is_wanted(item).then_some(end - item.len()..end)
    };
    text.split_inclusive(";\n").filter_map(part).collect()
}

/// The variables that code outside the library uses, directly or through the library's functions.
/// A copy of one of the library's functors counts as the library.
pub fn reached(program: &Program) -> FxHashSet<VarId> {
    let mut search = Search { program, bodies: FxHashMap::default(), pending: Vec::new() };
    for unit in &program.units {
        search.statements(&unit.statements, unit.role == Role::Library);
    }
    let mut reached = FxHashSet::default();
    while let Some(value) = search.pending.pop() {
        let mut uses = Vec::new();
        value.walk(&mut |expr| match &expr.kind {
            ExprKind::Var(var) | ExprKind::Foreign { maybe: Some(var), .. } => uses.push(*var),
            ExprKind::Opaque(opaque) => uses.extend(opaque.uses.iter().map(|used| used.0)),
            _ => {}
        });
        let first_uses = uses.into_iter().filter(|var| reached.insert(*var));
        search.pending.extend(first_uses.filter_map(|var| search.bodies.get(&var)));
    }
    reached
}

pub fn is_built_in(program: &Program, var: VarId) -> bool {
    let original = program.source_of(var);
    program.unit(program.variable(original).unit).role == Role::Library
}

struct Search<'a> {
    program: &'a Program,
    bodies: FxHashMap<VarId, &'a Expr>,
    pending: Vec<&'a Expr>,
}

impl<'a> Search<'a> {
    fn statements(&mut self, statements: &'a [Statement], in_library: bool) {
        for statement in statements {
            let values: Vec<_> = match statement {
                Statement::Let(all) => {
                    all.iter().map(|one| (one.pattern.as_name(), &one.value)).collect()
                }
                Statement::Rec(group) => {
                    group.iter().map(|(var, value)| (Some(*var), value)).collect()
                }
                Statement::Exception { .. } => continue,
                Statement::Functor(body) => {
                    self.statements(body, in_library);
                    continue;
                }
            };
            for (var, value) in values {
                match var.filter(|&var| is_built_in(self.program, var)) {
                    Some(var) => drop(self.bodies.insert(var, value)),
                    None if in_library => {}
                    None => self.pending.push(value),
                }
            }
        }
    }
}
