//! Holds the parser against OCaml's own.

use std::process::Command;
use std::sync::LazyLock;

use catalyst_syntax::{FileId, decode, parse_expression, parse_signature, parse_structure};
use fastrand::Rng;

use crate::show;

#[test]
fn the_standard_library_parses() {
    let folder = Command::new("ocamlc").arg("-where").output().unwrap().stdout;
    let mut parsed = 0;
    for entry in std::fs::read_dir(String::from_utf8(folder).unwrap().trim()).unwrap() {
        let path = entry.unwrap().path();
        let text = || decode(&std::fs::read(&path).unwrap()).unwrap();
        let error = match path.extension().and_then(|it| it.to_str()) {
            Some("ml") => parse_structure(FileId(0), &text()).err(),
            Some("mli") => parse_signature(FileId(0), &text()).err(),
            _ => continue,
        };
        assert_eq!(error, None, "{}", path.display());
        parsed += 1;
    }
    assert!(parsed > 100);
}

/// OCaml must read each expression as it reads our fully parenthesised print of it.
#[test]
fn random_expressions_are_grouped_as_ocaml_groups_them() {
    let mut rng = Rng::with_seed(1);
    let written: Vec<String> = (0..3000).map(|_| generate(&mut rng, 'E', 5)).collect();
    let parse = |text: &String| match parse_expression(FileId(0), text) {
        Ok(parsed) => show::expr(&parsed.tree),
        Err(error) => panic!("{text}: {}", error.message),
    };
    let printed: Vec<String> = written.iter().map(parse).collect();
    let (expected, actual) = (as_ocaml_reads(&written), as_ocaml_reads(&printed));
    assert_eq!(expected.len(), written.len());
    for (index, text) in written.iter().enumerate() {
        assert_eq!(actual[index], expected[index], "{text}\n{}", printed[index]);
    }
}

fn as_ocaml_reads(expressions: &[String]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("all.ml");
    std::fs::write(
        &file,
        expressions.iter().map(|e| format!("let top = ignore ({e})\n")).collect::<String>(),
    )
    .unwrap();
    let flags = ["-stop-after", "parsing", "-dsource", "-c"];
    let output = Command::new("ocamlc").args(flags).arg(&file).output().unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{text}");
    text.split("let top").skip(1).map(|it| it.split_whitespace().collect()).collect()
}

/// From 5.2, OCaml's tree keeps the written form of a function: its result type, and whether a
/// `function` in its body is in parentheses. Our print has neither.
static KEEPS_FORM: LazyLock<bool> = LazyLock::new(|| {
    let printed = as_ocaml_reads(&["let f x : t = 1 in f".into(), "let f x = (1 : t) in f".into()]);
    printed[0] != printed[1]
});

/// In a rule, `E` is an expression, `A` an argument, `P` a pattern and `T` a type.
#[rustfmt::skip]
fn generate(rng: &mut Rng, kind: char, depth: usize) -> String {
    let (leaves, rules): (&[&str], &[&str]) = match kind {
        'E' => (&["a", "b", "1", "2.5"], &[
            "E + E", "E - E", "E * E", "E ** E", "E mod E", "E lsl E", "E :: E", "E @ E", "E ^ E",
            "E = E", "E < E", "E != E", "E |> E", "E @@ E", "E && E", "E || E", "E or E", "E := E",
            "E, E", "- E", "-. E", "f A", "f A ~l:A", "C A", "lazy A", "assert A", "r.f <- E",
            "a.(E) <- E", "if E then E", "if E then let P = E in E; E else E", "if E then A else E",
            "let P = E in E", "let f x : T = E in E; E", "fun (P) -> E", "fun x -> E; E",
            "function P -> E | P -> E", "match E with P when E -> E | P -> E; E", "try E with P -> E",
            "while E do E; done",
        ]),
        'A' => (&["x", "()", "[]"], &[
            "(E)", "(E; E)", "(E : T)", "! A", "(E).f", "! x.f", "s.[E]", "[E; E;]", "[|E; E|]",
            "{g; f = E}", "{x with f = A + A; g = E}", "begin E end",
        ]),
        'P' => (&["_", "x", "-1", "C"], &["P, P", "P | P", "P :: P", "P as y", "C P", "(P)", "[P; P]"]),
        _ => (&["int", "'a"], &["T -> T", "T * T", "T list", "(T, T) t", "(l:t -> T)"]),
    };
    let choices = if depth == 0 || rng.u8(..4) == 0 { leaves } else { rules };
    let rule = choices[rng.usize(..choices.len())];
    let rule = if *KEEPS_FORM { &rule.replace(": T = E", "= (E : T)") } else { rule };
    let expand = |c| if "EAPT".contains(c) { generate(rng, c, depth - 1) } else { c.into() };
    let text: String = rule.chars().map(expand).collect();
    // From 5.2, a negated `function`, which has no type, ends after its first case.
    let is_odd = text.starts_with("fun ") && text.contains("-> function")
        || ["- function", "-. function"].iter().any(|start| text.starts_with(start));
    if *KEEPS_FORM && is_odd { generate(rng, kind, depth) } else { text }
}
