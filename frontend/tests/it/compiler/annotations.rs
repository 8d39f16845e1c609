//! Compares each use of a value with the definition that `ocamlc -annot` gives it.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use catalyst_frontend::RegionKind;
use catalyst_frontend::core::{ExprKind, Role, VarId};
use catalyst_syntax::Span;

use super::Tally;
use crate::support::Project;

struct Reference<'a> {
    used_at: Range<usize>,
    /// As `Stdlib.List.rev`.
    path: &'a str,
    file: &'a str,
    /// The name in a `let`, or a whole `val` or `external`.
    defined_at: Range<usize>,
}

/// `file` has been compiled in `folder`.
pub fn compare(project: &Project, folder: &Path, file: &str, tally: &mut Tally) {
    let annotations = std::fs::read(folder.join(file).with_extension("annot")).unwrap_or_default();
    let (annotations, uses) = (String::from_utf8_lossy(&annotations), uses(project, file));
    for reference in references(&annotations) {
        tally.all += 1;
        let Some(&var) = uses.get(&reference.used_at) else { continue };
        tally.compared += 1;
        if !is_same(project, var, &reference) {
            let Reference { used_at, path, file: home, defined_at } = reference;
            let ours = project.loaded.program.variable(var).span;
            tally.faults.push(format!(
                "{file} {used_at:?}: {path} is at {home} {defined_at:?}, not at {} {:?}",
                project.provider.name(ours.file),
                ours.range()
            ));
        }
    }
}

/// The variable that each name in a file stands for. A functor's own text comes before its copies.
fn uses(project: &Project, file: &str) -> HashMap<Range<usize>, VarId> {
    let (program, file) = (&project.loaded.program, project.provider.file(file).unwrap());
    let mut uses = HashMap::new();
    let unit = program.units.iter().find(|unit| unit.file == file).unwrap();
    for statement in &unit.statements {
        statement.for_each_value(&mut |value| {
            value.walk(&mut |expr| {
                let var = match expr.kind {
                    ExprKind::Var(var) if &*program.variable(var).name != "_" => Some(var),
                    ExprKind::Foreign { .. } => None,
                    _ => return,
                };
                if expr.span.file == file {
                    uses.entry(expr.span.range()).or_insert(var);
                }
            });
        });
        // The text of an opaque definition may be typed in a copy, where more is known.
        statement.for_each_value(&mut |value| {
            if matches!(value.kind, ExprKind::Opaque(_)) && value.span.file == file {
                uses.retain(|at, _| !value.span.range().contains(&at.start));
            }
        });
    }
    uses.into_iter().filter_map(|(at, var)| Some((at, var?))).collect()
}

fn is_same(project: &Project, var: VarId, reference: &Reference) -> bool {
    let (program, scopes) = (&project.loaded.program, &project.loaded.scopes);
    let variable = program.variable(var);
    let name = reference.path.trim_end_matches(" )");
    if !name
        .strip_suffix(&*variable.name)
        .is_some_and(|it| it.is_empty() || it.ends_with(['.', ' ', '#']))
    {
        return false;
    }
    let Some(file) = project.provider.file(reference.file) else {
        // It is in OCaml's library, which the built-in one stands for.
        let home = program.unit(program.variable(program.source_of(var)).unit);
        let module = reference.file.trim_end_matches(".mli").trim_end_matches("Labels");
        let is_named = |name: &str| name.to_lowercase().starts_with(&module.to_lowercase());
        return home.role == Role::Library && (is_named(&home.name) || home.name.contains("__"))
            // A parameter's signature may be the library's.
            || program.is_library_file(variable.span.file) && variable.span.file != home.file;
    };
    let is_there =
        |span: Span| span.file == file && reference.defined_at.contains(&span.range().start);
    let signatures = scopes.regions().filter(|(_, it)| matches!(it.kind, RegionKind::Signature(_)));
    let mut listed = signatures.flat_map(|(_, region)| &region.definitions);
    is_there(variable.span) || listed.any(|it| it.var == var && is_there(it.span))
}

/// A block starts with a line of two places, and may have a line such as `int_ref PATH PLACE PLACE`.
/// A place is a quoted file, a line, the offset of that line and an offset.
fn references(annotations: &str) -> Vec<Reference<'_>> {
    let (mut references, mut used_at) = (Vec::new(), 0..0);
    for line in annotations.lines() {
        let words: Vec<&str> = line.rsplitn(9, ' ').collect();
        let range = || Some(words.get(4)?.parse().ok()?..words[0].parse().ok()?);
        if line.starts_with('"') {
            used_at = range().unwrap_or(0..0);
        } else if line.starts_with("  int_ref ")
            && let Some(defined_at) = range()
        {
            let (path, file) = (&words[8]["  int_ref ".len()..], words[7].trim_matches('"'));
            references.push(Reference { used_at: used_at.clone(), path, file, defined_at });
        }
    }
    // The compiler has its own variables, such as `*opt*`, for an optional argument.
    references.retain(|it| !it.path.starts_with('*'));
    references
}
