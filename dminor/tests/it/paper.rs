//! The examples of the paper, by section, each with a twin that fails.

use crate::{assert_rejected, assert_twins, assert_value, assert_verified, check};

const STATEMENT: &str = r#"
    type Expression = {kind:["variable"]; name: Text;} | {kind:["integer"]; val: Integer;};
    type Statement =
      {kind:["assignment"]; var: Text; rhs: Expression;} |
      {kind:["while"]; test:Expression; body:Statement;} |
      {kind:["if"]; test:Expression; tt:Statement; ff:Statement;} |
      {kind:["seq"]; s1:Statement; s2:Statement;} |
      {kind:["skip"]};;"#;

const REMOVE_NULLS: &str = "type NullableInt : Integer | [null];
    removeNulls(xs : NullableInt*) : Integer* {
        from x in xs let a = ({} : Integer*) accumulate <<(x != null) ? (x :: a) : a ~ x :: a>>
    }";

/// `sub` is a subtype of `sup`; one of them has twins.
#[track_caller]
fn assert_subtype(sub: &str, sup: &str) {
    assert_twins(&format!("f(v : {sub}) : {sup} {{ v }}"));
}

#[test]
fn a_test_of_the_tag_selects_the_case_of_a_union() {
    assert_twins(&format!(
        r#"{STATEMENT} f(y : Statement) : Text {{ (y.kind == <<"assignment" ~ "while">>) ? y.var : "NotAssign" }}"#
    ));
}

#[test]
fn remove_nulls() {
    assert_twins(REMOVE_NULLS);
    assert_value(&crate::side(REMOVE_NULLS, 0), "removeNulls({1, null, 42, null})", "{1, 42}");
    assert_value("", "{1, 42} == {42, 1}", "true");
    assert_twins("f() : [true] { {1, 42} == <<{42, 1} ~ {42, 1, 1}>> }");
}

#[test]
fn refinements_and_constants() {
    assert_twins("f() : Integer where value > 0 { <<42 ~ 0>> }");
    assert_subtype("[42]", "<<Integer ~ Text>>");
}

#[test]
fn derived_collection_expressions_are_pure_and_mean_what_the_built_in_ones_do() {
    let definitions = "
        count(e : Any*) : Integer { from x in e let y = 0 accumulate y + 1 }
        countOf(e : Any*, z : Any) : Integer { from x in e let y = 0 accumulate (x == z) ? y + 1 : y }
        distinct(e : Any*) : Any* { from x in e let y = {} accumulate (x in y) ? y : (x :: y) }
        remove(e : Any*, z : Any) : Any* {
            (from x in e let y = {found = false, res = {}}
             accumulate (x == z && !y.found) ? {found = true, res = y.res} : {found = y.found, res = x :: y.res}).res
        }
        union(a : Any*, b : Any*) : Any* { from x in a let y = b accumulate x :: y }
        minus(a : Any*, b : Any*) : Any* { from x in b let y = a accumulate y.Remove(x) }
        doubled(e : Any*) : Any* { from x in e let y = {} accumulate {x, x} ++ y }";
    for (derived, built_in, value) in [
        ("count({1, 1, 2})", "{1, 1, 2}.Count", "3"),
        ("countOf({1, 1, 2}, 1)", "{1, 1, 2}.Count(1)", "2"),
        ("distinct({1, 1, 2})", "{1, 1, 2}.Distinct", "{1, 2}"),
        ("remove({1, 1, 2}, 1)", "{1, 1, 2}.Remove(1)", "{1, 2}"),
        ("union({1}, {1, 2})", "{1} ++ {1, 2}", "{1, 1, 2}"),
        ("minus({1, 1, 2}, {1, 2})", r"{1, 1, 2} \ {1, 2}", "{1}"),
        ("doubled({1, 2})", "bind x <- {1, 2} in {x, x}", "{1, 1, 2, 2}"),
    ] {
        assert_value(definitions, derived, value);
        assert_value("", built_in, value);
        assert_twins(&format!("{definitions} f() : [{derived}] {{ <<{value} ~ {{7}}>> }}"));
        assert_twins(&format!("f() : [{built_in}] {{ <<{value} ~ {{7}}>> }}"));
    }
}

#[test]
fn queries_and_bind_need_no_invariant() {
    assert_twins(
        "f(xs : Integer*) : (Integer where value > 1)* { from x in xs where x > <<0 ~ -1>> select x + 1 }",
    );
    assert_twins("f(xss : <<Integer** ~ Any**>>) : Integer* { bind xs <- xss in xs }");
}

#[test]
fn pick_is_well_typed_but_not_pure() {
    let pick =
        "pick(a : Logical, b : Logical) : Any { from x in {a, b} let y = null accumulate x }";
    assert_rejected(
        &format!("{pick} type T : <<Logical ~ [pick(true, false)]>>;"),
        "impure-type",
        "order",
    );
}

#[test]
fn stuck_expressions_are_ill_typed_even_in_types() {
    assert_twins("f() : Any { <<{l => 1} ~ {}>>.l }");
    assert_twins("type T : (x : Any where <<{l => true} ~ {}>>.l);");
}

#[test]
fn assertions_are_proved() {
    assert_twins(
        "f(x : <<Integer where value > 5 ~ Integer>>) : Any { assert(x : Integer where value > 0) }",
    );
}

#[test]
fn empty_and_singleton_types() {
    assert_subtype("<<[null] ~ Any>>", "(x : Any where x == null)");
    assert_twins("f(x : Integer) : Text { <<x != x ~ x == x>> ? (x : Empty) : \"\" }");
}

#[test]
fn unions_intersections_and_negations() {
    assert_subtype("(Integer | Text) & !<<Text ~ Logical>>", "Integer");
    assert_subtype("!(Integer <<| ~ &>> Text)", "!Integer & !Text");
    assert_subtype("(x : Any where (x in Integer) || (x in Text))", "Text | <<Integer ~ Logical>>");
}

#[test]
fn supertypes() {
    assert_subtype("!(General | <<Collection ~ Integer*>>)", "Entity");
    assert_subtype("General", "Integer | Text | Logical <<| [null] ~>>");
    assert_subtype("Collection", "<<Any ~ General>>*");
}

#[test]
fn entities_have_width_and_depth_subtyping() {
    assert_subtype("{a : [1]; b : Text;}", "{a : Integer; <<~ c : Any;>>}");
    assert_subtype("{a : Integer} & {b : <<Text ~ Any>>}", "{a : Integer; b : Text}");
}

#[test]
fn closed_entities_have_depth_subtyping_only() {
    assert_subtype("closed {a : [1]; <<~ b : Text>>}", "closed {a : Integer}");
    assert_subtype("<<closed ~>> {a : Integer}", "closed {a : Any}");
}

#[test]
fn pairs_and_dependent_pairs() {
    assert_twins(
        "f(p : Integer * Text) : Text * Integer { {fst => p.snd, snd => p.<<fst ~ snd>>} }",
    );
    assert_twins(
        "type Sigma : (p : Integer * Any where let x = p.fst in (p.snd in (Integer where value > x)));
         f(n : Integer) : Sigma { {fst => n, snd => n <<+ 1 ~>>} }",
    );
}

#[test]
fn sums_and_variants() {
    assert_twins("f(s : Integer + Text) : Integer { <<~ !>>s.fst ? s.snd : 0 }");
    assert_twins("f(v : <a : Integer; b : Text>) : Text { v in {<<a ~ b>> : Any} ? \"a\" : v.b }");
}

#[test]
fn recursive_types_are_pure_recursive_functions() {
    assert_twins(
        "isList(x : Any) : Logical { x in (closed {hd : Integer; tl : (y : Any where isList(y))} | [null]) }
         tail(l : (x : Any where isList(x)) <<& ![null] ~>>) : (x : Any where isList(x)) { l.tl }",
    );
    assert_rejected(
        "type T : Integer | <<{next : T} ~ !T>>;",
        "impure-type",
        "`T` may not terminate",
    );
}

#[test]
fn lists() {
    assert_twins(
        "type List : (Integer * List) + [null];
         cons(v : <<Integer ~ Any>>, u : List) : List { {fst => true, snd => {fst => v, snd => u}} }",
    );
    assert_twins(
        "type List : closed {hd : Integer; tl : List} | [null];
         sum(l : List) : Integer { <<l == null ? 0 : ~>> l.hd + sum(l.tl) }",
    );
}

#[test]
fn dependent_intersections_and_entities() {
    let below = "(p : {X : Integer} & {Y : (y : Integer where y < p.X)})";
    assert_subtype("{X : Integer; Y : Integer where <<X > Y ~ Y > X>>;}", below);
    assert_twins(
        "f(x : Integer) : {X : Integer; Y : Integer where Y > X;} { {X => x, Y => x + <<1 ~ 0>>} }",
    );
}

#[test]
fn quantifiers_over_collections() {
    assert_subtype("all(x : Integer) x > <<5 ~ -5>>", "all(x : Integer) x > 0");
    assert_subtype("exists(x : Integer) x > <<5 ~ -5>>", "exists(x : Integer) x > 0");
    assert_subtype("<<exists ~ all>>(x : Integer) x > 0", "Collection where value.Count > 0");
}

#[test]
fn membership_as_a_type_test() {
    let mem = "Mem(i : Any, c : Any*) : Logical { c in exists(x : Any) (x == i) }";
    assert_twins(&format!("{mem} f(i : Any, c : Any*) : [Mem(i, c)] {{ c.Count(i) > <<0 ~ 1>> }}"));
    assert_twins(&format!(
        r#"{mem} type Playlist : {{Songs: Text*; Default: Text where Mem(value, Songs);}};
           f() : Playlist {{ {{Songs => {{"a", "b"}}, Default => <<"b" ~ "c">>}} }}"#
    ));
}

#[test]
fn counting_does_not_depend_on_order() {
    assert_rejected(
        "type T : Any* where (from x in value let y = 0 accumulate (x == 7) ? y + 1 : <<y ~ 2 * y>>) > 1;",
        "impure-type",
        "order",
    );
}

#[test]
fn empty_types_are_warned_of_and_others_have_an_inhabitant() {
    assert_verified("type T : Integer where value > 3 && value < 5;");
    let report = check("type T : Integer where value > 3 && value < 5;");
    assert_eq!(report.hovers[0].remark, "For example: `4`");
    let report = check("type T : Integer where value > 3 && value < 4;");
    assert_eq!(report.diagnostics.iter().map(|it| it.code).collect::<Vec<_>>(), ["empty-type"]);
}

#[test]
fn all_good_configs() {
    let twins = "type GoodConfig : closed {disks : Integer; mirrored : Logical}
            where value.disks > 0 && value.disks < 4 && (!value.mirrored || value.disks == 2);
        allGoodConfigs(avoid : GoodConfig*) : GoodConfig* {
            let m = elementof (GoodConfig where !(value in avoid)) in
            <<(m == null) ? {} : (m :: (allGoodConfigs(m :: avoid))) ~ {m}>>
        }";
    assert_value(&crate::side(twins, 0), "allGoodConfigs({}).Distinct.Count", "4");
    assert_rejected(twins, "postcondition", "or null");
}
