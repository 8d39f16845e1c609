//! What a type error says, and where.

use crate::support::{program, project};

#[track_caller]
fn fails(text: &str, place: &str, message: &str) {
    let project = program(text);
    assert_eq!(project.errors(), [message]);
    assert_eq!(project.text_at(project.loaded.diagnostics[0].span), place);
}

#[test]
fn a_clash_names_both_types() {
    fails(
        r#"let f x = [x + 1; "two"]"#,
        r#""two""#,
        "this expression has type `string`, but `int` is expected",
    );
    fails(
        "let f = function [] -> 0 | None -> 1",
        "None",
        "this pattern has type `'a option`, but `'b list` is expected",
    );
    fails("let x = 1 2", "1", "this expression has type `int`, but a function is expected");
    fails("let x = succ 1 2", "2", "a function of type `int -> int` is given too many arguments");
}

#[test]
fn types_are_shown_as_the_user_sees_them() {
    let sealed = "module M : sig type t val x : t end = struct type t = int let x = 1 end";
    fails(
        &format!("{sealed} let y = M.x + 1"),
        "M.x",
        "this expression has type `M.t`, but `int` is expected",
    );
    fails(
        "let f ?(a = 1) ~b () = a + b let x : int list = [f]",
        "f",
        "this expression has type `?a:int -> b:int -> unit -> int`, but `int` is expected",
    );
}

#[test]
fn a_functors_argument_is_blamed_where_it_is_given() {
    let text = "module A = struct type t = int end module S = Set.Make (A)";
    let project = program(text);
    assert_eq!(
        project.errors(),
        ["the signature has the value `compare`, but the module does not"]
    );
    assert_eq!(project.text_at(project.loaded.diagnostics[0].span).trim_matches(['(', ')']), "A");
}

#[test]
fn a_misspelt_name_is_an_error() {
    fails("let x = prnit_int 1", "prnit_int", "the value `prnit_int` is not defined");
}

#[test]
fn an_error_spoils_only_its_own_definition() {
    let project = program("let bad x = x + 'c' let user = bad 1 ^ bad 2 let good x = [x]");
    assert_eq!(project.errors().len(), 1);
    assert_eq!(project.opaque("bad").unwrap().reason, "code with a type error");
    assert_eq!(project.type_of("good"), "'a -> 'a list");
}

#[test]
fn an_error_in_a_functor_is_reported_once() {
    let text = "module F () = struct let x = 1 + 'c' end module A = F () module B = F ()";
    assert_eq!(program(text).errors().len(), 1);
}

#[test]
fn an_interface_is_held_against_its_implementation() {
    let with = |interface| project(&[("a.ml", "let f x = x + 1"), ("a.mli", interface)]);
    assert_eq!(with("val f : int -> int").errors(), [""; 0]);
    let message = "`f` is defined with type `int -> int`, but its signature says `'a -> 'a`";
    assert_eq!(with("val f : 'a -> 'a").errors(), [message]);
    assert_eq!(
        with("val g : int").errors(),
        ["the signature has the value `g`, but the module does not"]
    );
}

#[test]
fn a_clash_that_rests_on_a_guess_is_no_error() {
    for text in [
        "let f = Lib.make () let x = f 1 let y = f 'c'",
        "let g (r : Lib.t) = let id = r in (id 1, id 'c')",
        "type t = { f : 'a. 'a -> 'a } let g { f } = (f 1, f 'c')",
        "module A = Set.Make (Int) module B = Set.Make (Int) let x = A.cardinal B.empty",
        "module A = Set.Make (Int) let x : Set.Make(Int).t = A.empty",
        "type t = Lib.t = A type u = Lib.t = A let f (x : t) : u = x",
        "let f = function `A -> 1 let x = f `A + f `B",
        "open Lib let x = List.map [1] ~f:succ + 1.5",
        "type t = A [@@deriving show] let s = show A",
        "let x = match fun x -> x with id -> (id 1, id 'c')",
        "let f x = let (None as n) = x in ((n : int option), (n : bool option))",
        "type 'a t = { v : 'a option } let f ({ v = None } as r) = ((r : int t), (r : bool t))",
        "module S : sig type t val v : t end = struct type t = int let v = 1 end
         let r = ref [] module M : sig val r : S.t list ref end = struct let r = r end
         let () = r := [S.v]",
        "let x = List.added_later 1 let y = Hashtbl.stats",
    ] {
        assert_eq!(program(text).errors(), [""; 0], "{text}");
    }
}
