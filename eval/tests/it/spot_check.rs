//! What a run of a definition that passed for proved may report. Nothing is proved here: each
//! definition is handed over as if it had been.

use catalyst_eval::{Options, SpotChecker};

use crate::support::Source;

const PLAIN: Options = Options { safety: false, overflow: false, deadline: None, is_brief: false };
const SAFETY: Options = Options { safety: true, ..PLAIN };
const OVERFLOW: Options = Options { overflow: true, ..PLAIN };

fn fails(options: Options, text: &str) -> bool {
    let source = Source::new(text);
    let target = source.variables(|name| name.rsplit('.').next() == Some("f"))[0];
    SpotChecker::new(&source.program, &source.specs, options).check(target, |_| false).is_some()
}

/// The function `f` is reported with `reported` in place of `#`, but not with `spared`.
#[track_caller]
fn twins(options: Options, text: &str, [reported, spared]: [&str; 2]) {
    assert!(fails(options, &text.replace('#', reported)), "missed");
    assert!(!fails(options, &text.replace('#', spared)), "false alarm");
}

#[test]
fn each_kind_of_breach_is_found() {
    let nested = "(*: f : l -> m -> {v | not v} *)
        let f (l : int list) m = List.exists (fun a -> List.exists (fun b -> a < #) m) l";
    twins(PLAIN, nested, ["b", "a"]);
    twins(PLAIN, "(*: f : l -> {v | Robs(v) = Roas(l)} *)\nlet f l = # l", ["Fun.id", "List.rev"]);
    twins(PLAIN, "(*: f : n -> v *)\nlet f n = assert (n # n + 1)", [">", "<"]);
    twins(PLAIN, "(*: g : {n | n > 0} -> v *)\nlet g n = n + 0\nlet f () = g #", ["0", "1"]);
    twins(SAFETY, "let f l = List.hd (# l)", ["", "0 ::"]);
    twins(OVERFLOW, "let f () = max_int # 1", ["+", "-"]);
    twins(PLAIN, "let g k =\n(*: f : n -> {v | v > n} *)\nlet f n = n # 1 in f k", ["-", "+"]);
    twins(PLAIN, "(*: f : {v | v > 0} *)\nlet f = #", ["0", "1"]);
}

#[test]
fn a_callee_that_breaks_its_spec_is_the_one_at_fault() {
    for trust in ["", "assume"] {
        let callee = format!("(*: {trust} g : n -> {{v | v # n}} *)\nlet g n = n + 0\n");
        twins(PLAIN, &format!("{callee}(*: f : n -> {{v | v > n}} *)\nlet f n = g n"), [">=", ">"]);
        twins(
            PLAIN,
            &format!("{callee}(*: f : n -> v *)\nlet f n = assert (g n > n)"),
            [">=", ">"],
        );
    }
    let library = "#\n(*: f : u -> {v | v > 0} *)\nlet f () = List.length (List.map succ [])";
    twins(PLAIN, library, ["", "(*: assume List.length : l -> {v | v > 0} *)"]);
    let local = "(*: f : n -> {v | v > n} *)\nlet f n =\n(*: g : m -> {v | v # m} *)\nlet g m = m + 0 in g n";
    twins(PLAIN, local, [">=", ">"]);
    let misuse = "(*: g : (# -> u) -> v *)\nlet g k : unit = k 0
        (*: f : u -> v *)\nlet f () = g (fun n -> assert (n > 0))";
    twins(PLAIN, misuse, ["n", "{n | n > 0}"]);
}

#[test]
fn a_value_that_breaks_its_spec_is_the_one_at_fault_even_if_it_is_not_read() {
    let global = "(*: k : {v | v # 0} *)\nlet k = 0\n(*: f : u -> {v | v > 0} *)\nlet f () = if true then 0 else k";
    twins(PLAIN, global, [">=", ">"]);
    let local = "(*: f : n -> {v | v > n} *)\nlet f n =\n#\nlet k = n + 0 in n";
    twins(PLAIN, local, ["", "(*: k : {v | v > n} *)"]);
    let raising = "let k : int = #\n(*: f : u -> {v | v > 0} *)\nlet f () = if true then 0 else k";
    twins(PLAIN, raising, ["0", "raise Exit"]);
}

#[test]
fn what_the_proof_did_not_claim_is_not_reported() {
    twins(PLAIN, "(*: f : u -> {v | v > 0} *)\nlet f () = #", ["0", "max_int + 1"]);
    twins(PLAIN, "(*: # f : u -> {v | v > 0} *)\nlet f () = 0", ["", "assume"]);
    twins(SAFETY, "#\nlet f n = 1 / (min (abs n) 0)", ["", "(*: safe f : {n | n <> n} -> v *)"]);
    twins(SAFETY, "let g n = 1 / n\nlet f () = #", ["1 / 0", "g 0"]);
    twins(
        SAFETY,
        "module M : sig # end = struct let f () = 1 / 0 end",
        ["val f : unit -> int", ""],
    );
    twins(
        PLAIN,
        "let g () =\n(*: f : x -> v *)\nlet f x = assert (x < x || x > x) in f #",
        ["0", "nan"],
    );
    let source = Source::new("let f () = 1 / 0");
    let checker = SpotChecker::new(&source.program, &source.specs, SAFETY);
    assert_eq!(checker.check(source.variable("f"), |_| true), None);
}
