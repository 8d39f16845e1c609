//! Specs as people type and paste them, and the specs that have no effect.

use catalyst_specs::logic::Trust;
use catalyst_syntax::Severity;

use crate::support::{accepted, read, read_files};

const SPEC: &str = "x -> {v | v > x}";
const CODE: &str = "let f x = x + 1\nlet g x = x + 1\nmodule M = struct let h x = x + 1 end";

#[test]
fn stars_in_the_margin_and_val_are_read() {
    for comment in [
        "(*:\n * f : x -> {v | v > x}\n *)",
        "(*: f : x ->\n *   {v | v > x}\n *)",
        "(*:\n ** f : x ->\n **\n ** {v | v > x}\n **)",
        "(*: * f : x -> {v | v > x} *)",
        "(*: val f : x -> {v | v > x} *)",
        "(*:\n * val f : x -> {v | v > x}\n * val g : x -> {y | true}\n *)",
        "(*: val g : x -> {y | true} val f : x -> {v | v > x} *)",
    ] {
        assert_eq!(accepted(&format!("{comment}\n{CODE}")).shown("f"), [SPEC], "{comment}");
    }
    for prefix in ["assume val", "val assume", "assume (R) val"] {
        let read = accepted(&format!("(*: {prefix} f : {SPEC} *)\n{CODE}"));
        assert_eq!(read.specs.of(read.specified("f")[0])[0].trust, Trust::Assumed);
    }
    let binder = accepted(&format!("(*: f : val -> {{v | v > val}} *)\n{CODE}"));
    assert_eq!(binder.shown("f"), ["val -> {v | v > val}"]);
}

#[test]
fn a_product_may_start_a_line() {
    let with = |operand| read(&format!("(*: f : x -> {{v | v = x\n * {operand}}} *)\n{CODE}"));
    assert_eq!(with("2").clean().shown("f"), ["x -> {v | v = x * 2}"]);
    with("- 2").says("spec-grouping", "not as a margin");
}

#[test]
fn a_comment_that_is_pasted_into_a_spec_file_is_read() {
    let with =
        |specs: &str| read_files(&[("main.ml", CODE), ("main.spec", &specs.replace('$', SPEC))]);
    for specs in [
        "(*: f : $ *) (*: g : $; M.h : $ *)",
        "f : $\n(*: g : $ *)\n; module M {\n(*:\n * val h : $\n *)\n}",
        "(*: f : $ *)\nval g : $\nval M.h : $",
    ] {
        let read = with(specs).clean();
        assert_eq!(["f", "g", "M.h"].map(|name| read.shown(name).join("")), [SPEC; 3], "{specs}");
    }
    assert_eq!(with("(* f : $ *) g : x (*: int *) -> y").clean().specified("f"), []);
    with("(*: f : $ *)\nval f : int -> int").says("spec-syntax", "ML types are never written");
    with("(*: nothing : $ *)").says("spec-target", "`nothing`");
    with("(**: f : $ *)").says("spec-ignored", "opens with `(**:`");
    with("f : x -> (*: g : $ *) y").says("spec-ignored", "inside another spec");
    with("(*: see the manual *)").says("spec-ignored", "does not start as a spec");

    let specs = "(*: f : x -> {v | Other.big(v)} *)";
    let other = "(*: predicate big(n) = n > 9 *)";
    read_files(&[("main.ml", CODE), ("main.spec", specs), ("other.ml", other)]).clean();
}

#[test]
fn a_near_miss_gets_a_warning() {
    for opener in ["(**:", "(* :", "(** :", "(***:", "(*\n  :", "(*：", "(*;", "(*@", "(*", "(**"]
    {
        let comment = format!("{opener} f : {SPEC} *)");
        for (file, code) in
            [("main.ml", CODE), ("main.sml", "fun f x = x"), ("main.mli", "val f: int")]
        {
            let read = read_files(&[(file, &format!("{comment}\n{code}"))]);
            read.says("spec-ignored", "looks like a spec");
            assert_eq!(read.diagnostics[0].severity, Severity::Warning);
        }
    }
    read("(**: relation R _ = {} *)").says("spec-ignored", "`(**:`");
    read("(* : f : x -> {v | v >} *)").says("spec-ignored", "`(* :`");
    read("let g = 1 (*: f : x -> {v | v >} *)").says("spec-ignored", "after other code");
    read(&format!("(*: f : x -> y; (*: g : {SPEC} *) *)\n{CODE}")).says("spec-ignored", "inside");
}

#[test]
fn ordinary_comments_get_none() {
    for comment in [
        "(* f : int -> int *)",
        "(* : int -> int *)",
        "(* : f:(a -> b) -> c *)",
        "(** :: is the constructor: see above *)",
        "(* :: Section: lists :: *)",
        "(* : assume that it is sorted *)",
        "(** f: gives {x | x > 0}, roughly *)",
        "(* older : x -> {v | v > x} *)",
        "(* (*: f : x -> {v | v > x} *) *)",
        "let s = \"(**: f : x -> {v | v > x} *)\"",
    ] {
        accepted(&format!("{comment}\n{CODE}"));
    }
}

#[test]
fn a_claim_that_reaches_no_code_is_unsupported() {
    let claim = format!("\n(*: k : {SPEC} *)\n");
    for (source, name) in [
        (format!("module type T = module type of struct {claim} let k x = x end"), "k"),
        (
            format!(
                "module M : module type of struct {claim} let k x = x + 1 end = struct let k x = x end"
            ),
            "k",
        ),
        (
            format!(
                "let f o = o#m;\n(*: j : x -> y; k : {SPEC} *) let j x = x and k x = x in j (k 0)"
            ),
            "k",
        ),
        (
            format!(
                "let f o = o#m;\n(*: module M {{ k : {SPEC} }} *)\n let module M = struct let k x = x end in 0"
            ),
            "M.k",
        ),
    ] {
        let read = accepted(&source);
        let names: Vec<_> = read.specs.unreachable.iter().map(|it| &it.name).collect();
        assert_eq!(names, [name], "{source}");
    }
    assert!(accepted(&format!("{claim} let k x = x")).specs.unreachable.is_empty());
}

#[test]
fn any_other_spec_with_no_effect_gets_a_warning() {
    let opaque = "let f o = o#m;\n(*: assume k : x -> y *)\nlet k x = x in k";
    read(opaque).says("spec-ignored", "an object");
    read(&format!("(*: safe f : {SPEC} *)\n{CODE}")).says("spec-ignored", "`safe`");
    accepted(&format!("(*: safe f : {{x | x > 0}} -> y *)\n{CODE}"));
    let interface = "val f : int -> int (*: [RId] *)";
    read_files(&[("main.ml", CODE), ("main.mli", interface)]).says("spec-ignored", "instantiation");

    let declared = format!("module type S = sig\n(*: f : {SPEC} *)\nval f : int -> int end\n");
    read(&declared).says("spec-unused", "`S`");
    accepted(&format!("{declared}module N : S = struct {CODE} end"));
}

#[test]
fn assumptions_about_other_modules_are_listed() {
    let code = "(*: assume Hashtbl.hash : x -> {v | v >= 0}; assume Gone.f : x -> y *)
        let n = Lib.used () + Other.g () + Bare.h () + Own.k () + Own.claimed ()";
    let read = read_files(&[
        ("main.ml", code),
        ("main.spec", "assume Other.g : x -> y"),
        ("other.ml", "let g () = 0"),
        (
            "own.ml",
            "(*: assume k : y; assume idle : y; claimed : y *)\nlet k, idle, claimed = (fun () -> 0), 0, (fun () -> 0)",
        ),
        ("bare.mli", "(*: h : x -> y; idle : y *)\nval h : unit -> int val idle : int"),
        ("lib.spec", "used : x -> y; idle : x -> y"),
    ]);
    let read = read.clean();
    let mut names: Vec<_> = read.specs.assumptions.iter().map(|it| &it.name).collect();
    names.sort();
    assert_eq!(names, ["Gone.f", "Hashtbl.hash", "Lib.used", "Other.g", "h", "k"]);
}

#[test]
fn an_accent_may_follow_its_letter() {
    for (in_spec, in_code) in [("e\u{301}", "é"), ("é", "e\u{301}")] {
        let source =
            format!("(*: {in_spec} : a{in_spec} -> {{v | v = a{in_code}}} *)\nlet {in_code} x = x");
        assert_eq!(accepted(&source).shown("é"), ["aé -> {v | v = aé}"]);
    }
    let user = "(*: n : {v | v = E\u{301}te\u{301}.n} *)\nlet n = E\u{301}té.n";
    read_files(&[("main.ml", user), ("e\u{301}te\u{301}.ml", "let n = 1")]).clean();
}

#[test]
fn a_claim_that_becomes_a_demand_on_arguments_gets_a_warning() {
    let (plain, specified) =
        ("sig val f : int -> int end", format!("sig\n(*: f : {SPEC} *)\nval f : int -> int end"));
    read(&format!("module F (X : {plain}) : {specified} = X")).says("spec-ignored", "parameter");
    accepted(&format!("module F (X : {specified}) : {specified} = X"));
    let [code, interface] = [
        format!("module F (X : {plain}) = struct end"),
        format!("module F (X : {specified}) : sig end"),
    ];
    read_files(&[("main.ml", &code), ("main.mli", &interface)]).clean();
}

#[test]
fn the_specs_of_a_module_with_no_source_are_read_when_it_is_opened() {
    let read =
        read_files(&[("main.ml", "open Lib\nlet n = f 0"), ("lib.spec", "f : {x | x > 0} -> y")]);
    assert!(read.clean().specs.foreign.contains_key("Lib.f"));
}
