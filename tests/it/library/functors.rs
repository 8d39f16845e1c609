//! What to prove of `Set.Make` and `Map.Make`, whose built-in specs speak of a list.
//!
//! The same formulas are proved with their relations defined on OCaml's trees. Every function that
//! returns a tree must make it `valid`, so each may take the trees that it is given to be.

use std::collections::BTreeMap;
use std::fs;

use super::items::{Item, is_excused, is_listed, items, names, split};
use super::proof::Proof;
use crate::cases::standard_library;
use crate::support::repository;

pub fn of_source(module: &str) -> Proof {
    let stem = module.to_lowercase();
    let source = fs::read_to_string(standard_library(&format!("{stem}.ml"))).unwrap();
    let mut types = signature(&source);
    let help = items(&format!("tests/library/{stem}.spec"));
    let mut specs: Vec<String> = help.into_iter().map(|item| item.text).collect();
    let mut names = Vec::new();
    let built_in = items(&format!("specs/library/{stem}.spec"));
    for Item { text, name } in built_in.into_iter().chain(claims_of_code(module)) {
        let Some(name) = name else {
            let is_of_the_list = text.starts_with("relation ") || text.starts_with("measure ");
            specs.extend((!is_of_the_list).then_some(text));
            continue;
        };
        if !is_excused(module, &name, types.contains_key(&*name)) {
            let parts = split(text.split_once(" : ").unwrap().1, "->");
            specs.push(with_invariant(&name, &parts, &types.remove(&*name).unwrap()));
            names.push(format!("Make.{name}"));
        }
    }
    for (name, types) in types.iter().filter(|(_, types)| has_tree(types.last().unwrap())) {
        let parts: Vec<_> = (0..types.len()).map(|at| format!("x{at}")).collect();
        specs.push(with_invariant(name, &parts, types));
        names.push(format!("Make.{name}"));
    }
    Proof { specs: format!("module Make {{\n{};\n}}", specs.join(";\n")), names, source }
}

/// The claims of the functions that have no spec, and the specs that `of_source` leaves out.
pub fn of_built_in_code(module: &str) -> Proof {
    let stem = module.to_lowercase();
    let source = format!("include {module}.Make (Int)\n");
    let mut proof = Proof { source, specs: String::new(), names: Vec::new() };
    let mut add = |name: String, definition: &str, spec: &str| {
        proof.source += &format!("{definition}\n");
        proof.specs += &format!("{spec};\n");
        proof.names.push(name);
    };
    let code = fs::read_to_string(repository(&format!("frontend/library/{stem}.ml"))).unwrap();
    for Item { text, name } in items(&format!("specs/library/{stem}.spec")) {
        let Some(name) = name.filter(|name| is_listed(module, name)) else { continue };
        let definition = code.lines().find(|line| line.starts_with(&format!("  let {name} ")));
        add(name, definition.unwrap(), &text);
    }
    for Item { text, name } in claims_of_code(module) {
        let name = name.unwrap();
        add(name.clone(), &format!("let {name} first = {name} first"), &text);
    }
    proof
}

fn claims_of_code(module: &str) -> Vec<Item> {
    items(&format!("tests/library/{}_code.spec", module.to_lowercase()))
}

/// Each value that the functor exports, with the types of its parameters and then of its result.
fn signature(source: &str) -> BTreeMap<&str, Vec<&str>> {
    let text = source.split_once("module type S =").unwrap().1.split_once("\n  end").unwrap().0;
    let values = text.split("val ").skip(1).map(|value| value.split_once(':').unwrap());
    values.map(|(name, ty)| (name.trim(), split(ty, "->"))).collect()
}

fn with_invariant(name: &str, parts: &[impl AsRef<str>], types: &[&str]) -> String {
    assert_eq!(parts.len(), types.len(), "{name}");
    let parts: Vec<_> =
        parts.iter().zip(types).map(|(part, ty)| valid(part.as_ref(), ty)).collect();
    format!("{name} : {}", parts.join(" -> "))
}

/// Takes `{v | p}` to `{v | valid(v) /\ (p)}`, for each component that is a tree.
fn valid(part: &str, ty: &str) -> String {
    if !has_tree(ty) {
        return part.into();
    }
    let refinement =
        part.strip_prefix('{').and_then(|part| part.strip_suffix('}')?.split_once('|'));
    let (binder, formula) = refinement.unwrap_or((part, "true"));
    let (names, types) = (names(binder), split(ty, "*"));
    assert_eq!(names.len(), types.len(), "{part} must name each component of {ty}");
    let trees = names.iter().zip(types).filter(|(_, ty)| has_tree(ty));
    let invariants: String = trees.map(|(name, _)| format!("valid({name}) /\\ ")).collect();
    format!("{{{binder} | {invariants}({formula})}}")
}

fn has_tree(ty: &str) -> bool {
    ty.split([' ', '(', ')']).any(|word| word == "t")
}
