//! Bad programs, each beside a good one.

use std::time::{Duration, Instant};

use catalyst_rules::ErrorKind::*;

use crate::support::{load, loaded, refused};

#[test]
fn syntax() {
    refused("rel p(i32) p(1)$ p(2).", [".", ""], Syntax, "p");
    refused("rel p(i32) p($).", ["2147483647", "2147483648"], Syntax, "2147483648");
    refused("rel p(string) p(\"a$).", ["\"", ""], Syntax, "\"");
    refused("(* a (* b *) $", ["*)", ""], Syntax, "(*");
    refused("rel p rel q p :- $ q.", ["!", "not"], Syntax, "not");
    refused("$ f(x: i32) : i32 = x", ["fun", "const"], Syntax, "f");
    refused("fun f(x: i32) : i32 = match x with $ => 0 end", ["1", "1 + 1"], Syntax, "1 + 1");
}

#[test]
fn names() {
    refused("rel p(i32) $(1).", ["p", "q"], Name, "q(1)");
    refused("rel p(i32) fun $ : i32 = 1", ["q", "p"], Name, "p");
    refused("type t = a | $", ["b", "none"], Name, "none");
    refused("rel p($)", ["i32", "integer"], Name, "integer");
    refused("$ rel p rel q p :- q.", ["", "@edb"], Name, "p :- q.");
    refused("rel p :- p. $", ["", ":- p."], Name, "p");
    refused("fun f(p: i32 * i32) : i32 = let (x, $) = p in x", ["y", "x"], Name, "x");
}

#[test]
fn types() {
    refused("rel p(i32) p($).", ["1", "1L"], Type, "1L");
    refused("rel p(i32) p($).", ["1", "1, 2"], Type, "p(1, 2)");
    refused("fun f(x: 'a, y: 'b) : 'a = $", ["x", "y"], Type, "y");
    refused("rel p($ list)", ["i32", "'a"], Type, "'a");
    refused("type t = $ list", ["i32", "t"], Type, "t");
    refused(
        "type r = { a : i32; b : i32 } const c : r = { a = 1 $}",
        ["; b = 2 ", ""],
        Type,
        "{ a = 1 }",
    );
    refused("rel p p :- X = [], X = $.", ["[1]", "[X]"], Type, "X");
}

#[test]
fn formulas_and_concrete_values_stay_apart() {
    refused("rel p(bool smt) p($).", ["`true`", "true"], Type, "true");
    refused(
        "rel p(bool smt) rel q(bool) rel r r :- $.",
        ["q(X), p(`X`)", "p(`X`), q(X)"],
        Type,
        "X",
    );
    refused("rel p(int smt) p(`int_const($)`).", ["1", "#x[i32]"], Type, "#x[i32]");
    refused("fun f(x: $) : 'a smt = `x`", ["'a smt", "'a"], Type, "x");
    refused(
        "fun f(x: i32) : i32 = x rel p(i32 smt) p($).",
        ["let y = f(1) in `y`", "`f(1)`"],
        Type,
        "f(1)",
    );
    refused("rel p(bool smt) p(`[] #= $`).", ["[1]", "[]"], Type, "[] #= []");
    refused("type t = c($) rel p(t sym) p(#x[t]).", ["i32", "model"], Type, "#x[t]");
    refused("uninterpreted fun f($) : bool smt", ["i32 smt", "i32"], Type, "i32");
}

#[test]
fn safety() {
    let with = |rule| format!("rel p(i32) rel q(i32) {rule}");
    refused(&with("p(X) :- $q(X)."), ["", "!"], Unsafe, "!q(X)");
    refused(&with("p(X) :- $."), ["q(X), X > 0", "X > 0, q(X)"], Unsafe, "X > 0");
    refused(&with("p($)."), ["1", "_"], Unsafe, "_");
    refused(&with("p(X) :- q($)."), ["X", "X + 1"], Unsafe, "q(X + 1)");
    refused(&with("p(1) :- q($)."), ["_Y", "Y"], Unsafe, "Y");
    refused(&with("p(1) :- q(_Y), q($)."), ["_Z", "_Y"], Unsafe, "_Y");
}

#[test]
fn a_negative_cycle_is_shown() {
    let error =
        refused("rel a rel b rel c a :- $b. b :- c. c :- a.", ["", "!"], NotStratified, "!b");
    assert!(error.message.ends_with("a -> !b -> c -> a"), "{error}");
    assert_eq!(error.labels.len(), 3);
    let text = "rel p(i32) rel q(i32) fun all : i32 list = $(??) p(1) :- all = [].";
    let error = refused(text, ["q", "p"], NotStratified, "all");
    assert!(error.message.ends_with("p -> all -> p"), "{error}");
}

#[test]
fn evaluation() {
    refused("rel p(i32) p(1 / $).", ["1", "0"], Evaluation, "1 / 0");
    let text = "rel p(i32) p(let some(x) = $ in x).";
    let error = refused(text, ["some(1)", "none"], Evaluation, "let some(x) = none in x");
    assert_eq!(error.message, "no pattern matches `none`");
    refused("const c : i32 = $ rel p(i32) p(c).", ["1", "c"], Evaluation, "c");
    let text = r#"rel p p :- string_matches("a", "$")."#;
    refused(text, ["a", "a)(b"], Evaluation, r#"string_matches("a", "a)(b")"#);
}

#[test]
fn a_deadline_ends_what_has_no_end() {
    let endless = [
        "rel n(i64) n(0L). n(i64_add(X, 1L)) :- n(X).",
        "fun spin(x: i32) : bool = spin(x) rel p p :- spin(1).",
        "rel p p :- solve rules { n(0L). n(i64_add(X, 1L)) :- n(X). } |= rules { n(1L). }.",
    ];
    for text in endless {
        let program = loaded(text);
        let mut run = program.run();
        run.deadline(Instant::now() + Duration::from_millis(30));
        assert_eq!(run.finish().err().map(|error| error.kind), Some(Timeout), "{text}");
    }
}

#[test]
fn nesting_has_a_limit_and_no_overflow() {
    let shapes = [("(", ")"), ("1 + ", ""), ("let x = 1 in ", ""), ("if true then 1 else ", "")];
    for (open, close) in shapes {
        let text = |n: usize| format!("rel p(i32) p({}1{}).", open.repeat(n), close.repeat(n));
        assert_eq!(loaded(&text(1900)).run().finish().unwrap().size("p"), Ok(1));
        assert_eq!(load(&text(50_000)).unwrap_err().kind, Syntax);
    }
    assert_eq!(load(&format!("rel p(i32{})", " list".repeat(50_000))).unwrap_err().kind, Syntax);
}

#[test]
fn types_that_double_are_refused_however_they_arise() {
    type Step = fn(usize, usize) -> String;
    let programs: [(&str, Step, &str); 6] = [
        ("fun f0(x) = (x, x) ", |a, b| format!("fun f{b}(x) = f{a}(f{a}(x)) "), ""),
        ("type t0 = i32 ", |a, b| format!("type t{b} = t{a} * t{a} "), ""),
        ("type 'a t0 = 'a * 'a ", |a, b| format!("type 'a t{b} = 'a t{a} t{a} "), ""),
        ("fun f(x0: i32) : i32 = ", |a, b| format!("let x{b} = (x{a}, x{a}) in "), "1"),
        ("rel p p :- X0 = 1", |a, b| format!(", X{b} = (X{a}, X{a})"), ", X# = X#."),
        // Each type is small when it is made, and grows as the later ones are found.
        ("fun f(x0) = ", |a, b| format!("let (x{b}, y{b}) = x{a} in x{b} = y{b} && "), "true"),
    ];
    for (start, step, end) in programs {
        let text = |steps: usize| {
            let middle: String = (0..steps).map(|at| step(at, at + 1)).collect();
            format!("{start}{middle}{end}").replace('#', &steps.to_string())
        };
        loaded(&text(3));
        let error = load(&text(60)).unwrap_err();
        assert_eq!(error.message, "a type here has more than 20000 parts", "{start}");
        assert!(error.kind == Type && error.place.is_some(), "{start}");
    }
}
