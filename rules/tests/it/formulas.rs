//! Formulas, with each solver. These need z3 and cvc5.

use catalyst_rules::ErrorKind;

use crate::support::{loaded, place};

/// Requires the first body to hold and its twin not to, whichever solver is chosen.
#[track_caller]
fn twins(declarations: &str, holds: &str, fails: &str) {
    let text = format!("{declarations}\nrel ok(bool)\nok(true) :- {holds}.\nok(false) :- {fails}.");
    let program = loaded(&text);
    for solver in ["builtin", "z3", "cvc5"] {
        let mut run = program.run();
        run.solver(solver.parse().unwrap());
        let model = run.finish().unwrap_or_else(|error| panic!("{solver}: {error} in:\n{text}"));
        assert_eq!(model.facts("ok").unwrap(), ["ok(true)"], "{solver}:\n{text}");
    }
}

#[track_caller]
fn valid(declarations: &str, valid: &str, invalid: &str) {
    twins(declarations, &format!("is_valid(`{valid}`)"), &format!("is_valid(`{invalid}`)"));
}

#[test]
fn connectives() {
    let names = "const a : bool sym = #a[bool] const b : bool sym = #{1}[bool]";
    valid(names, r"a /\ b ==> a \/ b", r"a \/ b ==> a /\ b");
    valid(names, "(#if a then b else ~b) <==> a #= b", "a <==> b");
    valid(names, r"#let a = true in (a \/ b)", r"(#let a = true in (a \/ b)) ==> a \/ b");
}

#[test]
fn integers() {
    let names = "const x : int sym = #x[int] const one : int smt = `int_const(1)`";
    valid(names, "int_gt(int_add(x, one), x)", "int_gt(int_sub(x, one), x)");
    valid(names, "int_ge(int_abs(x), int_neg(x))", "int_gt(int_abs(x), int_neg(x))");
    valid(
        "",
        "int_mod(int_const(-7), int_const(2)) #= int_big_const(1L)",
        "int_const(-1) #= int_const(1)",
    );
}

#[test]
fn uninterpreted_functions_and_quantifiers() {
    let names = "uninterpreted sort t uninterpreted fun f(t smt) : t smt
        const x : t sym = #x[t] const y : t sym = #y[t]";
    valid(names, "x #= y ==> f(x) #= f(y)", "f(x) #= f(y) ==> x #= y");
    valid(
        names,
        "(forall x : f(x). f(x) #= x) ==> f(f(y)) #= y",
        "(exists x. f(x) #= x) ==> f(y) #= y",
    );
    // The same term is within a binder and outside it.
    valid("", "(forall #b[bool]. ~#b[bool]) ==> false", "~#b[bool] ==> forall #b[bool]. ~#b[bool]");
}

#[test]
fn bit_vectors() {
    valid("", "bv_add(2147483647, 1) #= -2147483648", "bv_sgt(bv_add(#x[i32], 1), #x[i32])");
    valid(
        "",
        "bv_to_bv_signed(bv_const[8](255)) #= -1L",
        "bv_to_bv_unsigned(bv_const[8](255)) #= -1L",
    );
    let halves = "bv_extract[32, 16](#x[i32], 16, 31), bv_extract[32, 16](#x[i32], 0, 15)";
    valid("", &format!("bv_concat({halves}) #= #x[i32]"), &format!("smt_eq({halves})"));
}

#[test]
fn floats_strings_and_arrays() {
    valid("", "fp_add(0.5F, fp_const[32](0.25F)) #= 0.75F", "fp_eq(#x[fp32], #x[fp32])");
    valid(
        "",
        r#"str_len("a\"\\)") #= int_const(4)"#,
        r#"str_prefixof("b", str_concat("a", #s[string]))"#,
    );
    let array = "const a : (i32, bool) array sym = #a[(i32, bool) array]";
    valid(
        array,
        "array_select(array_store(a, 1, true), 1)",
        "array_select(array_store(a, 1, true), 2)",
    );
}

#[test]
fn datatypes() {
    let types =
        "type 'a tree = leaf | node('a forest) and 'a forest = { first : 'a; rest : 'a tree list }
        const t : i32 tree sym = #t[i32 tree]";
    valid(types, r"#is_leaf(t) \/ #is_node(t)", "#is_leaf(t)");
    valid(
        types,
        "t #= node({ first = 1; rest = [] }) ==> #first(#node_1(t)) #= 1",
        "#first(#node_1(t)) #= 1",
    );
    valid("", "(#x[i32], true) #= (1, #y[bool]) ==> #y[bool]", "(#x[i32], true) #= (1, true)");
}

#[test]
fn one_session_takes_a_datatype_at_several_types() {
    let holds = r#"is_sat(`#cons_1([#x[i32]]) #= 1`), is_sat(`#cons_1([#x[string]]) #= "a"`)"#;
    twins("", holds, "is_sat(`#cons_1([1L]) #= 2L`)");
}

#[test]
fn models() {
    let value = r#"(["a\\", "é"], some(-5L), -0.0, fp32_pos_infinity, true)"#;
    let variable = "#v[string list * i64 option * fp64 * fp32 * bool]";
    let model = format!("some(M) = get_model([`{variable} #= {value}`], none)");
    let holds = format!("{model}, query_model({variable}, M) = some({value})");
    twins("", &holds, &format!("{model}, query_model(#other[bool], M) != none"));
    let holds = "some(M) = get_model([`~#a[bool]`], none), query_model(#a[bool], M) = some(false)";
    twins("", holds, "get_model([`#a[bool]`, `~#a[bool]`], none) != none");
}

#[test]
fn the_opt_forms() {
    let holds =
        "is_sat_opt([], some(60000)) = some(true), is_valid_opt(`#a[bool]`, none) = some(false)";
    twins("", holds, "is_sat_opt([`#a[bool]`, `~#a[bool]`], none) != some(false)");
    twins(
        "",
        "is_sat_opt([`#x[i32] #= 1`], some(0)) = none",
        "is_sat_opt([`#x[i32] #= 1`], none) = none",
    );
}

#[test]
fn a_shared_subterm_is_sent_once() {
    let double = "fun double(x: i32 smt, n: i32) : i32 smt = if n = 0 then x else double(`bv_and(x, x)`, n - 1)";
    twins(
        double,
        "X = double(`1`, 100), is_valid(`X #= 1`)",
        "X = double(`1`, 100), is_sat(`X #= 2`)",
    );
}

#[test]
fn a_formula_can_be_matched() {
    let text = r"rel p(bool smt) p(`#a[bool] /\ 1 #= 2`).";
    twins(text, r"p(`_ /\ F`), !is_sat(F)", r"p(`_ \/ _`)");
}

#[test]
fn a_missing_solver_is_an_error_at_the_call() {
    let text = "rel p p :- is_sat(`#x[i32] #= 1`).";
    let program = loaded(text);
    let mut run = program.run();
    run.solver("no-such-solver".parse().unwrap());
    let error = run.finish().err().unwrap();
    assert_eq!((error.kind, place(text, &error)), (ErrorKind::Solver, "is_sat(`#x[i32] #= 1`)"));
}
