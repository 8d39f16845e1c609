//! The checker's rules, on code that the compiler would not write.

use catalyst_twam::{Options, Program, check_lf};

use crate::answers_of;

/// Addition as the paper writes it, in ASCII, with a query that asks for `X + 0 = 1`.
const CODE: &str = r"
nat : type. zero : nat. succ : nat -> nat. bool : type. yes : bool.
Plus : nat -> nat -> nat -> prop. riemann : prop.
Plus-Z : !X : nat. Plus zero X X.
Plus-S : !X, Y, Z : nat. !D : Plus X Y Z. Plus (succ X) Y (succ Z).
?- ?X : nat. Plus X zero (succ zero).

query/0 |-> code[{}](
  put_var r1, X : nat.
  put_str r2, zero/0;
  put_str r3, succ/1; unify_val r2;
  close ret, r1, (success/0 X);
  mov r5, plus-zero/3;
  jmp (r5 X zero (succ zero));
)
plus-zero/3 |-> code[!X, Y, Z : nat. {r1 : S(X), r2 : S(Y), r3 : S(Z), ret : !_ : (Plus X Y Z). ~{}}](
  put_tuple r4, 4; set_val r1; set_val r2; set_val r3; set_val ret;
  push_bt r4, (plus-succ/3 X Y Z);
  get_str r1, zero/0;
  get_val r2, r3;
  jmp (ret (Plus-Z Y));
)
plus-succ/3 |-> code[!X, Y, Z : nat. {env : x[S(X), S(Y), S(Z), !_ : Plus X Y Z. ~{}]}](
  proj r1, env, 1; proj r2, env, 2; proj r3, env, 3; proj ret, env, 4;
  get_str r1, succ/1; unify_var r1, U : nat.
  get_str r3, succ/1; unify_var r3, W : nat.
  mov ret, (\D : Plus U Y W. ret (Plus-S U Y W D));
  jmp (plus-zero/3 U Y W);
)
success/0 |-> code[!N : nat. !D : Plus N zero (succ zero). {env : S(N)}](
  get_var A_1, env;
  succeed[D : Plus N zero (succ zero)];
)";

fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(CODE.to_owned(), |code, (old, new)| {
        assert_eq!(code.matches(old).count(), 1, "{old}");
        code.replace(old, new)
    })
}

fn run(edits: &[(&str, &str)]) -> Vec<String> {
    answers_of(
        &Program::read(&edited(edits)).unwrap(),
        &Options { proofs: true, ..Options::default() },
        5,
    )
}

fn refused(old: &str, new: &str, message: &str) {
    let error = Program::read(&edited(&[(old, new)])).err().expect(new);
    assert!(error.message.contains(message), "{new}: {error}");
}

#[test]
fn the_papers_code_runs() {
    assert_eq!(run(&[]), ["X = succ(zero)"]);
}

#[test]
fn a_proof_needs_the_unifications_before_it() {
    refused("get_val r2, r3;", "", "has type `Plus zero Y Y`, but `Plus zero Y Z` is needed");
    refused("get_str r1, zero/0;", "", "is needed");
    refused("get_str r1, zero/0;", "put_str r1, zero/0;", "is needed");
}

#[test]
fn what_one_block_learns_does_not_reach_another() {
    refused("get_str r1, succ/1; unify_var r1, U : nat.", "put_var r1, U : nat.", "is needed");
    refused("unify_var r3, W : nat.", "unify_var r3, U : nat.", "`W` is not declared");
}

#[test]
fn no_proof_can_be_assumed() {
    refused(
        "put_var r1, X : nat.",
        "put_var r9, H : riemann. put_var r1, X : nat.",
        "cannot stand for its proof",
    );
    refused("unify_var r1, U : nat.", "unify_var r1, U : riemann.", "cannot stand for its proof");
    refused("?X : nat.", "?X : nat. ?H : riemann.", "cannot stand for its proof");
    refused("code[{}]", "code[!H : riemann. {}]", "the query needs a block");
    refused("yes : bool.", "yes : bool. no : prop. box : no -> bool.", "takes a proof");
    refused("{env : S(N)}", "{env : S(D)}", "no register can hold");
    refused(
        "put_str r2, zero/0;",
        "put_str r2, zero/0; put_str r9, Plus-Z/1; unify_val r2;",
        "not a constructor",
    );
    refused("(ret (Plus-Z Y))", "ret", "lacks 1 argument");
    refused("(ret (Plus-Z Y))", r"(\D : Plus X Y Z. ret D)", "lacks 1 argument");
}

#[test]
fn succeed_must_prove_the_query_at_the_printed_values() {
    refused(
        "get_var A_1, env;",
        "put_str A_1, zero/0;",
        "but `Plus zero zero (succ zero)` is needed",
    );
    refused("get_var A_1, env;", "", "`A_1` holds nothing");
    refused("D : Plus N zero (succ zero)]", "Plus-Z N : Plus zero N N]", "is needed");
    refused("D : Plus N zero (succ zero)]", "D : riemann]", "`riemann` is needed");
    refused("[D : Plus N zero (succ zero)]", "[]", "needs 1 proof");
}

#[test]
fn registers_must_hold_what_is_expected() {
    refused("set_val r2; set_val r3;", "set_val r3; set_val r2;", "`r4` holds a tuple");
    refused("close ret, r1,", "close ret, r2,", "`r2` holds `zero`, but `X` is needed");
    refused("proj ret, env, 4;", "proj ret, env, 5;", "no tuple with an element 5");
    refused("proj r1, env, 1;", "proj r1, env, 0;", "no tuple with an element 0");
    refused("get_val r2, r3;", "get_val r2, ret;", "does not hold a term");
    refused("get_str r1, zero/0;", "get_str r1, yes/0;", "but `bool` is needed");
    refused("get_str r1, zero/0;", "get_str r1, succ/0;", "takes 1 argument");
    refused("(ret (Plus-Z Y))", "(r1 (Plus-Z Y))", "does not hold code");
    refused("unify_val r2;", "unify_val r3;", "its own spine");
    refused("~{}]}]", "~{}], r1 : S(X)}]", "no register but `env`");
    refused("(success/0 X)", "(r1 X)", "must be the label");
}

#[test]
fn blocks_are_whole_and_distinct() {
    refused("jmp (ret (Plus-Z Y));", "", "must end in");
    refused("success/0 |->", "plus-zero/3 |->", "two blocks");
    refused("yes : bool.", "zero : bool.", "declared twice");
    refused("set_val ret;", "", "expected `set_val`");
    refused("set_val ret;", "set_val ret; set_val ret;", "no spine has room");
    refused("{env : S(N)}", &format!("{{env : {}}}", "x[".repeat(100_000)), "nested only");
}

#[test]
fn code_after_a_unification_that_must_fail_is_never_run() {
    let dead = "get_str r1, succ/1; unify_val r1; jmp nowhere;";
    assert!(run(&[("get_str r1, zero/0;", dead)]).is_empty());
    refused(
        "get_str r1, zero/0;",
        &dead.replace("unify_val r1", "unify_val r2"),
        "`nowhere` holds nothing",
    );
}

#[test]
fn choice_points_work_where_they_are_not_a_list_of_clauses() {
    let swapped = ("proj r1, env, 1; proj r2, env, 2;", "proj r2, env, 2; proj r1, env, 1;");
    let reads_env = ("proj ret, env, 4;", "proj ret, env, 4; proj r2, env, 2;");
    let reads_tuple = ("get_val r2, r3;", "proj r2, r4, 2; get_val r2, r3;");
    for edit in [swapped, reads_env, reads_tuple] {
        assert_eq!(run(&[edit]), ["X = succ(zero)"]);
    }
    let twice = ("get_str r1, zero/0;", "push_bt r4, (plus-succ/3 X Y Z); get_str r1, zero/0;");
    assert_eq!(run(&[twice]), ["X = succ(zero)", "X = succ(zero)"]);
}

#[test]
fn a_lemma_needs_a_proof_of_itself_from_earlier_lines() {
    let check = |lemmas: &str| {
        let signature = r#"v : type. "1" : v. "\".%" : v. p : v -> prop. q : v -> prop. f : p "1". r : !X:v. p X -> q X."#;
        check_lf(&format!("{signature} {lemmas}")).map_err(|error| error.message)
    };
    assert_eq!(check(r#"a : q "1" = r "1" f. b : q "1" = a."#), Ok(()));
    assert!(check(r#"a : q "\".%" = r "1" f."#).unwrap_err().contains("is needed"));
    assert!(check(r#"a : q "\".%" = r "\".%" f."#).unwrap_err().contains("is needed"));
    assert!(check(r#"a : q "1" = a."#).unwrap_err().contains("not declared"));
    assert!(check(r#"a : prop = f."#).unwrap_err().contains("only a proof"));
    assert!(check(r#"a : q "1 = f."#).unwrap_err().contains("no closing"));
}

#[test]
fn the_kernel_uses_nothing_else_in_the_crate() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/kernel")).unwrap();
    let files: Vec<_> =
        folder.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    assert!(!files.is_empty());
    for text in files {
        assert_eq!(text.matches("crate::").count(), text.matches("crate::error::").count());
        assert!(!text.contains("super::super"));
    }
}
