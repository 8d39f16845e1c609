//! The core that each surface form becomes.

use catalyst_frontend::core::{ExprKind, Literal};

use crate::support::program;

#[track_caller]
fn lowers(text: &str, end: &str) {
    let core = program(text).core();
    assert!(core.ends_with(end), "{core}");
}

#[test]
fn arguments_go_to_their_positions() {
    lowers("let f ~a ~b = a - b let it = f ~b:1 ~a:2", "f 2 1");
    lowers("let f ?a ?b () = a = b let it = f ~b:1 ()", "f None (Some (1)) ()");
    lowers("let f ?a x = x + 1 let it = List.map f", "map (fun _ -> f None _)");
}

#[test]
fn a_call_with_a_gap_runs_its_arguments_once() {
    lowers(
        "let f ~a ~b = a - b let it = f ~b:(succ 1)",
        "let _ : int = succ 1 in fun ~a:_ -> f _ _",
    );
    lowers("let f ~a ~b = a - b let it = f ~a:(succ 1)", "f (succ 1)");
}

#[test]
fn built_in_operators_go_with_their_definitions() {
    lowers("let it a b = a && b", "if a then b else false");
    lowers("let it a b = a || b", "if a then true else b");
    lowers("let ( && ) a b = a let it a b = a && b", "&& a b");
    lowers("let it l = l |> List.map succ", "map succ l");
    lowers("let ( |> ) x f = x let it l = l |> succ", "|> l succ");
}

#[test]
fn the_right_side_of_an_and_that_may_be_shadowed_may_not_run() {
    lowers(
        "open Lib let it a b = a && b",
        "a (if <foreign (unknown)> then b else <foreign (unknown)>)",
    );
}

#[test]
fn the_lambdas_of_a_curried_function_stay_together() {
    lowers("let it (a, b) c = a", "fun _ -> fun c -> match _ with | (a, b) -> a");
    lowers(
        "let it ?(n = 1) () = n",
        "fun ?n:_ -> fun _ -> let n : int = match _ with | Some (_) -> _ | None -> 1 in n",
    );
}

#[test]
fn records_are_constructors() {
    lowers("type t = { a : int; b : int } let it = { b = 1; a = 2 }", "t (2, 1)");
    lowers("type t = { a : int; b : int } let it r = { r with b = 1 }", "t (r.a, 1)");
    lowers(
        "type t = E | N of { a : int } let it = function N r -> r.a | E -> 0",
        "| (N (_) as r) -> r.a | E -> 0",
    );
}

#[test]
fn an_alias_is_built_again_only_at_another_type() {
    lowers(
        "let it = function None as x -> x | Some n -> Some (n + 1)",
        "(None as x) -> x | Some (n) -> Some ((+ n 1))",
    );
    lowers(
        "let it = function None as x -> x | Some n -> Some (n > 1)",
        "(None as x) -> None | Some (n) -> Some ((> n 1))",
    );
    lowers(
        "let it = function Ok n -> Ok (n > 1) | Error _ as e -> e",
        "match e with | Error (_) -> Error (_)",
    );
}

#[test]
fn handlers_are_part_of_a_match() {
    lowers("let it f = try f () with Exit -> 1", "match f () with | _ -> _ | exception Exit -> 1");
    lowers("let it f = match f () with 0 | exception Exit -> 1", "| 0 -> 1 | exception Exit -> 1");
}

#[test]
fn literals_have_the_values_that_ocaml_gives_them() {
    let literal = |text: &str| match &program(&format!("let it = {text}")).value("it").kind {
        ExprKind::Literal(literal) => literal.clone(),
        other => panic!("{other:?}"),
    };
    assert_eq!(literal("0x3fffffffffffffff"), Literal::Int((1 << 62) - 1));
    assert_eq!(literal("0x7fffffffffffffff"), Literal::Int(-1));
    assert_eq!(literal("0xffffffffl"), Literal::Int(-1));
    assert_eq!(literal("1_0.5e1"), Literal::Float(105f64.to_bits()));
    assert_eq!(literal("-0x1.8p1"), Literal::Float((-3f64).to_bits()));
}
