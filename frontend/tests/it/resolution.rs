//! A name means the definition that OCaml would take, or else nothing.

use crate::support::program;

#[track_caller]
fn means(text: &str, meaning: &str) {
    assert_eq!(program(text).meaning(), meaning, "{text}");
}

#[test]
fn the_library_can_be_shadowed() {
    means("let it = ( + )", "Stdlib.+");
    means("let ( + ) = ( - ) let it = ( + )", "Main.+");
    means("let it = List.rev", "List.rev");
    means("module List = struct let rev l = l end let it = List.rev", "Main.List.rev");
    means("module List = struct let rev l = l end let it = Stdlib.List.rev", "List.rev");
    means("module List = struct let rev l = l end open Stdlib let it = List.rev", "List.rev");
}

#[test]
fn open_include_and_aliases() {
    means("let x = 1 module M = struct let x = 2 end let it = x", "Main.x");
    means("let x = 1 module M = struct let x = 2 end open M let it = x", "Main.M.x");
    means("module M = struct let x = 2 end open M let x = 1 let it = x", "Main.x");
    means("module L = List module M = struct include L end let it = M.rev", "List.rev");
    means("let x = 1 module M : sig end = struct let x = 2 end open M let it = x", "Main.x");
}

#[test]
fn a_missing_module_is_foreign() {
    means("let it = Lwt.bind", "foreign Lwt.bind");
    means("module L = Lwt.Syntax let it = L.bind", "foreign Lwt.Syntax.bind");
    means("let it = Unix.time", "foreign Unix.time");
}

#[test]
fn a_missing_module_may_shadow_anything_before_it() {
    means("open Base let it = ( = )", "maybe Stdlib.=");
    means("open Base let it = List.rev", "maybe List.rev");
    means("open Base module L = List let it = L.rev", "maybe List.rev");
    means("let x = 1 open Base let it = x", "maybe Main.x");
    means("open Base let x = 1 let it = x", "Main.x");
    means("module M = struct let x = 1 include Base end let it = M.x", "maybe Main.M.x");
    means("module M = struct open Base let x = 1 end open M let it = succ", "Stdlib.succ");
}

#[test]
fn a_standard_module_shadows_exactly_its_own_names() {
    means("let time = 1 open Unix let it = time", "foreign Unix.time");
    means("let own = 1 open Unix let it = own", "Main.own");
    means("let kprintf = 1 open Printf let it = kprintf", "foreign Printf.kprintf");
}

#[test]
fn a_derived_value_may_shadow() {
    means("type t = A let it = compare", "Stdlib.compare");
    means("type t = A [@@deriving compare] let it = compare", "maybe Stdlib.compare");
    means("type t = A [@@deriving compare] let it = succ", "Stdlib.succ");
}

#[test]
fn unsupported_code_still_shadows() {
    means("let x = 1 let x = object end let it = x", "Main.x");
    assert_eq!(program("let x = 1 let x = object end let it = x").type_of("it"), "'a");
    let recursive = "module rec List : sig val rev : int end = struct let rev = 1 end";
    means(&format!("{recursive} let it = List.rev"), "foreign (List.rev)");
    means("module List = (val Lib.m) let it = List.rev", "foreign (List.rev)");
}

#[test]
fn an_unknown_signature_may_hide_anything() {
    means("module M : Lib.S = struct let x = 1 end let it = M.x", "maybe Main.M.x");
    let partly = "module M : sig val x : int include Lib.S end = struct let x = 1 let succ = 2 end";
    means(&format!("{partly} let it = M.x"), "Main.M.x");
    means(&format!("{partly} open M let it = succ"), "maybe Main.M.succ, maybe Stdlib.succ");
}

#[test]
fn a_constructor_that_may_be_foreign_is_not_guessed() {
    let is_opaque = |text| program(text).opaque("it").is_some();
    assert!(!is_opaque("open Lib type t = A let it = A"));
    assert!(is_opaque("type t = A open Lib let it = A"));
    assert!(!is_opaque("open Lib let it = Some [()]"));
    assert!(!is_opaque("type t = { x : int } let it (r : t) = r.x"));
    assert!(is_opaque("type t = { x : int } let it (r : Lib.t) = r.x"));
    assert!(!is_opaque("type t = { x : int } let it = Lib.use (fun r -> r.x)"));
    assert!(is_opaque("type t = { x : int } type u = { x : int } let it = Lib.use (fun r -> r.x)"));
    assert!(is_opaque("type t = [] | ( :: ) of int * t let it = [1]"));
}

#[test]
fn each_application_has_its_own_copy() {
    let project = program(
        "module F (X : sig val x : int end) = struct let y = X.x end
         module A = F (struct let x = 1 end) module B = F (struct let x = 2 end) let it = B.y",
    );
    assert_eq!(project.meaning(), "Main.B.y");
    assert_eq!(project.variable("F.y").copy_of, None);
    for copy in ["A", "B"] {
        assert_eq!(project.variable(&format!("{copy}.y")).copy_of, Some(project.var("F.y")));
        assert_eq!(project.variable(&format!("{copy}.X.x")).copy_of, Some(project.var("F.X.x")));
    }
}

#[test]
fn a_functors_body_sees_the_names_around_its_text() {
    let project = program(
        "let n = 1 module F () = struct let m = n end let n = 'c' module A = F () let it = A.m",
    );
    assert_eq!(project.type_of("it"), "int");
}

#[test]
fn a_short_circuiting_external_may_have_any_type() {
    let project = program("external both : int -> int -> int = \"%sequand\" let it n = both 0 n");
    assert_eq!(project.errors(), [""; 0]);
    assert_eq!(project.type_of("it"), "int -> int");
}
