//! Queries, `@topdown` and `@bottomup`.

use catalyst_rules::ErrorKind;

use crate::support::{facts, loaded, refused};

#[track_caller]
fn answers(text: &str) -> String {
    loaded(text).run().finish().unwrap().query_facts().join(" ")
}

const MEMBER: &str = "rel member(i32, i32 list)
    member(X, X :: _).
    member(X, _ :: Rest) :- member(X, Rest).";

#[test]
fn a_query_binds_what_the_rules_do_not() {
    assert_eq!(
        answers(&format!("{MEMBER} :- member(_, [1, 2]).")),
        "member(1, [1, 2]) member(2, [1, 2])"
    );
    assert_eq!(answers(&format!("{MEMBER} :- member(3, [1, 2]).")), "");
    refused(&format!("{MEMBER} :- member($)."), ["_, [1]", "1, _"], ErrorKind::Unsafe, "_");
}

#[test]
fn only_what_is_demanded_is_derived() {
    let text = "rel edge(i32, i32) edge(1, 2). edge(3, 4). $ rel path(i32, i32)
        path(X, Y) :- edge(X, Y). :- path(1, _).";
    assert_eq!(facts(&text.replace('$', ""), "path"), "path(1, 2)");
    assert_eq!(facts(&text.replace('$', "@bottomup"), "path"), "path(1, 2) path(3, 4)");
}

#[test]
fn computed_demands_are_shared() {
    let text = "rel fib(i32, i64) fib(0, 0L). fib(1, 1L).
        fib(N, i64_add(A, B)) :- N > 1, fib(N - 1, A), fib(N - 2, B).
        :- fib(90, _).";
    assert_eq!(answers(text), "fib(90, 2880067194370816120L)");
}

#[test]
fn a_demand_can_depend_on_the_negation_that_it_feeds() {
    let text = "@topdown rel blocked(i32) rel reach(i32)
        blocked(X) :- X = 4.
        reach(0). reach(Y) :- reach(X), Y = X + 1, !blocked(Y).";
    assert_eq!(facts(text, "reach"), "reach(0) reach(1) reach(2) reach(3)");
}

#[test]
fn an_aggregate_waits_for_the_top_down_relations_under_it() {
    let text = "@topdown rel small(i32) rel all(i32) rel total(i32 list)
        small(X) :- X < 3.
        all(0). all(X + 1) :- all(X), small(X).
        total(L) :- L = all(??), small(2).";
    assert_eq!(facts(text, "total"), "total([0, 1, 2, 3])");
}

#[test]
fn an_expression_cannot_read_a_top_down_relation() {
    let text = "$ rel p(i32) rel q q :- p(??) = []. :- q.";
    refused(text, ["@bottomup", ""], ErrorKind::NotStratified, "p(??)");
}
