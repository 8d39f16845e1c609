//! M files on the command line. The language itself is tested in its own crate.

use crate::support::Project;

pub const GOOD: &str = "module Shop {
    type Price : Integer where value > 0 && value < 2;
    raise(p : Price) : Integer where value > 1 { p + 1 }
}
";

pub fn bad() -> String {
    GOOD.replace("p + 1", "p - 1")
}

#[test]
fn statuses_and_exits_are_those_of_ml() {
    let project = Project::new(&[("good.m", GOOD), ("bad.m", &bad())]);
    let good = project.check(&["good.m"]);
    assert_eq!((good.exit, good.summary()), (Some(0), "Price verified, raise verified".into()));
    let run = project.check(&["bad.m"]);
    assert_eq!((run.exit, run.summary()), (Some(1), "Price verified, raise refuted".into()));
    let example = &run.json()["definitions"][1]["counterexample"];
    assert_eq!((&example["call"], &example["result"]), (&"raise(1)".into(), &"0".into()));
    let found = &run.json()["diagnostics"][0];
    assert_eq!((&found["line"], &found["column"]), (&3.into(), &50.into()));
    assert_eq!(project.check(&["bad.m", "--only", "Price"]).exit, Some(0));
    assert_eq!(project.check(&["bad.m", "--only", "raise"]).exit, Some(1));
}

#[test]
fn bad_input_is_exit_2_and_the_other_files_are_checked() {
    for (wrong, code) in [("p +", "syntax"), ("q + 1", "unknown-name")] {
        let project = Project::new(&[("a.m", &GOOD.replace("p + 1", wrong)), ("b.m", GOOD)]);
        let run = project.check(&[]);
        assert_eq!((run.exit, run.codes()), (Some(2), vec![code.to_owned()]));
        assert_eq!(run.files(), ["b.m", "b.m"]);
    }
    let run = Project::new(&[("a.m", GOOD)]).check(&["--solver", "no-such-solver"]);
    assert_eq!((run.exit, run.codes()), (Some(2), vec!["solver".to_owned()]));
}

#[test]
fn a_walk_skips_other_languages_with_the_same_ending() {
    let project =
        Project::new(&[("shop.m", GOOD), ("plot.m", "function y = plot(x)\n  y = x;\nend\n")]);
    let run = project.check(&[]);
    assert_eq!((run.exit, run.files()), (Some(0), vec!["shop.m".to_owned(); 2]));
    assert_eq!(project.check(&["plot.m"]).exit, Some(2));
}

#[test]
fn a_file_gives_the_same_result_however_it_is_saved() {
    let project = Project::new(&[]);
    let text = format!("\u{feff}// café\n{}", bad()).replace('\n', "\r\n");
    let latin1: Vec<u8> = text.chars().skip(1).map(|c| c as u8).collect();
    for bytes in [
        text.clone().into_bytes(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        latin1,
    ] {
        project.write("shop.m", bytes);
        let run = project.check(&[]);
        assert_eq!(run.summary(), "Price verified, raise refuted");
        assert_eq!(run.json()["diagnostics"][0]["line"], 4);
    }
}

#[test]
fn the_cache_notices_a_change() {
    let project = Project::new(&[("shop.m", GOOD)]);
    let first = project.check(&[]);
    assert_eq!((first.exit, project.check(&[]).stdout), (Some(0), first.stdout));
    project.write("shop.m", bad());
    assert_eq!(project.check(&[]).exit, Some(1));
}

#[test]
fn a_counterexample_goes_wrong_when_it_is_run() {
    let project = Project::new(&[("good.m", GOOD), ("bad.m", &bad())]);
    let run = project.run(&["run", "good.m", "raise(1)"]);
    assert_eq!((run.exit, &*run.stdout), (Some(0), "2\n"));
    let run = project.run(&["run", "bad.m", "raise(1)"]);
    assert_eq!(run.exit, Some(1));
    assert!(run.stderr.contains("`p - 1` is 0, which is not in"), "{}", run.stderr);
    assert_eq!(project.run(&["run", "good.m", "rise(1)"]).exit, Some(2));
}

#[test]
fn only_also_shows_the_fault_that_stops_the_named_definition() {
    let text =
        "module M {\n  type Odd : Any where value + 1 > 0;\n  same(n : Odd) : Any { n }\n}\n";
    let run = Project::new(&[("a.m", text)]).check(&["--only", "same"]);
    assert_eq!(run.summary(), "same unproved");
    assert_eq!(run.json()["diagnostics"][0]["line"], 2);
}

#[test]
fn emit_says_that_it_has_nothing_for_m() {
    let project = Project::new(&[("shop.m", GOOD), ("a.ml", "let one = 1")]);
    for (path, exit, prints) in [("shop.m", 2, false), (".", 0, true)] {
        let run = project.run(&["check", "--emit", "core", path]);
        assert_eq!((run.exit, !run.stdout.is_empty()), (Some(exit), prints), "{run:?}");
        assert!(run.stderr.contains("prints nothing for `shop.m`"), "{run:?}");
    }
    assert!(!project.run(&["check", "--emit", "core", "a.ml"]).stderr.contains("--emit"));
}
