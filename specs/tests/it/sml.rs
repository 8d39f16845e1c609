//! Specs for Standard ML.

use crate::support::{Read, read_files};

const CODE: &str = "datatype 'a rose = tip | Fork of 'a rose * 'a * 'a rose
structure S = struct fun has (x, l) = List.exists (fn y => x = y) l end
fun half (n : int) (l : int list) = n div 2";

fn with(specs: &str) -> Read {
    read_files(&[("main.sml", CODE), ("main.spec", specs)])
}

fn half(formula: &str) -> Read {
    with(&format!("half : n -> l -> {{v| {formula}}}"))
}

#[test]
fn the_papers_notation_is_read() {
    let read = with(
        "relation qRm (Fork(l,x,r)) = {(x)} | tip = {()};
         relation (Rfirst R) (cons(x,xs)) = R(x) | nil = {()};
         relation (Rall R) = Rfirst[R]*;
         S.has : (x',l) -> {v| [v=true] <=> ({(x')} C= Rall[RId](l))};",
    )
    .clean();
    assert_eq!(read.shown("S.has"), ["(x', l) -> {v | v <=> {x'} C= Rmem(l)}"]);
    assert_eq!(read.body("qRm"), "if x <> tip then {x.Fork.2} else {}");
}

#[test]
fn a_nested_definition_is_found_by_its_name_alone() {
    assert_eq!(with("has : p -> v").clean().shown("S.has"), ["p -> v"]);
    with("have : p -> v").says("spec-target", "`have`");
}

#[test]
fn division_rounds_down() {
    let shown = half("v = n / 2 andalso n mod 2 = rem(n, ~2) + quot(n, 2)").clean().shown("half");
    assert_eq!(shown, ["n -> l -> {v | v = n div 2 /\\ modulo(n, 2) = n mod -2 + n / 2}"]);
}

#[test]
fn a_mix_that_the_papers_tool_groups_differently_gets_a_warning() {
    for (plain, mixed) in [
        ("(Rmem(l) U {n}) - {v} = {}", "Rmem(l) U {n} - {v} = {}"),
        ("(Rmem(l) - {n}) - {v} = {}", "Rmem(l) - {n} - {v} = {}"),
        ("Robs(l) U Roas(l) U {n} X {v} = {}", "{n} X {v} U Robs(l) = {}"),
        ("n = 0 \\/ v = 0 /\\ l = []", "n = 0 /\\ v = 0 \\/ l = []"),
        ("n - 1 - v = 0 => v = 0 /\\ l = []", "n = 0 /\\ v = 0 => l = []"),
    ] {
        half(plain).clean();
        half(mixed).says("spec-grouping", "add parentheses");
    }
}

#[test]
fn a_string_has_the_escapes_of_the_code() {
    let with = |literal: &str| {
        let source = format!("(*: s : {{v | v = \"{literal}\"}} *)\nval s = \"{literal}\"");
        read_files(&[("main.sml", &source)])
    };
    let coded = with(r"\007\011\012\001\065").clean().shown("s");
    assert_eq!(with(r"\a\v\f\^A\u0041").clean().shown("s"), coded);
    assert_eq!(with(r"a\ \n").clean().shown("s"), with("an").clean().shown("s"));
    let in_ocaml = |literal: &str| {
        read_files(&[("main.ml", &format!("(*: s : {{v | v = \"{literal}\"}} *)\nlet s = \"\""))])
    };
    assert_eq!(in_ocaml(r"a\ \n").clean().shown("s"), in_ocaml(r"a \n").clean().shown("s"));
    in_ocaml(r"\a").says("spec-syntax", "unknown escape");
}
