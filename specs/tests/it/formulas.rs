//! Syntax, sorts and printing of specs.

use catalyst_frontend::show_type;
use catalyst_specs::logic::{Node, Refined, SetKind};

use crate::support::{accepted, read, twins};

const CODE: &str = "type t = Leaf | Node of t * int * t
type u = U | X of int | C of {left : int}
type q = {front : int list; back : int list}
let limit = 3
(*: f : a -> b -> n -> p -> t -> u -> q -> s -> g -> {v | FORMULA} *)
let f (a : int list) (b : (int * bool) list) (n : int) (p : int * int * int) (t : t) (u : u)
  (q : q) (s : string) (g : int -> int -> bool) = true";

fn source(formula: &str) -> String {
    CODE.replace("FORMULA", formula)
}

#[track_caller]
fn shown(formula: &str) -> String {
    let whole = accepted(&source(formula)).shown("f").remove(0);
    whole.split_once("{v | ").unwrap().1.strip_suffix('}').unwrap().to_owned()
}

#[track_caller]
fn refused(good: &str, bad: &str, code: &str, phrase: &str) {
    accepted(&source(good));
    read(&source(bad)).says(code, phrase);
}

#[test]
fn printing_gives_back_what_was_written() {
    for formula in [
        "v <=> n in Rmem(a)",
        "v => v => v",
        "(v => v) => v",
        "(v \\/ v) /\\ not (v /\\ v) \\/ not v",
        "n - (n - 1) = n - n - 1",
        "(n + 1) * 2 < -n / 2 mod 3 div -4",
        "max(n, 0) >= min(limit, modulo(n, 2))",
        "(forall x in Rmem(a). x > 0) /\\ exists (k, d) in Rmem(b). d",
        "(if v then n else 0) + 1 = if v then 1 else 2",
        "Robs(a) U Rmem(a) X {n} C= (Rmem(a) - {n}) X (Rmem(a) inter {1}) U {(n, n)}",
        "Rmem[RNeq (n + 1)](a) C Rmem[Rfst](b)",
        "RNeq(n, 1) <> {}",
        "Rmem[Rmem[REq n]]([a; []]) = Ropt(Some(n))",
        "a = n :: hd(a) :: tl(a) /\\ sorted(a) /\\ len(a) = length(s)",
        "t = Node(Leaf, p.3, t.Node.1) /\\ fst(hd(b)) = 1",
        "u is X \\/ u = U \\/ u = C {left = u.C.left}",
        "q = {front = q.back; back = []}",
        "s <> \"a\\n\\\"\" /\\ 'a' < '\\xff'",
        "v \\/ exists i. g(i, n) ~> false",
    ] {
        assert_eq!(shown(formula), formula);
    }
}

#[test]
fn other_spellings_mean_the_same() {
    for (written, plain) in [
        ("[v=true] <=> ({(n)} C= Rmem[RId](a))", "v <=> {n} C= Rmem(a)"),
        ("[v=false] || Rmem(a) = {()} && a = cons(n, nil)", "not v \\/ Rmem(a) = {} /\\ a = [n]"),
        ("not (Rmem(a) = {})", "Rmem(a) <> {}"),
        ("Rmem[RNeq[n]](a) = {1, 2}", "Rmem[RNeq n](a) = {1} U {2}"),
        ("t is Node /\\ not t is Node", "t <> Leaf /\\ t = Leaf"),
        ("v = not v", "v <=> not v"),
        ("abs(n) = len a", "max(n, -n) = len(a)"),
        ("forall x in Rmem(q.front).x > 0x1_0", "forall x in Rmem(q.front). x > 16"),
        ("u = X n /\\ u.left = 1 (* a (* nested *) comment *)", "u = X(n) /\\ u.C.left = 1"),
    ] {
        assert_eq!(shown(written), plain);
    }
}

#[test]
fn syntax_errors_name_the_token_and_advise() {
    refused("n = 1", "n = ", "spec-syntax", "unexpected `}`");
    refused("n = 1", "n == 1", "spec-syntax", "equality is written `=`");
    refused("p.1 > 0", "p.1 > 0.5", "spec-syntax", "floating-point");
    refused("length(s) > 0", "s.[0] = 'a'", "spec-syntax", "not its elements");
    refused("a = []", "match a with [] -> v", "spec-syntax", "no `match`");
    refused("v => v", "v -> v", "spec-syntax", "implication is `=>`");
    refused("(n = 1)", "(n = 1", "spec-syntax", "`)`");
    refused("0 <= n /\\ n < 3", "0 <= n < 3", "spec-syntax", "do not chain");
    refused("forall x in Rmem(a). v", "forall x in Rmem(a), v", "spec-syntax", "forall x in S. p");
    refused("forall (x, y) in Robs(a). v", "forall (x, x) in Robs(a). v", "spec-syntax", "twice");
}

#[test]
fn unknown_names_get_the_nearest() {
    refused("Rmem(a) = {}", "Rmen(a) = {}", "spec-unbound", "did you mean `Rmem`?");
    refused("n = 1", "nn = 1", "spec-unbound", "did you mean `n`?");
    refused("t = Leaf", "t = Leef", "spec-unbound", "did you mean `Leaf`?");
    refused("q.front = []", "q.frant = []", "spec-unbound", "did you mean `front`?");
    refused("len(a) = 1", "List.length a = 1", "spec-unbound", "write `len(l)`");
    refused("len(a) = 1", "List.rev a = a", "spec-unbound", "cannot call the ML function");
    refused("g(n, n) ~> v", "g(n, n) = v", "spec-unbound", "~>");
}

#[test]
fn sort_errors_speak_in_the_users_names() {
    refused("Rmem(a) = {}", "Rmem(n) = {}", "spec-sort", "`n` has type `int`, but `Rmem` takes");
    refused("Rmem(a) = Rmem(a)", "Rmem(a) = Robs(a)", "spec-sort", "`Robs(a)` has 2 columns");
    refused("n in Rmem(a)", "n in a", "spec-sort", "its members are `Rmem(a)`");
    refused("{n} = Rhd(a)", "n = Rhd(a)", "spec-sort", "`{n}`");
    refused("Rmem(a) C= {n}", "Rmem(a) <= {n}", "spec-sort", "`C=`");
    refused("Rmem(a) U {n} = {}", "Rmem(a) + {n} = {}", "spec-sort", "is a set");
    refused("len(a) = 0", "length(a) = 0", "spec-sort", "`len`");
    refused("length(s) = 0", "len(s) = 0", "spec-sort", "`length`");
    refused("len(a) > 0", "len(a)", "spec-sort", "a condition must have type `bool`");
    refused("Rmem[Rfst](b) = {}", "Rmem[Rfst](a) = {}", "spec-sort", "`a` has type `int list`");
    refused("Rmem[Rmem]([a]) = {}", "Rmem[Bmem]([a]) = {}", "spec-sort", "`Bmem` is a bag");
    refused("Rmem[RNeq n](a) = {}", "Rmem[RNeq](a) = {}", "spec-sort", "`RNeq` takes 1 argument");
    refused("Rmem[RId](a) = {}", "Rmem[RId, RId](a) = {}", "spec-sort", "takes 1 relation");
    refused("t = Node(t, 1, t)", "t = Node(t, 1)", "spec-sort", "takes 3 arguments");
    refused("sorted(a)", "sorted", "spec-sort", "takes 1 argument");
}

#[test]
fn returns_stands_only_where_it_is_asserted() {
    let good = "v => if v then g(n, n) ~> v else exists x in Rmem(a). g(x, x) ~> v";
    for bad in ["not g(n, n) ~> v", "g(n, n) ~> v => v", "v <=> g(n, n) ~> v"] {
        refused(good, bad, "spec-sort", "only where a spec asserts it");
    }
    refused(good, "g(n, n, n) ~> v", "spec-sort", "too many arguments");
    refused("exists i. g(i, i) ~> v", "exists i. i > n", "spec-sort", "needs a set");
}

#[test]
fn a_spec_fits_an_instance_of_the_type() {
    for (formula, ty) in [
        ("Rmem(l) = Rmem(l)", "'a -> 'b list -> 'a"),
        ("x in Rmem(l)", "'a -> 'a list -> 'a"),
        ("x in Rmem[Rfst](l)", "'a -> ('a * 'b) list -> 'a"),
        ("(x, 1) in Rmem(l)", "'a -> ('a * int) list -> 'a"),
        ("x in Robs(l)", "'a * 'a -> 'a list -> 'a * 'a"),
        ("{x} X {x} X Rmem(l) = {x} X ({x} X Rmem(l))", "'a -> 'b list -> 'a"),
    ] {
        let read = accepted(&format!("(*: f : x -> l -> {{v | {formula}}} *)\nlet f x _ = x"));
        let spec = &read.specs.of(read.specified("f")[0])[0];
        assert_eq!(show_type(&read.loaded.program, &spec.ty), ty);
    }
}

#[test]
fn a_spec_that_narrows_nothing_has_the_variables_own_type() {
    let read = accepted("(*: f : l -> {v | Robs(v) = Roas(l)} *)\nlet f l = List.rev l");
    let var = read.specified("f")[0];
    assert_eq!(read.specs.of(var)[0].ty, read.loaded.program.variable(var).ty);
}

#[test]
fn a_quantifier_over_rows_of_pairs_binds_whole_pairs() {
    let source =
        "(*: f : {l | forall (a, b) in Robs(l). fst(a) <= fst(b) /\\ snd(a) = \"\"} -> v *)
let f (l : (int * string) list) = l";
    twins(source, ("\"\"", "0"), "spec-sort", "`string`");
}

#[test]
fn literals_beside_a_bag_are_bags() {
    let unions = |formula| {
        let read = accepted(&format!("(*: x : {{l | {formula}}} *)\nlet x = [1]"));
        let Refined::Base { conjuncts, .. } = &read.specs.of(read.specified("x")[0])[0].refined
        else {
            panic!("not a base type")
        };
        let mut flags = Vec::new();
        Node::Term(&conjuncts[0].formula).any(&mut |node| {
            if let Node::Set(set) = node {
                flags.extend(matches!(*set.kind, SetKind::Binary(..)).then_some(set.is_bag));
            }
            false
        });
        flags
    };
    assert_eq!(unions("Bmem(l) = {1} U {1}"), [true]);
    assert_eq!(unions("{1} U {1} U Bmem(l) = {}"), [true, true]);
    assert_eq!(unions("Rmem(l) = {1} U {1}"), [false]);
    assert_eq!(unions("Bmem(l) = Rmem(l) U Rmem(l)"), [false]);
}

#[test]
fn names_are_in_scope_to_their_right() {
    let source = "(*: f : a -> {b | a < b} -> v *)\nlet f a b = a + b";
    twins(source, ("a -> {b | a < b}", "{a | a < b} -> b"), "spec-unbound", "`b`");
    let source = "(*: f : ({x | x in Rmem(l)} -> y) as g -> l -> {v | g(1) ~> v} *)
let f g (l : int list) = g 1";
    assert_eq!(
        accepted(source).shown("f"),
        ["({x | x in Rmem(l)} -> y) as g -> l -> {v | g(1) ~> v}"]
    );
    twins(source, ("x in Rmem(l)", "x = v"), "spec-unbound", "`v`");
    twins(source, ("~> v", "~> y"), "spec-unbound", "`y`");
}

#[test]
fn a_spec_must_have_the_shape_of_the_type() {
    let source = "(*: f : (a, b) -> {(c, d) | c = a} *)\nlet f (a, b) = (a + 1, b + 1)";
    twins(source, ("(a, b) ->", "(a, b) -> e ->"), "spec-sort", "`f` takes 1 argument");
    twins(source, ("(c, d)", "(c, d, e)"), "spec-sort", "a tuple of 3 parts");
    twins(source, ("(a, b)", "(a -> b)"), "spec-sort", "is a function");
}

#[test]
fn limits_are_refused_plainly() {
    let nested = |depth| format!("{}v{}", "(".repeat(depth), ")".repeat(depth));
    refused(&nested(50), &nested(5_000), "spec-limit", "nested brackets");
    let sum = |terms| format!("n = 0{}", " + 1".repeat(terms));
    refused(&sum(100), &sum(5_000), "spec-limit", "nesting");
    let doubled = |depth| format!("{}n{} = 0", "abs(".repeat(depth), ")".repeat(depth));
    refused(&doubled(3), &doubled(60), "spec-limit", "expanded");
    accepted(&source(&format!("v{}", " /\\ n > 0".repeat(2_000))));
}
