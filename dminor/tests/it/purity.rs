//! Termination and purity: what may stand in a type.

use catalyst_dminor::Status;

use crate::{assert_rejected, assert_twins, check};

const LIST: &str = "type List : Null | {tail : List};";

#[test]
fn recursion_on_a_field_terminates() {
    assert_rejected(
        &format!(
            "{LIST} f(l : List) : Logical {{ l == null || f(<<l.tail ~ l>>) }} type T : List where f(value);"
        ),
        "impure-type",
        "`f` may not terminate",
    );
}

#[test]
fn recursion_on_an_item_terminates() {
    assert_rejected(
        "type Tree : Tree*;
         size(t : Tree) : Integer { from c in t let n = 1 accumulate n + size(<<c ~ t>>) }
         type Small : Tree where size(value) < 9;",
        "impure-type",
        "`size` may not terminate",
    );
}

#[test]
fn mutual_recursion_needs_one_smaller_step_in_each_cycle() {
    assert_rejected(
        &format!(
            "{LIST} f(l : List) : Logical {{ g(l) }} g(l : List) : Logical {{ l == null || f(<<l.tail ~ l>>) }}
             type T : List where f(value);"
        ),
        "impure-type",
        "may not terminate",
    );
}

#[test]
fn arguments_may_swap_places_or_shrink_in_turn() {
    for body in [
        "a == null || f(b, <<a.tail ~ a>>)",
        "a == null || (b == null ? f(a.tail, {tail => a}) : f(<<a ~ {tail => a}>>, b.tail))",
    ] {
        let twins = format!(
            "{LIST} f(a : List, b : List) : Logical {{ {body} }} type T : List where f(value, value);"
        );
        assert_rejected(&twins, "impure-type", "may not terminate");
    }
}

#[test]
fn counting_down_terminates_only_among_natural_numbers() {
    for (parameter, test, next) in [
        ("Integer <<where value >= 0 ~>>", "n == 0", "n - 1"),
        ("Integer", "n <= 0", "n - <<1 ~ 0>>"),
        ("Integer", "n < <<1 ~ 0>>", "n / 2"),
    ] {
        let twins = format!(
            "f(n : {parameter}) : Integer {{ {test} ? 0 : 2 + f({next}) }} type T : [f(3)];"
        );
        assert_rejected(&twins, "impure-type", "`f` may not terminate");
    }
}

#[test]
fn a_pure_function_is_known_by_its_body() {
    assert_twins(
        "fact(n : Integer) : Integer { n <= 0 ? 1 : n * fact(n - 1) } f() : [<<120 ~ 121>>] { fact(5) }",
    );
}

#[test]
fn a_type_cannot_vouch_for_itself() {
    assert_rejected(
        "f(n : Integer) : Integer where value == <<n ~ f(n) + 1>> { n }",
        "impure-type",
        "may not terminate",
    );
    assert_rejected(
        "type Liar : Any where !(value in <<Text ~ Liar>>);",
        "impure-type",
        "may not terminate",
    );
}

#[test]
fn impurity_passes_to_callers() {
    assert_rejected(
        "g() : Any { <<1 ~ elementof Integer>> } f() : Any { g() } type T : [f()];",
        "impure-type",
        "`elementof` may give a different value",
    );
}

#[test]
fn order_is_judged_on_well_typed_items() {
    assert_rejected(
        "max(a : Integer, b : Integer) : Integer { a > b ? a : <<b ~ b + 1>> }
         type T : Integer* where (from x in value let m = 0 accumulate max(x, m)) < 9;",
        "impure-type",
        "order",
    );
}

#[test]
fn nothing_that_rests_on_an_ill_formed_type_is_verified() {
    let report = check(
        "type T : Any where value > 0; type U : {t : T}; f(u : U) : Any { u } g() : Any { 1 }",
    );
    let statuses: Vec<_> = report.definitions.iter().map(|it| it.status).collect();
    assert_eq!(statuses, [Status::Refuted, Status::Unproved, Status::Unproved, Status::Verified]);
}

#[test]
fn many_permuted_arguments_do_not_take_for_ever() {
    let names: Vec<String> = (0..12).map(|index| format!("a{index}")).collect();
    let parameters = names.join(" : Any, ");
    let (rotated, swapped) = (names[1..].join(", "), names[2..].join(", "));
    let report = check(&format!(
        "f({parameters} : Any) : Any {{ {{f({rotated}, a0), f(a1, a0, {swapped})}} }}"
    ));
    assert_eq!(report.hovers[0].remark, "Not pure: `f` may not terminate.");
}
