//! What terms and rules mean.

use crate::support::{facts, twins};

#[test]
fn recursion_and_negation() {
    let text = "@edb rel edge(i32, i32) rel path(i32, i32) rel acyclic(i32)
        edge(1, 2). edge(2, 3). edge(3, 2).
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- path(X, Y), path(Y, Z).
        acyclic(X) :- edge(X, _), !path(X, X).";
    let paths = "path(1, 2) path(1, 3) path(2, 2) path(2, 3) path(3, 2) path(3, 3)";
    assert_eq!(facts(text, "path"), paths);
    assert_eq!(facts(text, "acyclic"), "acyclic(1)");
}

#[test]
fn unification_binds_on_both_sides() {
    twins("", "(X, 1) = (2, Y), X + Y = 3", "(X, 1) = (2, X)");
    twins("rel p(i32 option) p(some(4)).", "p(some(X)), X > 3", "p(some(X)), X > 4");
    twins("rel p(i32, i32) p(1, 2). p(3, 5).", "p(X, X + 1), X = 1", "p(X, X + 1), X = 3");
    twins("rel p(i32, i32) p(1, 2).", "!p(2, _)", "!p(1, _)");
    twins("type t = a | b(i32)", "b(1) not a", "b(1) not b");
}

#[test]
fn each_head_is_derived() {
    let text = "rel p(i32) rel q(i32) p(X), q(X + 1) :- X = 1.";
    assert_eq!((facts(text, "p"), facts(text, "q")), ("p(1)".to_owned(), "q(2)".to_owned()));
}

#[test]
fn a_guard_protects_the_calls_after_it() {
    // The recursive atom runs first, and binds X to 0 before `nonzero` has been read.
    let text = "rel nonzero(i32) rel p(i32) nonzero(4). nonzero(3). p(0). p(4).
        p(Y) :- nonzero(X), Y = 12 / X, p(X).";
    assert_eq!(facts(text, "p"), "p(0) p(3) p(4)");
}

#[test]
fn integers() {
    twins("", "1 + 2 * 3 - -4 = 11", "(1 + 2) * 3 = 7");
    twins("", "-7 / 2 = -3, -7 % 2 = -1", "-7 / 2 = -4");
    twins("", "2147483647 + 1 = -2147483648, -2147483648 / -1 = -2147483648", "2147483647 + 1 > 0");
    twins(
        "",
        "1073741823 + 1 = 1073741824, -1073741824 - 1 = -1073741825",
        "1073741824 = -1073741824",
    );
    twins("", "i32_udiv(-2, 2) = 0x7fffffff, i32_lshr(-1, 28) = 15", "i32_ashr(-1, 28) = 15");
    twins("", "i32_ucmp(-1, 1) = cmp_gt, (6 & 3) = 2, (6 ^ 3) = 5", "i32_scmp(-1, 1) = cmp_gt");
    twins("", "i64_mul(65536L, 65536L) = 4294967296L", "i64_to_i32(4294967296L) != 0");
}

#[test]
fn floats() {
    twins("", "fp64_div(1.0, 4D) = 2.5e-1, fp32_to_i32(-2.7F) = -2", "fp64_lt(fp64_nan, 1.0)");
    twins("", "fp64_nan = fp64_div(0.0, 0.0)", "fp64_eq(fp64_nan, fp64_nan)");
    twins("", "fp64_eq(0.0, -0.0)", "0.0 = -0.0");
}

#[test]
fn strings() {
    twins("", r#"substring("héllo", 1, 3) = some("él")"#, r#"substring("ab", 2, 1) != none"#);
    twins(
        "",
        r#"string_length("a\n\"é") = 4, char_at("a", 1) = none"#,
        r#"char_at("a", -1) != none"#,
    );
    twins("", r#"string_matches("a12", "a\d+|b")"#, r#"string_matches("a12x", "a\d+|b")"#);
    twins("", r#"list_to_string(string_to_list("ok")) = "ok""#, r#"string_cmp("a", "b") = cmp_gt"#);
    twins(
        "",
        r#"string_to_i32("0xffffffff") = some(-1)"#,
        r#"string_to_i32("4294967295") != none"#,
    );
    twins("", r#"to_string([some("a")]) = "[some(\"a\")]""#, r#"to_string("a") != "a""#);
}

#[test]
fn records() {
    let point = "type 'a point = { x : 'a; y : 'a }";
    twins(point, "P = { y = 2; x = 1 }, x({ P with y = 5 }) = 1", "y({ x = 1; y = 2 }) = 1");
}

#[test]
fn opaque_sets_ignore_order() {
    let set = |items| format!("opaque_set_from_list({items})");
    let (a, b, c) = (set("[2, 1, 2]"), set("[1, 2]"), set("[1]"));
    twins(
        "",
        &format!("{a} = {b}, opaque_set_minus(2, {a}) = {c}"),
        &format!("opaque_set_subset({a}, {c})"),
    );
}

#[test]
fn local_functions_close_over_variables() {
    let scale = "fun scale(k: i32, xs: i32 list) : i32 =
        let fun step(sum: i32, x: i32) : i32 = sum + times(x) and times(x: i32) : i32 = k * x in
        let k = 0 in fold[step](k, xs)";
    twins(scale, "scale(10, [1, 2]) = 30", "scale(10, [1, 2]) = 0");
    let within = |n| format!("p(X), (let fun f(y: i32) : i32 = X + y in f(1)) = {n}");
    twins("rel p(i32) p(2).", &within(3), &within(2));
}

#[test]
fn types_can_be_left_out() {
    let text = "fun length(xs) = match xs with [] => 0 | _ :: rest => 1 + length(rest) end";
    twins(text, r#"length([1, 2]) + length(["a"]) = 3"#, "length([]) = 1");
}

#[test]
fn relations_as_functions() {
    let text = "rel p(i32, string) p(2, \"b\"). p(1, \"b\"). p(1, \"a\").
        fun has(n: i32) : bool = p(n, _)";
    twins(text, r#"p(??, "b") = [1, 2], p(??, _) = [1, 1, 2], has(2)"#, "has(3)");
    twins(text, r#"p(??, ??) = (1, "a") :: _"#, "p(3, ??) != []");
}

#[test]
fn deep_recursion_and_long_values() {
    let text = "type nat = z | s(nat)
        fun up(n: i32) : nat = if n = 0 then z else s(up(n - 1))
        fun spin(n: i32) : i32 = if n = 0 then 0 else spin(n - 1)";
    twins(
        text,
        "string_length(to_string(up(30000))) = 90001, spin(600000) = 0",
        "up(30000) = up(30001)",
    );
}

#[test]
fn a_declaration_needs_no_full_stop() {
    assert_eq!(facts("rel ok rel p(t) type t = i32 list\nok.\ntype u = t p([1]).", "p"), "p([1])");
}
