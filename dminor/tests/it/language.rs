//! Typing and running, beyond the paper's examples.

use catalyst_dminor::{Options, Status};
use catalyst_syntax::FileId;

use crate::{assert_rejected, assert_twins, assert_value, assert_verified, check, module, run};

#[test]
fn signatures_are_dependent() {
    assert_twins(
        "max(a : Integer, b : Integer) : Integer where value >= a && value >= b { a > b ? a : <<b ~ a>> }",
    );
    assert_twins(
        "gap(low : Integer, high : Integer where high > low) : Integer where value > 0 { high - low }
         f(n : Integer) : Any { gap(n, n + <<1 ~ 0>>) }",
    );
}

#[test]
fn operators_demand_their_kinds() {
    for (parameter, body) in [
        ("Integer", "x + 1"),
        ("Integer", "-x"),
        ("Integer", "x < 1"),
        ("Logical", "!x"),
        ("Logical", "true && x"),
        ("Logical", "x ? 1 : 2"),
        ("Collection", "1 :: x"),
        ("Collection", "x.Count"),
        ("Collection", "from y in x select y"),
    ] {
        assert_twins(&format!("f(x : {parameter} <<~ | Text>>) : Any {{ {body} }}"));
    }
}

#[test]
fn connectives_short_circuit() {
    assert_twins("f(x : Any) : Logical { x in Integer <<&& ~ ||>> x > 0 }");
    assert_value("", "true || {}.l", "true");
}

#[test]
fn division_rounds_towards_zero_and_needs_a_divisor() {
    assert_twins("f(a : Integer, b : Integer <<where value != 0 ~>>) : Integer { a / b }");
    assert_twins("f(a : [-7]) : {q : [<<-3 ~ -4>>]; r : [-1]} { {q => a / 2, r => a % 2} }");
    assert_value("", "{q => -7 / 2, r => -7 % 2}", "{q => -3, r => -1}");
}

#[test]
fn integers_are_unbounded() {
    assert_twins("f(n : Integer32) : Integer32 where value > n { n + <<4294967296 ~ 0>> }");
    assert_value("", "4294967296 * 4294967296 * 2", "36893488147419103232");
}

#[test]
fn an_unused_value_is_checked() {
    assert_twins("f(x : <<{a : Any} ~ Any>>) : [1] { let y = x.a in 1 }");
}

#[test]
fn a_call_that_never_returns_excuses_only_what_comes_after_it() {
    let never = "never() : Empty { never() }";
    assert_twins(&format!(
        "{never} f(x : Any) : Any {{ <<{{never(), x.a}} ~ {{x.a, never()}}>> }}"
    ));
    assert_twins(&format!(
        "{never} f(x : Any) : Integer {{ let y = (x in <<!Integer ~ Text>> ? never() : 0) in x }}"
    ));
    assert_twins(&format!(
        "{never} f(xs : Any*) : Integer {{ let y = (from x in xs select never()) in <<1 ~ xs>> }}"
    ));
}

#[test]
fn two_calls_are_equal_only_if_the_function_is_pure() {
    assert_rejected(
        "g(xs : Integer*) : Integer { from x in xs let y = 0 accumulate <<y + x ~ x>> }
         f(xs : Integer*) : [true] { g(xs) == g(xs) }",
        "postcondition",
        "only the signature of `g` is known",
    );
}

#[test]
fn an_impure_query_keeps_the_type_of_its_items() {
    assert_twins(
        "spin(n : Integer) : Integer where value >= n { n > 100 ? n : spin(n + 1) }
         f(xs : Integer*) : (Integer where value > 200)* { from x in xs where x > <<200 ~ 0>> select spin(x) }",
    );
}

#[test]
fn a_wrong_body_does_not_make_its_callers_right() {
    let report = check("g() : [1] { 2 } f() : Text { g() }");
    let statuses: Vec<_> = report.definitions.iter().map(|it| it.status).collect();
    assert_eq!(statuses, [Status::Refuted, Status::Unproved]);
}

#[test]
fn recursion_is_an_induction() {
    assert_twins(
        "type List : Null | {head : Any; tail : List};
         length(l : List) : Integer where value >= 0 { l == null ? 0 : 1 + length(l.tail) }
         append(a : List, b : List) : List where length(value) == length(a) + length(b) {
             a == null ? b : <<{head => a.head, tail => append(a.tail, b)} ~ append(a.tail, b)>>
         }",
    );
}

#[test]
fn collections_have_sizes_and_members() {
    assert_twins(
        "f(xs : Any*, x : Any) : Collection where value.Count > xs.Count && x in value { <<x ~ 0>> :: xs }",
    );
    assert_twins(
        "f(xs : Any*) : Collection where value.Count == xs.Count { from x in xs <<~ where x != 3>> select 0 }",
    );
    assert_twins("f(xs : Integer*, x : Any <<where x in xs ~>>) : Integer { x }");
    assert_twins("f(a : Text*, b : <<Text ~ Any>>*) : Text* { a ++ b }");
    assert_twins(r"f(a : <<Text ~ Any>>*, b : Any*) : Text* { (a \ b).Distinct }");
    assert_twins("f(a : Any*, b : Any*) : [a ++ b] { b ++ <<a ~ b>> }");
    assert_twins("f(xs : Integer*) : Logical where value { xs.Count < 5 || xs.Count > <<4 ~ 5>> }");
}

#[test]
fn an_accumulator_has_the_type_that_is_written_or_expected() {
    assert_twins(
        "type Natural : Integer where value >= 0;
         f(xs : <<Natural ~ Integer>>*) : Natural { from x in xs let sum = 0 accumulate sum + x }",
    );
    assert_twins(
        "f(xs : <<Integer ~ Any>>*) : Any { from x in xs let y = 0 : Integer accumulate x }",
    );
    assert_twins(
        "f(xs : <<Integer ~ Any>>*) : Any { 1 + (from x in xs let y = 0 accumulate y + x) }",
    );
}

#[test]
fn a_fault_that_any_input_shows_is_refuted_however_tangled_the_body() {
    assert_twins(
        r"type List : Null | {a : Integer; b : List};
          f(v : List* where value.Count > 1) : <<Collection ~ Integer>> {
              ({-1, v} \ {1, v}) \ (from x in {0, v} where x in List select true)
          }",
    );
}

#[test]
fn the_same_accumulate_is_the_same_value_wherever_it_is_written() {
    assert_twins(
        "f(xs : Integer*) : [from a in xs let b = 0 accumulate b + a] { from x in xs let y = <<0 ~ 1>> accumulate y + x }",
    );
}

#[test]
fn braces_and_question_marks_make_types() {
    assert_twins(
        r#"type Colour { name : {"red", "green"}; shade : Integer?; } f() : {Colour*} { {{name => <<"red" ~ "blue">>, shade => null}} }"#,
    );
    assert_twins(
        "f(x : {Integer where value > 0*}) : {{1, 2, 3} | Integer where value > <<0 ~ 1>> *} { x }",
    );
    assert_twins("f(x : {Count : Integer}, y : <<Any* ~ Text>>) : Integer { x.Count + y.Count }");
    assert_twins("f(x : Any) : Integer { let b = x in <<Integer ~ General>> in b ? x : 0 }");
}

#[test]
fn texts_stay_texts() {
    assert_twins(
        r#"f(x : {"a|b", ") (assert false", "é\"\\"}) : [true] { x != <<"a b" ~ "é\"\\">> }"#,
    );
    assert_value("", r#""a\"b\\c\n""#, r#""a\"b\\c\n""#);
}

#[test]
fn recursive_types_with_no_base_case_are_empty() {
    assert_verified("type Chain : {next : Chain?};");
    for empty in ["type Chain : {next : Chain};", "f(x : Integer & Text) : Any { x }"] {
        let report = check(empty);
        assert_eq!(report.diagnostics[0].code, "empty-type");
        assert_eq!(report.definitions[0].status, Status::Verified);
    }
}

#[test]
fn elementof_gives_a_member_or_null() {
    let above =
        "above(n : Integer) : Integer? { elementof (Integer where value > n && value < 5) }";
    assert_value(above, "above(3)", "4");
    assert_value(above, "above(4)", "null");
    assert_value("", "(elementof ({Text*} where value.Distinct.Count == 3)).Distinct.Count", "3");
}

#[test]
fn a_hover_on_any_use_of_a_type_shows_an_inhabitant() {
    let definitions = "type One : [1]; f(x : One) : Any { f(x) }";
    let (report, text) = (check(definitions), module(definitions));
    let hovers: Vec<_> =
        report.hovers.iter().map(|it| (&text[it.span.range()], &*it.remark)).collect();
    let (one, f) = (("One", "For example: `1`"), ("f", "Not pure: `f` may not terminate."));
    assert_eq!(hovers, [one, f, one, f]);
}

#[test]
fn modules_have_their_own_names() {
    let text = "module A { f() : [1] { 1 } } module B { f() : [2] { A.f() + 1 } }";
    let report = catalyst_dminor::check(text, FileId(0), &Options::default()).unwrap();
    let found: Vec<_> = report.definitions.iter().map(|it| (&*it.name, it.status)).collect();
    assert_eq!(found, [("A.f", Status::Verified), ("B.f", Status::Verified)]);
    assert_eq!(
        catalyst_dminor::run(
            (text, FileId(0)),
            ("B.f()", FileId(1)),
            crate::STEPS,
            &Options::default()
        )
        .unwrap(),
        "2"
    );
}

#[test]
fn a_failure_points_at_its_branch() {
    let definitions = "f(n : Integer) : Integer where value > 0 { n > 0 ? n : 0 - n }";
    let report = check(definitions);
    assert_eq!(&module(definitions)[report.diagnostics[0].span.range()], "0 - n");
    assert_eq!(report.diagnostics[0].notes, ["f(0) returns 0"]);
    assert!(run(definitions, "f(-1)").is_ok());
}
