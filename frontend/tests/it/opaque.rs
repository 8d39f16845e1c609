//! Code outside the subset.

use catalyst_frontend::core::Type;

use crate::support::program;

#[test]
fn only_the_definition_that_uses_a_feature_is_opaque() {
    for (code, reason) in [
        ("let it = object end", "an object"),
        ("let it = `A", "a polymorphic variant"),
        ("type _ t = I : int t let it = I", "a GADT"),
        ("let it = (module List : S)", "a first-class module"),
        ("let it = [%ext]", "an extension node"),
        ("let rec it = 1 :: it", "a cyclic value"),
        ("let it () = let rec l = 1 :: l in l", "a cyclic value"),
        ("let other, it = (1, `A)", "a polymorphic variant"),
    ] {
        let project = program(&format!("module type S = sig end {code} let next = 1"));
        assert_eq!(project.errors(), [""; 0]);
        assert_eq!(project.opaque("it").unwrap().reason, reason);
        assert!(project.opaque("next").is_none());
    }
    assert!(program("let rec it = 1 :: []").opaque("it").is_none());
}

#[test]
fn the_rest_of_a_recursive_group_is_typed() {
    let project = program("let rec f n = g n + 1 and g n = ignore `A; f n");
    assert!(project.opaque("f").is_none() && project.opaque("g").is_some());
}

#[test]
fn it_keeps_its_annotations_and_labels() {
    let project = program("let f ~a ~(b : int) : bool = `A let it = f ~b:1 ~a:'c'");
    assert_eq!(project.type_of("f"), "'a -> int -> bool");
    assert!(project.core().ends_with("f 'c' 1"));
}

#[test]
fn it_lists_what_it_may_use() {
    let uses = |code: &str| {
        let project =
            program(&format!("module M = struct let a = 1 let b = 2 end let c = 3 {code}"));
        let uses = project.opaque("it").unwrap().uses.iter();
        let mut names: Vec<_> = uses.map(|(var, _)| project.full_name(*var)).collect();
        names.sort();
        names.join(" ")
    };
    assert_eq!(uses("let it = `A"), "");
    assert_eq!(uses("let it = (`A, c, M.a)"), "Main.M.a Main.c");
    assert_eq!(uses("let it = (`A, M.(b))"), "Main.M.b");
    assert!(uses("let it = object method m = c end").contains("Main.c"));
    assert_eq!(uses("let it = (`A, let module N = M in N.a)"), "Main.M.a Main.M.b");
    assert_eq!(uses("let it = (module M : Lib.S)"), "Main.M.a Main.M.b");
}

#[test]
fn a_variable_that_meets_an_unknown_type_is_tainted() {
    let is_tainted = |text| {
        let project = program(text);
        let tainted = &project.loaded.program.tainted;
        project
            .variable("it")
            .ty
            .any(&mut |ty| matches!(ty, Type::Var(var) if tainted.contains(var)))
    };
    assert!(!is_tainted("let it x = ignore [x]"));
    assert!(is_tainted("let it x = ignore (Lib.f [x])"));
    assert!(is_tainted("let f x = ignore (Lib.f x) let it x = f x"));
    assert!(is_tainted("type 'a t = A of 'a Lib.t let it (A _) = ()"));
    assert!(is_tainted("let f x = `A let it x = ignore (f x)"));
    assert!(is_tainted("let it = ref [] let f () = (`A, it)"));
}

#[test]
fn a_value_whose_signature_has_lost_its_type_is_foreign() {
    let with = |ty| format!("module M : sig val x : {ty} end = struct let x = 1 end let it = M.x");
    assert_eq!(program(&with("int")).meaning(), "Main.M.x");
    assert_eq!(program(&with("Lib.t")).meaning(), "maybe Main.M.x");
}

#[test]
fn an_unknown_functor_is_given_its_argument() {
    let core = program("module M = Lib.Make (struct let f x = x end)").core();
    assert!(core.ends_with("<foreign (functor)> f"), "{core}");
}

#[test]
fn a_computed_default_before_a_record_runs_at_different_times() {
    let is_opaque = |pattern| {
        let text =
            format!("type t = {{ a : int }} let it ?(x = read_int ()) {pattern} y = x + a + y");
        program(&text).opaque("it").is_some()
    };
    assert!(is_opaque("{ a }"));
    assert!(!is_opaque("(a, ())"));
}
