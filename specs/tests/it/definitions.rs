//! Relations, bags, measures and predicates.

use catalyst_specs::logic::{MeasureId, RelationId};

use crate::support::{Read, accepted, read};

const TYPES: &str = "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type term = Var of string | App of string * term list
type cell = {name : string; mutable content : int}
type chain = End | Link of {next : chain; mutable back : int}
type loop = Stop | Loop of {mutable again : loop; label : int}
let limit = 3
";

fn define(items: &str) -> Read {
    read(&format!("{TYPES}(*: {items} *)\nlet f x = x"))
}

#[track_caller]
fn refused(good: &str, bad: &str, code: &str, phrase: &str) {
    define(good).clean();
    define(bad).says(code, phrase);
}

#[test]
fn the_prelude_has_its_ids() {
    use RelationId as Id;
    let specs = accepted("").specs;
    let ids =
        [Id::HD, Id::MEM, Id::BAG_MEM, Id::OB, Id::OBS, Id::OA, Id::OAS, Id::OPT, Id::FST, Id::SND];
    let names = ids.map(|id| &*specs.relation(id).name).join(" ");
    assert_eq!(names, "Rhd Rmem Bmem Rob Robs Roa Roas Ropt Rfst Rsnd");
    assert_eq!(&*specs.measure(MeasureId::LEN).name, "len");
    assert_eq!(specs.relation(Id::MEM).closure_of, Some(Id::HD));
    let bags: Vec<_> = ids.into_iter().filter(|&id| specs.relation(id).body.is_bag).collect();
    assert_eq!(bags, [Id::BAG_MEM]);
}

#[test]
fn cases_and_closures_are_compiled_to_tests() {
    let read = define(
        "relation Rroot (Node (_, x, _)) = {x}; relation Rall = Rroot*;
         relation Rpairs (_ :: 1 :: _ | [_]) = {0} | [] = {2} | _ = {3}",
    );
    assert_eq!(read.body("Rroot"), "if x <> Leaf then {x.Node.2} else {}");
    let all = "if x <> Leaf then Rroot(x) U Rall(x.Node.1) U Rall(x.Node.3) else Rroot(x)";
    assert_eq!(read.body("Rall"), all);
    let pairs = "if x <> [] /\\ tl(x) <> [] /\\ hd(tl(x)) = 1 then {0} \
                 else if x <> [] /\\ tl(x) = [] then {0} else if x = [] then {2} else {3}";
    assert_eq!(read.body("Rpairs"), pairs);
}

#[test]
fn recursion_must_be_on_parts() {
    let structural = |good, bad| refused(good, bad, "spec-recursion", "`R");
    let good = "relation R (x :: xs) = {x} - R(xs)";
    structural(good, "relation R (x :: xs) = {x} - R(x :: xs)");
    structural(good, "relation R (x :: _ as l) = {x} - R(l)");
    structural(good, "relation R l = {1} - R(tl(l))");
    structural(good, "relation R (x :: xs) = {x} - R(tl(xs))");
    structural(good, "relation R (x :: xs) = {x} - R([])");
    structural("relation R (Link r) = {1} - R(r.next)", "relation R c = {1} - R(c.next)");
    let closed = "relation S (x :: xs) = {x} - R(xs); relation R = S*";
    refused(
        closed,
        &closed.replace("x :: xs", "x :: _ as xs"),
        "spec-recursion",
        "no smaller part",
    );
    let measure = "measure m [] = 0 | (_ :: xs) = 1 + m(xs)";
    refused(measure, "measure m 0 = 0 | n = 1 + m(n - 1)", "spec-recursion", "`m`");
}

#[test]
fn recursion_may_pass_through_a_relation_that_hands_on_parts() {
    let free = |through| {
        format!("relation R (Var x) = {{x}} | (App (_, ts)) = {{\"\"}} - {through}[R](ts)")
    };
    let wrapped = |body| format!("relation (S P) ts = {body}; {}", free("S"));
    refused(&free("Rmem"), &wrapped("P(App(\"\", ts))"), "spec-recursion", "`R`");
    refused(&wrapped("Rhd[P](ts)"), &wrapped("P(hd(ts))"), "spec-recursion", "`R`");
    refused(&wrapped("Rmem[P](ts)"), &wrapped("Rmem[P]([App(\"\", ts)])"), "spec-recursion", "`R`");
    let ground =
        |set| format!("measure ok (Var _) = true | (App (_, ts)) = forall t in {set}. not ok(t)");
    refused(&ground("Rmem(ts)"), &ground("{App(\"\", ts)}"), "spec-recursion", "`ok`");
}

#[test]
fn definitions_may_use_each_other() {
    let good = "measure even [] = true | (_ :: xs) = odd(xs); measure odd l = not even(l)";
    refused(good, &good.replace("(_ :: xs)", "xs"), "spec-recursion", "no smaller part");
    let good = "measure m [] = true | (_ :: xs) = p(xs); predicate p(l) = l = []";
    refused(good, &good.replace("l = []", "m(l)"), "spec-recursion", "through a predicate");
    refused("predicate p(l) = sorted(l)", "predicate p(l) = p(l)", "spec-recursion", "`p`");
}

#[test]
fn nothing_mutable_is_read() {
    let mutable = |good, bad, field| refused(good, bad, "spec-mutable", field);
    mutable("relation R {name} = {name}", "relation R {content} = {content}", "`content`");
    mutable(
        "relation R {name; content = _} = {name}",
        "relation R {name; content = 0} = {name}",
        "`content`",
    );
    mutable("predicate p(c) = c.name = \"\"", "predicate p(c) = c.content = 0", "`content`");
    mutable("predicate p(c) = c = End", "predicate p(c) = c = Link {next = c; back = 0}", "`back`");
    mutable("predicate p(r) = r = r", "predicate p(r) = r.contents = 0", "`contents`");
    let closure = |constructor| format!("relation S ({constructor} _) = {{1}}; relation R = S*");
    mutable(&closure("Link"), &closure("Loop"), "`again`");
}

#[test]
fn a_measure_is_total_and_gives_a_number_or_a_truth() {
    let good = "measure m [] = 0 | [_] = 1 | (_ :: _ :: _) = 2";
    refused(good, &good.replace("| [_] = 1", ""), "spec-cases", "`(_ :: [])`");
    let good = "measure m (true, Leaf) = 0 | (_, Node _) = 1 | (false, _) = 2";
    refused(good, &good.replace("(false, _)", "(true, _)"), "spec-cases", "`(false, Leaf)`");
    refused("measure m 0 = 0 | _ = 1", "measure m 0 = 0 | 1 = 1", "spec-cases", "`_`");
    refused("measure m _ = 1", "measure m _ = \"\"", "spec-sort", "not `int` or `bool`");
}

#[test]
fn cases_agree_and_are_closed() {
    let good = "relation R (Node (_, x, _)) = {x} | Leaf = {}";
    refused(good, &good.replace("Leaf", "[]"), "spec-sort", "is for type");
    refused(good, &good.replace("Leaf", "Leef"), "spec-unbound", "did you mean `Leaf`?");
    refused(good, &good.replace("_, x, _", "x, _"), "spec-sort", "takes 3 arguments");
    refused(
        "relation R 0 = {0} | n = {n}",
        "relation R 0 = {(0, 0)} | n = {n}",
        "spec-sort",
        "column",
    );
    refused("predicate p(n) = n < limit", "measure p n = n < limit", "spec-unbound", "`limit`");
    refused("relation R None = {1}", "relation R Not_found = {1}", "spec-sort", "extensible");
}

#[test]
fn a_closure_warns_of_subterms_that_it_misses() {
    let closure = |pattern| format!("relation S {pattern} = {{x}}; relation R = S*");
    refused(&closure("(Node (_, x, _))"), &closure("(Var x)"), "spec-closure", "`term list`");
}

#[test]
fn an_error_is_not_repeated_by_the_uses() {
    let read = define("relation R (x :: xs) = ; relation S = R*; f : l -> {v | S(v) = {}}");
    read.says("spec-syntax", "ends too soon");
    assert_eq!((read.specs.broken.len(), read.shown("f").len()), (1, 0));
}

#[test]
fn only_gathering_has_a_bind_equation() {
    let columns = |cases: &str| {
        let read = define(&format!("relation (S R) {cases}")).clean();
        let columns = read.relation("S").bind_columns.as_ref()?;
        Some(columns.iter().map(|column| column.0).collect::<Vec<_>>())
    };
    assert_eq!(columns("(Node (l, x, r)) = S[R](l) U R(x) U S[R](r)"), Some(vec![true]));
    assert_eq!(
        columns("(x :: xs) = R(x) X {len(xs)} X Rmem[R](xs)"),
        Some(vec![true, false, true])
    );
    assert_eq!(columns("(_ :: xs) = if xs = [] then {} else Rmem[Ropt[R]](xs)"), Some(vec![true]));
    for none in [
        "(x :: xs) = R(x) - Rmem[R](xs)",
        "(x :: xs) = R(x) inter Rmem[R](xs)",
        "(x :: xs) = if R(x) = {} then Rmem[R](xs) else {}",
        "(x :: _) = R(x) U {x}",
        "(x :: _) = R(x) U {1}",
        "(x :: _) = R(x) U {hd([])}",
        "(x :: _) = R(x + 1)",
    ] {
        assert_eq!(columns(none), None, "{none}");
    }
    let pair = accepted("").relation("Robs").bind_columns.clone();
    assert_eq!(pair.map(|columns| columns.len()), Some(2));
}

#[test]
fn the_same_meaning_is_the_same_relation() {
    let used = |items: &str, formula: &str| {
        let shown = define(&format!("{items}; f : l -> {{v | {formula}}}")).clean().shown("f");
        shown[0].replace("l -> {v | ", "").replace(" = {}}", "").replace(" = 0}", "")
    };
    let paper = "relation H (cons(x,xs)) = {(x)} | nil = {()}; relation M = H*;
                 relation B (cons(x,xs)) = {(x)} X M(xs); relation S = B*";
    assert_eq!(used(paper, "S(l) = {}"), "Robs(l)");
    assert_eq!(used(&paper.replace("{(x)} X M(xs)", "M(xs) X {(x)}"), "S(l) = {}"), "Roas(l)");
    assert_eq!(used(&paper.replace("X M(xs)", "X H(xs)"), "S(l) = {}"), "S(l)");
    assert_eq!(used("relation S [] = {} | (y :: ys) = S(ys) U {y}", "S(l) = {}"), "Rmem(l)");
    assert_eq!(used("bag S [] = {} | (y :: ys) = S(ys) U {y}", "S(l) = {}"), "Bmem(l)");
    assert_eq!(used("bag S (y :: ys) = Rmem(ys) U {y}", "S(l) = {}"), "S(l)");
    assert_eq!(used("bag S (y :: ys) = S(ys) U {y} U {y}", "S(l) = {}"), "S(l)");
    assert_eq!(used("relation S (y :: ys) = S(ys) - {y}", "S(l) = {}"), "S(l)");
    assert_eq!(used("bag S = Rhd*", "S[Rfst](l) = {}"), "Bmem[Rfst](l)");
    assert_eq!(used("primitive relation S = \\z.{(z)}", "Rmem[S](l) = {}"), "Rmem(l)");
    assert_eq!(used("measure n (_ :: t) = n(t) + 1 | [] = 0", "n(l) = 0"), "len(l)");
    assert_eq!(used("measure n (_ :: t) = n(t) + 1 | [] = 1", "n(l) = 0"), "n(l)");
}

#[test]
fn a_predicate_takes_the_length_of_any_of_three_types() {
    let spec = |value| format!("predicate p(s) = length(s) > 0; f : l -> {{v | p({value})}}");
    refused(&spec("\"a\""), &spec("1"), "spec-sort", "`length` takes");
}
