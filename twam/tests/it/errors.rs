//! Bad T-Prolog, each beside a near copy that is good.

use catalyst_twam::Program;

use crate::{PLUS, compile, extend};

/// `template` has `[[bad|good]]` at the place to blame.
fn refused(template: &str, message: &str) {
    let source = extend(PLUS, &format!("list : type. nil : list. {template}"));
    let (before, rest) = source.split_once("[[").unwrap();
    let (choices, after) = rest.split_once("]]").unwrap();
    let (bad, good) = choices.split_once('|').unwrap();
    compile(&format!("{before}{good}{after}"));
    let error = Program::compile(&format!("{before}{bad}{after}")).err().expect(template);
    assert!(error.message.contains(message), "{template}: {error}");
    assert_eq!(error.span.start, before.len(), "{template}: {error}");
}

#[test]
fn syntax() {
    refused("?- plus(zero, [[0|zero]], X).", "has no numbers");
    refused("?- plus(zero, zero [[X|, X]]).", "expected `,` or `)`");
    refused("?- plus(X, X, X)[[|.]]", "found the end of the file");
    refused("?- plus(X, X, X), [[!|plus(X, X, X)]].", "no cut");
    refused("?- plus(X, X, X). [[?- plus(X, X, X).|]]", "one query");
    refused("?- [[plus/3|plus]](X, X, X).", "write `plus`");
    refused("?- plus(X, X, X). [[/* a|/* a */]]", "no closing");
    refused("p : prop.[[|?- p.]]", "no query");
    refused("[[p/99999999999999999999999|p/0]] : prop. ?- p.", "too large");
}

#[test]
fn declarations() {
    refused("[[nil|one]] : nat. ?- plus(X, X, X).", "declared twice");
    refused("[[one/1|one/0]] : nat. ?- plus(X, X, X).", "its arity is 0");
    refused("[[One|one]] : nat. ?- plus(X, X, X).", "lower-case");
    refused("[[prop|one]] : nat. ?- plus(X, X, X).", "keyword");
    refused("one : [[nta|nat]]. ?- plus(X, X, X).", "add `nta : type.`");
    refused("one : [[zero|nat]]. ?- plus(X, X, X).", "is not a type");
    refused("p : [[prop|nat]] -> prop. ?- plus(X, X, X).", "can only end");
    refused("p : [[A|nat]] -> prop. ?- plus(X, X, X).", "no polymorphism");
    refused("[[p : nat -> type|p : nat -> prop]]. ?- plus(X, X, X).", "in `prop`");
}

#[test]
fn types() {
    refused(
        "?- plus([[nil|zero]], X, X).",
        "`nil` is a term of type `list`, but a term of type `nat` is needed",
    );
    refused("?- plus([[succ|succ(X)]], X, X).", "takes 1 argument, but is given 0");
    refused("?- [[pluss|plus]](X, X, X).", "`pluss` is not declared");
    refused("?- [[succ(X)|plus(X, X, X)]].", "but a predicate is needed");
    refused("[[zero|plus(X, X, X)]]. ?- plus(X, X, X).", "but a predicate is needed");
    refused("?- [[X|plus(X, X, X)]].", "but a predicate is needed");
    refused("?- plus([[F|succ]](X), X, X).", "cannot take arguments");
    refused(
        "p : list -> prop. p(X) :- plus([[X|Y]], Y, Y). ?- p(nil).",
        "has type `list` where it first appears",
    );
}

#[test]
fn too_many_goals() {
    let source = |goals: usize| format!("p : prop. ?- p{}.", ", p".repeat(goals - 1));
    compile(&source(50));
    assert!(Program::compile(&source(1001)).err().unwrap().message.contains("only 1000 goals"));
}
