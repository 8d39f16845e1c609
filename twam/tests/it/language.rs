//! What programs mean, starting with the paper's.

use catalyst_twam::{Options, lf_signature};

use crate::{PLUS, QUEENS, REVERSE, TYPING, answers, compile, extend};

const NONE: [&str; 0] = [];

fn with_plus(rest: &str) -> Vec<String> {
    answers(&extend(PLUS, rest))
}

fn proofs(query: &str) -> Vec<String> {
    let options = Options { proofs: true, ..Options::default() };
    compile(&extend(PLUS, query)).solve(&options).next().unwrap().unwrap().proofs
}

#[test]
fn plus_runs_forwards_and_backwards() {
    assert_eq!(answers(PLUS), ["X = succ(succ(succ(succ(zero))))"]);
    assert_eq!(with_plus("?- plus(X, zero, succ(zero))."), ["X = succ(zero)"]);
    assert_eq!(
        with_plus("?- plus(X, Y, succ(zero))."),
        ["X = zero, Y = succ(zero)", "X = succ(zero), Y = zero"]
    );
    assert_eq!(with_plus("?- plus(zero, zero, zero)."), ["true"]);
    assert_eq!(with_plus("?- plus(zero, zero, succ(zero))."), NONE);
}

#[test]
fn both_zero_and_same_pos() {
    let both_zero = |query| {
        with_plus(&format!("both_zero/2 : nat -> nat -> prop. both_zero(zero, zero). ?- {query}."))
    };
    assert_eq!(both_zero("both_zero(X, X)"), ["X = zero"]);
    assert_eq!(both_zero("both_zero(X, zero)"), ["X = zero"]);
    assert_eq!(both_zero("both_zero(X, succ(X))"), NONE);
    let same_pos = |query| {
        with_plus(&format!("same_pos: nat → nat → prop. same_pos(succ(X), succ(X)). ?-{query}."))
    };
    assert_eq!(same_pos("same_pos(succ(X),succ(X))"), ["X = _1"]);
    assert_eq!(same_pos("same_pos(succ(X),succ(Y))"), ["X = _1, Y = _1"]);
    assert_eq!(same_pos("same_pos(zero,succ(succ(zero)))"), NONE);
}

#[test]
fn a_last_call_makes_no_closure() {
    let source = |body| {
        format!("t : type. a : t. f : t -> prop. f(X) :- {body}. g : t -> prop. g(a). ?- f(X).")
    };
    assert_eq!(answers(&source("g(X)")), ["X = a"]);
    let code = compile(&source("g(X)")).twam();
    assert!(
        code.contains("](\n  mov ret, (λD-1:g X. ret (f-1 X D-1));\n  jmp (g-1/1 X);\n)"),
        "{code}"
    );
    assert_eq!(
        code.matches("close").count() + 1,
        compile(&source("g(X), g(X)")).twam().matches("close").count()
    );
}

#[test]
fn the_compiler_uses_every_instruction() {
    let code = [PLUS, QUEENS, TYPING].map(|source| compile(source).twam()).concat();
    let all = "get_var get_val get_str put_var put_val put_str unify_var unify_val put_tuple set_val proj close push_bt mov jmp succeed";
    for instruction in all.split(' ') {
        assert!(code.contains(&format!(" {instruction}")), "{instruction}");
    }
}

#[test]
fn a_program_without_a_query_has_a_signature() {
    let expected = "nat : type.\nzero : nat.\nsucc : nat -> nat.\nplus : nat -> nat -> nat -> type.\n\
        plus-1 : ΠX:nat. plus zero X X.\n\
        plus-2 : ΠX:nat. ΠY:nat. ΠZ:nat. ΠD-1:plus X Y Z. plus (succ X) Y (succ Z).\n";
    assert_eq!(lf_signature(&extend(PLUS, "")).unwrap(), expected);
}

#[test]
fn a_proof_names_the_clauses_used() {
    assert_eq!(
        proofs("?- plus(X, zero, succ(zero))."),
        ["plus-2 zero zero zero (plus-1 zero) : plus (succ zero) zero (succ zero)"]
    );
    assert_eq!(
        proofs("?- plus(zero, X, _), plus(zero, zero, _)."),
        ["λ_1:nat. plus-1 _1 : Π_1:nat. plus zero _1 _1", "plus-1 zero : plus zero zero zero"]
    );
}

#[test]
fn the_examples() {
    assert_eq!(answers(REVERSE), ["Reversed = cons(c, cons(b, cons(a, nil)))"]);
    assert_eq!(answers(TYPING), ["Type = arrow(arrow(_1, _1), arrow(_1, _1))"]);
    assert_eq!(
        answers(QUEENS),
        [
            "Queens = cons(s(z), cons(s(s(s(z))), cons(z, cons(s(s(z)), nil))))",
            "Queens = cons(s(s(z)), cons(z, cons(s(s(s(z))), cons(s(z), nil))))"
        ]
    );
}

#[test]
fn terms_are_finite() {
    assert_eq!(with_plus("?- plus(zero, X, succ(Y))."), ["X = succ(_1), Y = _1"]);
    assert_eq!(with_plus("?- plus(zero, X, succ(X))."), NONE);
    assert_eq!(with_plus("p : nat -> nat -> prop. p(X, succ(X)). ?- p(Y, Y)."), NONE);
    assert_eq!(answers(&extend(TYPING, "?- has(empty, lam(ap(here, here)), T).")), NONE);
}

#[test]
fn a_term_that_was_ground_is_searched_again_after_backtracking() {
    let program = "eq : nat -> nat -> prop. eq(X, X). p : nat -> nat -> prop. \
        p(zero, T) :- eq(_, T), eq(zero, succ(zero)). p(X, T) :- eq(X, T).";
    assert_eq!(with_plus(&format!("{program} ?- p(X, succ(Y)).")), ["X = succ(_1), Y = _1"]);
    assert_eq!(with_plus(&format!("{program} ?- p(X, succ(X)).")), NONE);
}

#[test]
fn each_underscore_is_a_new_variable() {
    assert_eq!(with_plus("?- plus(succ(zero), _, _)."), ["true"]);
    assert_eq!(with_plus("?- plus(succ(zero), _X, _X)."), NONE);
}

#[test]
fn a_predicate_without_clauses_fails() {
    assert_eq!(answers("p : prop. q : prop. q :- p. ?- q."), NONE);
    assert_eq!(answers("p : prop. q : prop. q :- p. p. ?- q."), ["true"]);
}

#[test]
fn a_users_names_never_clash_with_the_compilers() {
    let source = "x : type. code : x. env : x -> x. ret : x -> prop. query : prop. jmp : prop.
        ret(env(S)). jmp. query :- jmp, jmp. ?- query, ret(A_1), ret(env(X_1)), ret(Größe).";
    assert_eq!(answers(source), ["A_1 = env(_1), X_1 = _2, Größe = env(_3)"]);
}

#[test]
fn layout_and_comments_do_not_matter() {
    let saved = format!("\u{feff}/* % */ # note\n{PLUS} % end").replace('\n', "\r\n");
    assert_eq!(answers(&saved), answers(PLUS));
}
