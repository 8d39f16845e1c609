//! Time, memory, and terms that are very deep or much shared.

use std::time::Duration;

use catalyst_twam::{Options, Program, Stop};

use crate::{PLUS, QUEENS, answers_of, compile, extend, numeral};

fn first(rest: &str, options: &Options) -> Option<Result<String, Stop>> {
    compile(&extend(PLUS, rest))
        .solve(options)
        .next()
        .map(|answer| answer.map(|answer| answer.to_string()))
}

fn memory(bytes: usize) -> Options {
    Options { memory: bytes, ..Options::default() }
}

fn nat(number: usize) -> String {
    numeral("succ", "zero", number)
}

#[test]
fn an_endless_last_call_needs_no_memory_and_runs_out_of_time() {
    let options = Options { timeout: Duration::from_millis(300), ..memory(4096) };
    let program =
        |body| format!("p : nat -> prop. p(succ(X)) :- {body}. p(zero). ?- p(succ(zero)).");
    assert_eq!(first(&program("plus(X, X, Y), p(succ(Y))"), &options), Some(Err(Stop::Timeout)));
    assert_eq!(
        first(&program("p(succ(X)), plus(X, X, Y)"), &memory(4096)),
        Some(Err(Stop::OutOfMemory))
    );
}

#[test]
fn choice_points_count_as_memory() {
    assert_eq!(first("p : prop. p :- p. p. ?- p.", &memory(1 << 20)), Some(Err(Stop::OutOfMemory)));
    assert_eq!(first("p : prop. p. p :- p. ?- p.", &memory(1 << 20)), Some(Ok("true".into())));
}

#[test]
fn clauses_that_differ_below_the_top_leave_no_choice_point() {
    let options = Options { timeout: Duration::from_millis(300), ..memory(4096) };
    let program = |last| {
        format!(
            "p : nat -> prop. p(succ(zero)) :- p(succ(zero)). p(succ({last})). ?- p(succ(zero))."
        )
    };
    assert_eq!(first(&program("succ(_)"), &options), Some(Err(Stop::Timeout)));
    assert_eq!(first(&program("_"), &memory(4096)), Some(Err(Stop::OutOfMemory)));
}

#[test]
fn collection_does_not_disturb_backtracking() {
    let program = compile(&extend(QUEENS, &format!("?- queens({}, Q).", numeral("s", "z", 7))));
    let roomy = answers_of(&program, &Options::default(), 100);
    assert_eq!(roomy.len(), 40);
    for bytes in [1800, 2000, 2400] {
        assert_eq!(answers_of(&program, &memory(bytes), 100), roomy);
    }
}

#[test]
fn deep_terms_pass_through_every_stage() {
    let deep = nat(20_000);
    let program = compile(&extend(
        PLUS,
        &format!("big : nat -> prop. big({deep}). ?- big(X), plus(zero, X, {deep})."),
    ));
    let program = Program::read(&program.twam()).unwrap();
    assert_eq!(
        answers_of(&program, &Options { proofs: true, ..Options::default() }, 2),
        [format!("X = {deep}")]
    );
}

#[test]
fn deep_recursion_builds_a_deep_answer() {
    let power = "power : nat -> nat -> prop. power(zero, succ(zero)). power(succ(N), Y) :- power(N, X), plus(X, X, Y).
        copy : nat -> nat -> prop. copy(zero, zero). copy(succ(X), Z) :- copy(X, Y), plus(zero, succ(Y), Z).";
    let found = first(
        &format!("{power} ?- power({}, _X), copy(_X, Y), plus(zero, _X, Y).", nat(18)),
        &Options::default(),
    );
    assert!(found == Some(Ok(format!("Y = {}", nat(1 << 18)))));
}

#[test]
fn shared_terms_unify_quickly_but_may_be_too_large_to_print() {
    let tree = "node : nat -> nat -> nat. tree : nat -> nat -> nat -> prop. tree(zero, X, X).
        tree(succ(N), X, Y) :- tree(N, node(X, X), Y).";
    let query = |name| {
        format!(
            "{tree} ?- tree({0}, _A, {name}), tree({0}, _B, _U), plus(zero, {name}, _U).",
            nat(200)
        )
    };
    let options = memory(1 << 20);
    assert_eq!(first(&query("_T"), &options), Some(Ok("true".into())));
    assert_eq!(first(&query("T"), &options), Some(Err(Stop::TooLarge)));
    assert_eq!(
        first(&query("_T"), &Options { proofs: true, ..memory(1 << 22) }),
        Some(Err(Stop::ProofTooLarge))
    );
}

#[test]
fn the_proof_of_a_chain_of_facts_takes_linear_memory_and_stops_at_the_limit() {
    let edges: String =
        (0..2_000).map(|n| format!("n{n} : nat. edge(n{n}, n{}). ", n + 1)).collect();
    let program = compile(&extend(
        PLUS,
        &format!(
            "edge : nat -> nat -> prop. {edges} n2000 : nat. path : nat -> nat -> prop.
             path(X, X). path(X, Z) :- edge(X, Y), path(Y, Z). ?- path(n0, n2000)."
        ),
    ));
    let prove = |bytes| program.solve(&Options { proofs: true, ..memory(bytes) }).next().unwrap();
    assert!(prove(16 << 20).unwrap().proofs[0].contains("path-2 n1999 n2000 n2000 edge-2000"));
    assert_eq!(prove(1 << 20), Err(Stop::ProofTooLarge));
}
