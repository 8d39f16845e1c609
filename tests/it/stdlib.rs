//! Specs of OCaml's own library files, and copies of those files with a fault put in.

use std::fs;

use crate::cases::standard_library;
use crate::support::{Project, Run, repository};

const SET_SPEC: &str = "examples/stdlib/set.spec";

#[test]
fn set_meets_the_example_spec() {
    let run = check("set.ml", |source| source, &read(SET_SPEC), &[]);
    assert_eq!(run.exit, Some(0), "{}", run.stdout);
    for name in ["add", "remove", "mem", "split", "union", "inter", "diff", "elements", "bal"] {
        assert_eq!(status(&run, &format!("Make.{name}")), "verified");
    }
}

#[test]
fn a_wrong_rotation_in_set_is_caught() {
    let fault = |source: String| {
        replaced(&source, "create ll lv (create lr v r)", "create lr lv (create ll v r)")
    };
    assert_ne!(status(&check("set.ml", fault, &read(SET_SPEC), &[]), "Make.bal"), "verified");
}

#[test]
fn the_height_invariant_keeps_bal_from_raising() {
    let asserting = |source: String| replaced(&source, "invalid_arg \"Set.bal\"", "assert false");
    let whole = read(SET_SPEC);
    let strict = replaced(&whole, "  bal : l -> x -> r -> t;\n", "");
    let only = ["--only", "Make.bal"];
    assert_eq!(status(&check("set.ml", asserting, &strict, &only), "Make.bal"), "verified");
    assert_ne!(status(&check("set.ml", asserting, &whole, &only), "Make.bal"), "verified");
}

#[test]
fn a_broken_rev_append_fails_at_its_line() {
    let (right, wrong) = ("rev_append l (a :: l2)", "a :: rev_append l l2");
    let source = fs::read_to_string(standard_library("list.ml")).unwrap();
    let line = source.lines().position(|line| line.contains(right)).unwrap() + 1;
    let specs = read("tests/cases/stdlib/list_relations.spec");
    let run = check("list.ml", |source| replaced(&source, right, wrong), &specs, &[]);
    assert_eq!((run.exit, status(&run, "rev_append").as_str()), (Some(1), "refuted"));
    assert_eq!(run.json()["diagnostics"][0]["line"], line);
}

fn check(file: &str, change: impl Fn(String) -> String, specs: &str, flags: &[&str]) -> Run {
    let source = change(fs::read_to_string(standard_library(file)).unwrap());
    let project = Project::new(&[(file, &source), (&file.replace(".ml", ".spec"), specs)]);
    project.check(&[flags, &["--timeout", "120"]].concat())
}

fn status(run: &Run, name: &str) -> String {
    let found = run.verdicts().into_iter().find(|(own, _)| own == name);
    found.unwrap_or_else(|| panic!("no `{name}` in {}", run.stdout)).1
}

fn read(path: &str) -> String {
    fs::read_to_string(repository(path)).unwrap()
}

fn replaced(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "`{old}` is not there");
    text.replace(old, new)
}
