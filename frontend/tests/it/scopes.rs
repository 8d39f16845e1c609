//! Names, as the reader of specs sees them.

use catalyst_frontend::core::ConstructorId;
use catalyst_frontend::{Place, RegionKind};

use crate::support::{Project, program, project};

/// The place of the one `(*: *)` comment.
fn place(project: &Project) -> Place {
    let scopes = &project.loaded.scopes;
    let root = scopes.root(project.unit());
    scopes.place(root, scopes.comments(scopes.region(root).span.file)[0].span)
}

fn value(text: &str, modules: &[&str]) -> Option<String> {
    let project = program(text);
    let var = project.loaded.scopes.value(place(&project), modules, "x");
    var.map(|var| project.full_name(var))
}

#[test]
fn a_value_is_found_from_its_place() {
    assert_eq!(value("let x = 1 (*: *)", &[]).unwrap(), "Main.x");
    assert_eq!(value("(*: *) let x = 1", &[]), None);
    assert_eq!(value("let x = 1 let f x = (*: *) x", &[]).unwrap(), "Main.f.x");
    assert_eq!(value("let x = 1 let f y = ((let x = 2 in x), (*: *) y)", &[]).unwrap(), "Main.x");
    assert_eq!(value("module M = struct let x = 1 end (*: *)", &["M"]).unwrap(), "Main.M.x");
    let functor = "module F (X : sig val x : int end) = struct (*: *) end";
    assert_eq!(value(functor, &["X"]).unwrap(), "Main.F.X.x");
    assert_eq!(value("let x = 1 open Lib (*: *)", &[]), None);
}

#[test]
fn constructors_and_fields_come_latest_first() {
    let project = program(
        "type t = A | B type u = A type r = { a : int; b : int } type s = { b : int } (*: *)",
    );
    let (scopes, program) = (&project.loaded.scopes, &project.loaded.program);
    let owner =
        |id: ConstructorId| program.type_def(program.constructor(id).owner).name.to_string();
    let constructors = scopes.constructors(place(&project), &[], "A");
    assert_eq!(constructors.into_iter().map(owner).collect::<Vec<_>>(), ["u", "t"]);
    let fields = scopes.fields(place(&project), &[], "b").into_iter();
    let fields: Vec<_> = fields.map(|(id, index)| (owner(id), index)).collect();
    assert_eq!(fields, [("s".into(), 0), ("r".into(), 1)]);
}

#[test]
fn a_val_is_the_definition_that_it_exports() {
    let project = project(&[("a.ml", "let x = 'c' let x = 1"), ("a.mli", "val x : int")]);
    let scopes = &project.loaded.scopes;
    let interface = scopes.region(scopes.interface(project.unit()).unwrap());
    assert_eq!(interface.definitions[0].var, project.var("x"));
}

#[test]
fn the_regions_of_a_copy_name_their_originals() {
    let project = program("module F () = struct let f x = x end module A = F ()");
    let region_of = |name| {
        let kind = RegionKind::Function(project.var(name));
        project.loaded.scopes.regions().find(|(_, region)| region.kind == kind).unwrap()
    };
    assert_eq!(region_of("A.f").1.copy_of, Some(region_of("F.f").0));
    assert_eq!(region_of("F.f").1.copy_of, None);
}
