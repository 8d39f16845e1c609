//! `catalyst rules --why FACT --certify`.

use crate::support::{Project, Run};

fn certify(program: &str, fact: &str) -> Run {
    Project::new(&[("a.flg", program)]).run(&["rules", "a.flg", "--why", fact, "--certify"])
}

/// What follows `certified: `.
fn verdict(program: &str, fact: &str) -> String {
    let run = certify(program, fact);
    assert_eq!(run.exit, Some(0), "{run:?}");
    run.stdout.split_once("\ncertified: ").unwrap().1.to_owned()
}

#[test]
fn plain_datalog_assumes_nothing() {
    let program = "rel e(i32, i32) rel p(i32, i32) e(1, 2). e(2, 3).
        p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, Z).";
    assert_eq!(verdict(program, "p(1, 3)"), "p(1, 3), with no assumptions\n");
    assert!(
        certify(program, "p(1, 3)")
            .stdout
            .contains("ΠY:value. ΠZ:value. p X Y -> e Y Z -> p X Z.\n")
    );
    let run = certify(program, "p(3, 1)");
    assert_eq!((run.exit, run.stdout.as_str()), (Some(1), ""));
}

#[test]
fn functions_negation_and_the_solver_are_assumed() {
    let program = "rel n(i32) rel bad(i32) rel good(i32) n(1). bad(2).
        good(X + 1) :- n(X), !bad(X), X < 5, is_sat(`#b[bool]`).";
    let expected = "good(2), with these assumptions:
  assumed-1: !bad(1)  (no such fact, in the rule at a.flg:2, X = 1)
  assumed-2: X < 5  (by evaluation, in the rule at a.flg:2, X = 1)
  assumed-3: is_sat(`#b[bool]`)  (by the solver, in the rule at a.flg:2, X = 1)
  assumed-4: an argument is \"2\"  (by evaluation, in the rule at a.flg:2, X = 1)
";
    assert_eq!(verdict(program, "good(2)"), expected);
}

#[test]
fn data_is_matched_by_the_checker_whatever_its_names() {
    let program = r#"type t = value | box(string * i64)
        rel prop(t list, bool) rel first(string, t)
        prop([box(("a\". % \\", -1L)), value], true).
        first(S, Y) :- prop(L, _), L = box((S, _)) :: [Y]."#;
    assert!(verdict(program, r#"first("a\". % \\", value)"#).ends_with("with no assumptions\n"));
}

#[test]
fn a_fact_that_is_used_twice_is_proved_once() {
    let edges: String = (0..100).map(|n| format!("e({n}, {}). ", n + 1)).collect();
    let run = certify(
        &format!("rel e(i32, i32) rel p(i32) {edges} p(0). p(Y) :- p(X), p(X), e(X, Y)."),
        "p(100)",
    );
    assert_eq!((run.exit, run.stdout.matches("\nstep-").count()), (Some(0), 100));
}
