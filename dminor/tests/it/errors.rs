//! Bad input, bad solvers and runs that do not end.

use std::time::Duration;

use catalyst_dminor::{Error, Options, Status, is_module};
use catalyst_syntax::FileId;

use crate::{module, options, run};

#[track_caller]
fn assert_bad(text: &str, code: &str, place: &str, words: &str) {
    let Err(Error::Input(error)) = catalyst_dminor::check(text, FileId(0), &options()) else {
        panic!("accepted: {text}")
    };
    assert_eq!((error.code, &text[error.span.range()]), (code, place), "{}", error.message);
    assert!(error.message.contains(words), "{}", error.message);
}

#[test]
fn bad_input_is_named_with_its_place() {
    for (definitions, code, place, words) in [
        ("f() : Any { 1 + }", "syntax", "}", "expected an expression"),
        ("type T : Integer f() : Any { 1 }", "syntax", "f", "expected `;`"),
        ("f(x) : Any { 1 }", "syntax", ")", "expected `:`"),
        ("f() : Any { \"open }", "syntax", "\"", "no closing quote"),
        ("/* open", "syntax", "/*", "no closing"),
        ("f() : Any { 1 @ 2 }", "syntax", "@", "no meaning"),
        ("f() : Intger { 1 }", "unknown-name", "Intger", "did you mean `Integer`?"),
        ("f(count : Any) : Any { cuont }", "unknown-name", "cuont", "did you mean `count`?"),
        ("f() : Any { g() }", "unknown-name", "g", "no function `g`"),
        ("f() : Any { Text }", "unknown-name", "Text", "is a type"),
        ("f() : Any { value }", "unknown-name", "value", "no variable"),
        ("f(x : Any) : Any { f(1, 2) }", "arity", "f(1, 2)", "takes 1 argument, but is given 2"),
        ("f() : Any { 1 } type f : Any;", "duplicate-name", "f", "two definitions"),
        ("f() : Any { {a => 1, a => 2} }", "duplicate-name", "a", "two fields"),
    ] {
        assert_bad(&module(definitions), code, place, words);
    }
    assert_bad("", "syntax", "", "expected `module`");
    assert_bad("module M { f() : Any { 1 }", "syntax", "", "the end of the text");
}

#[test]
fn deep_nesting_is_an_error_and_not_a_crash() {
    for (open, close) in
        [("(", ")"), ("{", "}"), ("!", ""), ("1 + ", ""), ("1 :: ", ""), ("let x = 1 in ", "")]
    {
        let text =
            module(&format!("f() : Any {{ {}1{} }}", open.repeat(20_000), close.repeat(20_000)));
        let result = catalyst_dminor::check(&text, FileId(0), &options());
        assert!(matches!(result, Err(Error::Input(it)) if it.message.contains("nested")), "{open}");
    }
    crate::assert_verified(&format!("f() : [1001] {{ {}1 }}", "1 + ".repeat(1000)));
}

#[test]
fn only_text_that_begins_a_module_is_one() {
    assert!(is_module("/* licence */\n// note\nmodule A.B\n{"));
    for other in [
        "#import <Foundation/Foundation.h>",
        "function y = f(x)",
        ":- module hello.",
        "module = 3;",
        "",
    ] {
        assert!(!is_module(other), "{other}");
    }
}

#[test]
fn damaged_text_never_panics() {
    let text = include_str!("../../../examples/m/orders.m");
    let words: Vec<&str> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    let mut rng = fastrand::Rng::with_seed(3);
    let mut accepted = 0;
    for _ in 0..400 {
        let mut damaged = words.clone();
        for _ in 0..rng.u8(1..3) {
            let (at, other) = (rng.usize(..damaged.len()), words[rng.usize(..words.len())]);
            match rng.u8(..3) {
                0 => damaged[at] = other,
                1 => damaged.insert(at, other),
                _ => drop(damaged.remove(at)),
            }
        }
        let damaged = damaged.concat();
        match catalyst_dminor::run(
            (&damaged, FileId(0)),
            ("main()", FileId(1)),
            crate::STEPS,
            &options(),
        ) {
            Err(Error::Input(error)) => {
                assert!(error.span.file == FileId(1) || damaged.get(error.span.range()).is_some())
            }
            _ => accepted += 1,
        }
    }
    assert!((20..380).contains(&accepted), "{accepted}");
}

#[test]
fn no_answer_from_the_solver_is_no_proof() {
    let text = module("f(n : Integer) : Integer where value > n { n + 1 }");
    let unknown = r#"sh -c 'while read -r l; do case "$l" in *check-sat*) echo unknown;; ?*) echo success;; esac; done'"#;
    let with = |solver: &str, timeout| {
        catalyst_dminor::check(
            &text,
            FileId(0),
            &Options { solver: solver.parse().unwrap(), timeout, cross_check: None },
        )
    };
    let minute = Duration::from_secs(60);
    assert_eq!(with("builtin", minute).unwrap().definitions[0].status, Status::Verified);
    for report in [with(unknown, minute), with("builtin", Duration::ZERO)].map(Result::unwrap) {
        assert_eq!(report.definitions[0].status, Status::Unproved);
        assert!(report.diagnostics[0].notes[0].contains("gave up"));
    }
    for broken in ["no-such-solver", "true"] {
        assert!(matches!(with(broken, minute), Err(Error::Solver(_))));
    }
}

#[test]
fn a_run_that_does_not_end_is_stopped() {
    assert!(
        matches!(run("f() : Any { f() }", "f()"), Err(Error::Run(it)) if it.message.contains("too deep"))
    );
    let result = run("f(n : Integer) : Integer { n == 0 ? 0 : f(n - 1) + f(n - 1) }", "f(100)");
    assert!(matches!(result, Err(Error::Run(it)) if it.message.contains("--steps")));
}
