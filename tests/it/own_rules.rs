//! `catalyst check --rules`.

use std::fs;

use crate::samples::COPY;
use crate::support::{Project, Run, repository};

fn example(name: &str) -> String {
    fs::read_to_string(repository("examples/own_rules").join(name)).unwrap()
}

fn check(program: &str, rules: &str, timeout: &str) -> Run {
    let project = Project::new(&[("a.ml", program), ("own.flg", rules)]);
    project.check(&["--rules", "own.flg", "--timeout", timeout])
}

/// Rules that propose each of these for every formal `X`.
fn proposing(formulas: &[&str]) -> String {
    let rule = |formula| format!("candidate(U, {formula}) :- formal(U, X, _, _, _).\n");
    formulas.iter().map(rule).collect()
}

#[test]
fn the_example_needs_its_rules() {
    let (program, rules) = (example("change.ml"), example("multiples.flg"));
    assert_eq!(check(&program, &rules, "120").summary(), "change verified");
    assert_eq!(check(&program, "", "120").summary(), "change unproved");
    let wrong = program.replace("5 * coins", "4 * coins");
    assert_eq!(check(&wrong, &rules, "120").summary(), "change refuted");
}

#[test]
fn false_proposals_make_no_proof() {
    let rules = proposing(&[r#"infix(X, "=", number(0))"#, r#"infix(X, "<>", X)"#]);
    // No small input breaks it, so only the lack of a proof stops it.
    let program = "\
let rec count n = if n <= 0 then 0 else 1 + count (n - 1)
(*: big : n -> {v | v < 1000000000000} *)
let big n = count n
";
    assert_eq!(check(program, &rules, "120").summary(), "big unproved");
    let with_true = rules + &example("multiples.flg");
    assert_eq!(check(&example("change.ml"), &with_true, "120").summary(), "change verified");
}

#[test]
fn the_fixpoints_are_out_of_reach() {
    let rules = "rel solution(i32 list)\nsolution([0, 99999]).\n";
    assert_eq!(check(&example("change.ml"), rules, "120").summary(), "change unproved");
}

#[test]
fn ill_sorted_proposals_are_ignored_and_named() {
    let rules = proposing(&[
        "X",
        r#"call("Rmem", [X])"#,
        r#"infix(X, "in", X)"#,
        r#"infix(X, "=", row([X, X]))"#,
        r#"infix(X, "=", formal_at(-1))"#,
        r#"infix(X, "=", bound("y"))"#,
        r#"for_all(["a", "b"], row([X]), X)"#,
        r#"for_all([], row([]), X)"#,
    ]);
    let run = check(&example("change.ml"), &rules, "120");
    assert_eq!(run.summary(), "change unproved");
    assert!(run.messages().contains("a candidate from `--rules` was ignored, because"));
    let with_good = rules + &example("multiples.flg");
    assert_eq!(check(&example("change.ml"), &with_good, "120").summary(), "change verified");
}

#[test]
fn rules_see_kinds_names_roles_and_types() {
    let program = "\
let rec evens n = if n <= 0 then [] else (2 * n) :: evens (n - 1)
(*: lacks : n -> {v | not v} *)
let lacks n = List.mem 7 (evens n)
";
    let rules = r#"
candidate(U, for_all(["x"], call(R, [V]), infix(infix(bound("x"), "mod", number(K)), "=", number(0)))) :-
  unknown(U, "postcondition", "evens"), formal(U, _, "n", "input", _), K = 2,
  formal(U, V, _, "output", named(T, _)), relation(R, named(T, _)).
"#;
    assert_eq!(check(program, rules, "120").summary(), "lacks verified");
    assert_eq!(check(program, &rules.replace("evens", "odds"), "120").summary(), "lacks unproved");
}

#[test]
fn a_bad_file_is_an_error_even_if_nothing_is_inferred() {
    for (rules, code) in [
        ("\ncandidate(U, ", "rules-syntax"),
        ("\ncandidate(1, 2).", "rules-type"),
        ("\nnothing(1).", "rules-name"),
        ("\ntype term = mine", "rules-name"),
    ] {
        let run = check(COPY, rules, "120");
        let place = &run.json()["diagnostics"][0];
        assert_eq!((run.exit, run.codes()), (Some(2), vec![code.to_owned()]), "{run:#?}");
        assert_eq!((&place["file"], &place["line"]), (&"own.flg".into(), &2.into()));
    }
}

#[test]
fn rules_that_fail_or_never_end_stop_the_check() {
    let endless = "rel n(i64)\nn(0L).\nn(i64_add(X, 1L)) :- n(X).\n";
    let failing = "candidate(U, number(1 / (U - U))) :- unknown(U, _, _).\n";
    for (rules, timeout) in [(endless, "2"), (failing, "120")] {
        let run = check(&example("change.ml"), rules, timeout);
        assert_eq!((run.exit, run.codes()), (Some(2), vec!["rules".to_owned()]), "{run:#?}");
        assert_eq!(run.json()["diagnostics"][0]["file"], "own.flg");
    }
}
