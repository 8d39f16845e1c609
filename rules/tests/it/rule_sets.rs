//! Rule sets as values. A section number is that of the program in "Fixpoints for the Masses" that
//! the test is the counterpart of.

use catalyst_rules::ErrorKind::*;

use crate::support::{facts, refused, twins};

const CLOSURE: &str = "const closure = rules {
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- path(X, Y), edge(Y, Z). }";

#[test]
fn ancestors_with_and_without_adoptions_2_1() {
    let text = r#"
        fun parents : rules { parent(string, string) | 'r } =
          rules { parent("Pompey", "Strabo"). parent("Sextus", "Pompey"). }
        fun adoptions : rules { adopted(string, string) | 'r } =
          rules { adopted("Augustus", "Caesar"). adopted("Tiberius", "Augustus"). }
        fun heritage(with_adoptions: bool) =
          let blood = rules {
            ancestor(X, Y) :- parent(X, Y).
            ancestor(X, Z) :- ancestor(X, Y), ancestor(Y, Z). } in
          let law = rules { ancestor(X, Y) :- adopted(X, Y). } in
          if with_adoptions then blood <+> law else blood
        fun ancestors(with_adoptions: bool) : rules { ancestor(string, string) } =
          let model = solve (parents <+> adoptions <+> heritage(with_adoptions)) in
          project ancestor model"#;
    let has = |flag, a, b| format!(r#"ancestors({flag}) |= rules {{ ancestor("{a}", "{b}"). }}"#);
    twins(text, &has(true, "Tiberius", "Caesar"), &has(false, "Tiberius", "Caesar"));
    twins(text, &has(false, "Sextus", "Strabo"), &has(true, "Strabo", "Sextus"));
}

#[test]
fn a_guard_closes_over_a_parameter_2_2() {
    let text = "type city = paris | lyon | rome
        fun drive(g: rules { road(city, i32, city), path(city, city) }, src: city, dst: city, speed: i32) : bool =
          let p = rules {
            path(X, Y) :- road(X, Limit, Y), if Limit > speed.
            path(X, Z) :- path(X, Y), road(Y, Limit, Z), Limit > speed. } in
          (solve g <+> p) |= rules { path(src, dst). }
        const map = rules { road(paris, 120, lyon). road(lyon, 110, rome). }";
    twins(text, "drive(map, paris, rome, 100)", "drive(map, paris, rome, 110)");
}

/// Functions are first-order, so the test of a road is passed as rules.
const ANY_ROADS: &str = "fun drive(g, src, dst, test) =
      let p = rules {
        path(X, Y) :- road(X, About, Y), fine(About).
        path(X, Z) :- path(X, Y), road(Y, About, Z), fine(About). } in
      solve (g <+> p <+> test) |= rules { path(src, dst). }
    const fast = rules { fine(S) :- road(_, S, _), S > 60. }";

#[test]
fn a_polymorphic_test_of_roads_2_2() {
    let holds = r#"drive(rules { road(1, 70, 2). }, 1, 2, fast),
        drive(rules { road("a", true, "b"). }, "a", "b", rules { fine(true). })"#;
    twins(ANY_ROADS, holds, "drive(rules { road(1, 50, 2). }, 1, 2, fast)");
}

#[test]
fn a_guard_of_the_wrong_type_is_refused_2_3() {
    let text = format!("{ANY_ROADS} rel ok ok :- drive(rules {{ road(1, $, 2). }}, 1, 2, fast).");
    refused(&text, ["70", "true"], Type, "road(_, S, _)");
}

#[test]
fn a_clash_shows_both_uses_2_3_and_4_3() {
    let clashes = [
        (
            format!("{CLOSURE} const all = solve (rules {{ $. }} <+> closure)"),
            ["edge(1, 2)", "edge(1, 120, 2)"],
            "edge(X, Y)",
        ),
        (
            r#"const p = let a = rules { $. } in let b = rules { edge("a", 42, "b"). } in a <+> b"#
                .into(),
            [r#"edge("b", 1, "c")"#, r#"edge("a", "b")"#],
            r#"edge("a", 42, "b")"#,
        ),
        (
            r#"const p = rules { $. } <+> rules { edge("a", "abc", "b"). }"#.into(),
            [r#"edge("a", "x", "b")"#, r#"edge("a", 12345, "b")"#],
            r#"edge("a", "abc", "b")"#,
        ),
        (
            "const p = rules { path(X, 42, Z) :- $, edge(Y, Z). }".into(),
            ["path(X, 1, Y)", r#"path(X, "foo", Y)"#],
            "path(X, 42, Z)",
        ),
    ];
    for (template, [good, bad], other) in clashes {
        let error = refused(&template, [good, bad], Type, other);
        let text = template.replace('$', bad);
        let uses: Vec<_> = error.labels.iter().map(|(place, _)| &text[place.range()]).collect();
        assert_eq!(uses, [other, bad]);
    }
}

#[test]
fn solving_is_explicit_3_2() {
    let text = "const a = rules { p(1). } const b = rules { q(1). } const r = rules { s(X) :- p(X), !q(X). }";
    let has_s = |set| format!("solve ({set}) |= rules {{ s(1). }}");
    twins(text, &has_s("solve (a <+> r) <+> b"), &has_s("a <+> r <+> b"));
    twins(text, "a <+> r |= a", "a <+> r |= rules { s(1). }");
}

#[test]
fn the_laws_of_composition_3_2() {
    let text =
        "const a = rules { p(1). } const b = rules { p(2). } const r = rules { q(X) :- p(X). }";
    twins(text, "a <+> b = b <+> a, (a <+> b) <+> r = a <+> (b <+> r), r <+> r = r", "a <+> r = a");
    twins(
        text,
        "solve (solve (a <+> r)) = solve (a <+> r), a <+> b = rules { p(2). p(1). }",
        "a = b",
    );
    twins(
        text,
        "project q (solve (a <+> r)) = rules { q(1). }",
        "project q (a <+> r) |= rules { q(1). }",
    );
}

#[test]
fn a_head_can_compute_3_2() {
    let text = r#"const sums = rules {
        value("x", 1). value("y", 2). add("r", "x", "y").
        value(R, A + B) :- add(R, X, Y), value(X, A), value(Y, B). }"#;
    twins(text, r#"value("r", 3) in solve sums"#, r#"value("r", 2) in solve sums"#);
}

#[test]
fn let_generalises_rows_and_columns_4_3() {
    let both = |last| {
        format!(
            r#"let step = rules {{ path(X, L, Z) :- path(X, L, Y), edge(Y, _, Z). }} in
            solve (step <+> rules {{ path(1, true, 2). edge(2, 0, 3). }}) |= rules {{ path(1, true, 3). }} &&
            solve (step <+> rules {{ path("a", 1, "b"). edge("b", "", "c"). other. }}) |= rules {{ {last}. }}"#
        )
    };
    twins("", &both(r#"path("a", 1, "c")"#), &both(r#"path("a", 2, "c")"#));
    let captured =
        "fun f(x) = let s = rules { p(x). } in (s <+> rules { p(1). }, s <+> rules { p($). })";
    refused(captured, ["2", "true"], Type, "p(true)");
}

#[test]
fn a_closed_type_admits_no_more_predicates() {
    let text = "fun f(s: rules { p(i32) $}) : bool = s |= s const c = f(rules { p(1). q(2). })";
    refused(text, ["| 'r ", ""], Type, "q(2)");
}

#[test]
fn only_the_sets_that_meet_must_be_stratified_4_7() {
    let text = "const c =
        let r1 = rules { b(X) :- a(X). } in let r2 = rules { c(X) :- b(X). } in
        let r3 = rules { k(X) :- a(X). } in let r4 = rules { a(X) :- r(X), !c(X). } in
        solve ($)";
    let error = refused(text, ["r3 <+> r4", "r1 <+> r2 <+> r4"], NotStratified, "!c(X)");
    assert!(error.message.ends_with("a -> !c -> b -> a"), "{error}");
    refused(
        "const c = rules { p(X) :- a(X), !q(X). q(X) :- a(X)$. }",
        ["", ", !p(X)"],
        NotStratified,
        "!q(X)",
    );
}

#[test]
fn both_branches_are_taken_to_meet_4_7() {
    let text = "fun f(b: bool) =
        let r1 = rules { p(X) :- a(X), !q(X). } in let r2 = rules { q(X) :- a(X), !$(X). } in
        solve (if b then r1 else r2)";
    refused(text, ["r", "p"], NotStratified, "!q(X)");
}

#[test]
fn a_cycle_through_a_polymorphic_function_is_found_before_the_run() {
    let text = "fun join(a: rules { | 'r }, b: rules { | 'r }) : bool = solve (a <+> b) |= a
        fun never_called : bool = join(rules { p :- !q. }, rules { q :- $. })";
    refused(text, ["r", "p"], NotStratified, "!q");
}

#[test]
fn supervision_policies_6_2() {
    let text = r#"type state = running | crashed | dead
        const start_all = rules { start(A) :- actor(A). }
        const start_in_order = rules {
          waiting(X) :- depends(X, Y), !is(Y, running).
          start(X) :- actor(X), !waiting(X). }
        const supervise = rules {
          path(X, Y) :- depends(X, Y).
          path(X, Z) :- path(X, Y), depends(Y, Z).
          waiting(X) :- path(X, W), is(W, dead).
          resume(X) :- is(X, crashed), !waiting(X). }
        fun system(last: state) = rules {
          actor(1). actor(2). actor(3). depends(1, 2). depends(2, 3). is(1, crashed). is(3, last). }"#;
    let gives = |atom, policy, last| format!("{atom} in solve ({policy} <+> system({last}))");
    twins(
        text,
        &gives("start(1)", "start_all", "running"),
        &gives("start(1)", "start_in_order", "running"),
    );
    twins(
        text,
        &gives("start(2)", "start_in_order", "running"),
        &gives("start(2)", "start_in_order", "dead"),
    );
    twins(
        text,
        &gives("resume(1)", "supervise", "running"),
        &gives("resume(1)", "supervise", "dead"),
    );
}

#[test]
fn an_analysis_with_a_choice_of_contexts_6_3_and_6_4() {
    let text = r#"
        const program = rules { call("main", 1, "id"). call("main", 2, "id"). }
        const analysis = rules {
          merge_wanted(Site, C) :- reachable(Caller, C), call(Caller, Site, _).
          reachable(F, D) :- reachable(Caller, C), call(Caller, Site, F), merged(Site, C, D). }
        const insensitive = rules { reachable("main", true). merged(S, C, true) :- merge_wanted(S, C). }
        const by_site = rules { reachable("main", []). merged(S, C, [S]) :- merge_wanted(S, C). }
        fun analyse(contexts, reflection: bool) =
          let extra = if reflection then rules { call(F, 0, "hidden") :- call(F, _, _). } else rules { } in
          solve (program <+> analysis <+> contexts <+> extra)"#;
    twins(
        text,
        r#"reachable("id", [2]) in analyse(by_site, false)"#,
        r#"reachable("id", [0]) in analyse(by_site, true)"#,
    );
    twins(
        text,
        r#"reachable("hidden", _) in analyse(insensitive, true)"#,
        r#"reachable("hidden", _) in analyse(insensitive, false)"#,
    );
}

#[test]
fn a_set_reads_top_level_relations_once_they_are_complete() {
    let text = format!(
        "{CLOSURE} rel edge(i32, i32) rel path(i32, i32) edge(1, 2). edge(X + 1, 3) :- edge(X, 2).
        path(X, Y) :- path(X, Y) in solve closure."
    );
    assert_eq!(facts(&text, "path"), "path(1, 2) path(1, 3) path(2, 3)");
    let text = "rel p(i32) rel q(i32) p(X) :- r(X) in solve rules { r(Y) :- $(Y). }.";
    refused(text, ["q", "p"], NotStratified, "p(Y)");
}

#[test]
fn sets_are_built_by_fold_and_close_over_rule_variables_and_local_functions() {
    let text = format!(
        "{CLOSURE} fun link(set, n) = set <+> rules {{ edge(n, n + 1). }}
        fun scaled(k: i32) = let fun times(x: i32) : i32 = k * x in rules {{ big(times(X)) :- edge(X, _). }}
        rel from(i32) from(2)."
    );
    let chain = "fold[link](closure, [1, 2, 3])";
    twins(&text, &format!("path(1, 4) in solve {chain}"), &format!("path(1, 5) in solve {chain}"));
    let has = |n| {
        format!("from(K), big({n}) in solve (scaled(K) <+> rules {{ edge(Y, Y) :- Y = K + 1. }})")
    };
    twins(&text, &has(6), &has(4));
}

#[test]
fn a_rule_in_a_set_must_be_safe() {
    refused("const c = rules { p(X) :- $q(X). }", ["", "!"], Unsafe, "!q(X)");
}

#[test]
fn the_new_words_are_names_in_plain_formulog() {
    let text =
        "rel p(i32) const solve : i32 = 1 const rules : i32 = 2 fun project(x: i32) : i32 = x
        const c : i32 = solve p(c). p(project(rules)).";
    assert_eq!(facts(text, "p"), "p(1) p(2)");
}
