//! The built-in library and OCaml's own sources, against `ocamlc -i`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::Command;

use catalyst_frontend::core::{ExprKind, Program, Type, TypeMap};
use catalyst_frontend::{RegionKind, SignatureUse, show_type};

use crate::support::{Project, ocamlc_interface, project};

/// They implement formats and objects, with GADTs and `Obj.magic`.
const RUNTIME_FILES: [&str; 3] =
    ["camlinternalFormat.ml", "camlinternalFormatBasics.ml", "camlinternalOO.ml"];

/// The texts of the files in a folder, by name.
fn sources(folder: PathBuf) -> BTreeMap<String, String> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "ml" || it == "mli"));
    let read = |path: PathBuf| {
        let text = catalyst_syntax::decode(&std::fs::read(&path).unwrap()).unwrap();
        (path.file_name().unwrap().to_string_lossy().into_owned(), text)
    };
    paths.map(read).collect()
}

fn ocaml_sources() -> BTreeMap<String, String> {
    let output = Command::new("ocamlc").arg("-where").output().unwrap();
    sources(String::from_utf8(output.stdout).unwrap().trim().into())
}

/// Loads a file, under `interface` if there is one.
fn load(name: &str, text: &str, interface: Option<&String>) -> Project {
    let interface_name = format!("{name}i");
    let mut files = vec![(name, text)];
    files.extend(interface.map(|text| (&*interface_name, &**text)));
    project(&files)
}

#[test]
fn the_built_in_library_is_within_the_subset() {
    let sources = sources(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("library"));
    for (name, text) in &sources {
        let interface = sources.get(&format!("{name}i"));
        let project = load(name, text, interface);
        assert_eq!(project.errors(), [""; 0], "{name}");
        assert!(!project.core().contains("<opaque"), "{name}");
    }
}

#[test]
fn nine_in_ten_of_ocamls_own_definitions_are_typed() {
    let sources = ocaml_sources();
    let (mut typed, mut all) = (0, 0);
    for (name, text) in sources.iter().filter(|(name, _)| name.ends_with(".ml")) {
        let project = load(name, text, sources.get(&format!("{name}i")));
        assert_eq!(project.errors(), [""; 0], "{name}");
        let mut values = project.values();
        values.retain(|(var, _)| project.loaded.program.variable(*var).copy_of.is_none());
        let count = values.iter().filter(|(_, it)| !matches!(it.kind, ExprKind::Opaque(_))).count();
        if ["list.ml", "set.ml", "map.ml"].contains(&&**name) {
            assert_eq!(count, values.len(), "{name}");
        }
        if !RUNTIME_FILES.contains(&&**name) {
            (typed, all) = (typed + count, all + values.len());
        }
    }
    println!("{typed} of {all} definitions are typed");
    assert!(all > 1_000 && typed * 10 >= all * 9, "{typed} of {all}");
}

/// Each file is loaded with the output of `ocamlc -i` as its interface, which resolves the names in
/// OCaml's types. Each `val` must then have the very type of its definition.
#[test]
fn inferred_types_are_those_of_ocamlc() {
    let (mut same, mut partial, mut different) = (0, 0, Vec::new());
    for (name, text) in ocaml_sources().iter().filter(|(name, _)| name.ends_with(".ml")) {
        let output = ocamlc_interface("main.ml", text);
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        let project = load("main.ml", text, Some(&String::from_utf8(output.stdout).unwrap()));
        assert_eq!(project.errors(), [""; 0], "{name}");
        let (program, scopes) = (&project.loaded.program, &project.loaded.scopes);
        let interface = scopes.region(scopes.interface(project.unit()).unwrap()).span.file;
        let values = project.values();
        let opaque = values.iter().filter(|(_, it)| matches!(it.kind, ExprKind::Opaque(_)));
        let opaque: Vec<_> = opaque.map(|(var, _)| *var).collect();
        for (_, region) in scopes.regions().filter(|(_, region)| region.span.file == interface) {
            let RegionKind::Signature(SignatureUse::Constraint(Some(inner))) = region.kind else {
                continue;
            };
            for theirs in region.definitions.iter().filter(|it| !opaque.contains(&it.var)) {
                let definitions = &scopes.region(inner).definitions;
                let Some(ours) = definitions.iter().rfind(|it| it.var == theirs.var) else {
                    continue;
                };
                if !is_known(program, &ours.ty) || !is_known(program, &theirs.ty) {
                    partial += 1;
                } else if is_instance(&ours.ty, &theirs.ty) && is_instance(&theirs.ty, &ours.ty) {
                    same += 1;
                } else {
                    let [ours, ocamls] = [&ours.ty, &theirs.ty].map(|ty| show_type(program, ty));
                    different.push(format!("{name}: {}: {ours}, not {ocamls}", theirs.name));
                }
            }
        }
    }
    println!("{same} types are the same, and {partial} have unknown parts");
    assert_eq!(different, [""; 0]);
    assert!(same > 1_500 && partial * 5 < same, "{same} and {partial}");
}

/// A value that the built-in library shares with OCaml's must have OCaml's type.
#[test]
fn the_built_in_library_has_ocamls_types() {
    let theirs = ocaml_sources();
    let mut different = Vec::new();
    for name in sources(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("library")).keys() {
        let stem = name.split('.').next().unwrap();
        let Some(interface) = theirs.get(&format!("{stem}.mli")) else { continue };
        let text = format!("include {}{}", stem[..1].to_uppercase(), &stem[1..]);
        let project = load("main.ml", &text, Some(interface));
        different.extend(project.errors().iter().map(|error| format!("{name}: {error}")));
    }
    assert_eq!(different, [""; 0]);
}

fn is_known(program: &Program, ty: &Type) -> bool {
    !ty.any(&mut |part| match part {
        Type::Var(var) => program.tainted.contains(var),
        _ => *part == Type::Unknown,
    })
}

fn is_instance(instance: &Type, general: &Type) -> bool {
    general.matches(instance, &mut TypeMap::default())
}
