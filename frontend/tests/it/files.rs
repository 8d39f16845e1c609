//! Files as modules.

use catalyst_frontend::core::{Origin, Role};
use catalyst_frontend::{MemoryProvider, load, lower_expression, require_module, show_type};

use crate::support::{program, project};

#[test]
fn a_dependency_is_read_on_demand_and_comes_first() {
    let project = project(&[("a.ml", "let it = B.x"), ("b.ml", "let x = 1"), ("c.ml", "")]);
    assert_eq!(project.meaning(), "B.x");
    let units: Vec<_> =
        project.loaded.program.units.iter().map(|it| (&*it.name, it.role)).collect();
    assert_eq!(units, [("Stdlib", Role::Library), ("B", Role::Dependency), ("A", Role::Checked)]);
}

#[test]
fn a_users_module_shadows_the_librarys() {
    let own = ("list.ml", "let rev = 1");
    assert_eq!(project(&[("a.ml", "let it = List.rev"), own]).type_of("it"), "int");
    let folder = [("a.ml", "let it = List.rev"), own, ("stdlib.ml", ""), ("camlinternalOO.ml", "")];
    assert_eq!(project(&folder[..3]).type_of("it"), "int");
    assert_eq!(project(&folder).type_of("it"), "'a list -> 'a list");
    assert_eq!(project(&[("list.ml", "let it = List.rev")]).type_of("it"), "'a list -> 'a list");
}

#[test]
fn a_broken_dependency_is_silent_and_unknown() {
    let with = |text| project(&[("a.ml", "let it = B.x"), ("b.ml", text)]).meaning();
    assert_eq!(with("let x = 1 let y = 1 + 'c'"), "B.x");
    assert_eq!(with("let x = 1 let"), "foreign (B.x)");
}

#[test]
fn the_other_files_go_on_after_a_syntax_error() {
    let mut provider = MemoryProvider::default();
    provider.add("a.ml", "let");
    provider.add("b.ml", "let x = A.x let y = 1 + 'c'");
    let given = ["A", "B"].map(|name| provider.module(name).unwrap());
    let codes: Vec<_> = load(&given, &mut provider).diagnostics.iter().map(|it| it.code).collect();
    assert_eq!(codes, ["syntax", "type"]);
}

#[test]
fn a_cycle_ends() {
    assert_eq!(project(&[("a.ml", "let it = B.x"), ("b.ml", "let x = A.it")]).meaning(), "B.x");
}

#[test]
fn an_interface_decides_what_is_exported() {
    let text = "let shown = 1 let hidden = 2 module M = struct let inner = 3 end";
    let open = project(&[("a.ml", text)]);
    assert!(["shown", "hidden", "M.inner"].iter().all(|name| open.variable(name).exported));
    let sealed = project(&[("a.ml", text), ("a.mli", "val shown : int")]);
    assert!(sealed.variable("shown").exported);
    assert!(!sealed.variable("hidden").exported && !sealed.variable("M.inner").exported);
}

#[test]
fn a_client_sees_the_interface_and_the_core_sees_through_it() {
    let with = |client| {
        let interface = ("b.mli", "type t val x : t");
        project(&[("a.ml", client), ("b.ml", "type t = int list let x = [1]"), interface])
    };
    assert_eq!(with("let it = B.x").type_of("it"), "int list");
    let message = "this expression has type `B.t`, but `'a list` is expected";
    assert_eq!(with("let it = List.rev B.x").errors(), [message]);
}

#[test]
fn an_interface_alone_declares() {
    let project = project(&[("a.ml", "let it = B.x"), ("b.mli", "val x : int")]);
    assert_eq!(project.meaning(), "B.x");
    let declared = project.loaded.program.variables.iter().rfind(|it| &*it.name == "x");
    assert_eq!(declared.unwrap().origin, Origin::Declared);
}

#[test]
fn an_expression_is_typed_at_the_end_of_a_unit() {
    let mut project = program("let x = 'c' let x = 1");
    let unit = project.unit();
    let mut lower = |text| {
        let file = project.provider.add("expression", text);
        let lowered = lower_expression(&mut project.loaded, &mut project.provider, unit, file);
        lowered.map(|it| show_type(&project.loaded.program, &it.ty)).map_err(|all| all[0].code)
    };
    assert_eq!(lower("List.rev [x]"), Ok("int list".into()));
    assert_eq!(lower("not x"), Err("type"));
    assert_eq!(lower("x +"), Err("syntax"));
    assert_eq!(lower("`A"), Err("unsupported"));
}

#[test]
fn a_module_can_be_loaded_later() {
    let mut project = project(&[("a.ml", ""), ("b.ml", "let x = [1]")]);
    let file = project.loaded.program.unit(project.unit()).file;
    require_module(&mut project.loaded, &mut project.provider, "B", file);
    let program = &project.loaded.program;
    assert_eq!(show_type(program, &program.variables.last().unwrap().ty), "int list");
}
