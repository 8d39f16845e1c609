//! `catalyst rules`. The language has its tests in the `rules` crate.

use std::fs;

use crate::support::{Project, Run, catalyst, repository, run};

const PATHS: &str =
    "@disk @edb rel edge(i32, string)\n@disk rel named(string)\nnamed(Y) :- edge(_, Y).\n";

fn rules(text: &str, options: &[&str]) -> Run {
    Project::new(&[("a.flg", text)]).run(&[&["rules", "a.flg"], options].concat())
}

fn outcome(run: &Run) -> (i32, &str) {
    (run.exit.unwrap(), &run.stdout)
}

#[test]
fn each_dump_prints_its_facts_sorted() {
    let text = "@edb rel p(i32) p(2). p(1). @bottomup rel a(i32) a(X) :- p(X). :- a(2).";
    assert_eq!(outcome(&rules(text, &[])), (0, ""));
    assert_eq!(outcome(&rules(text, &["--dump", "p"])), (0, "p(1)\np(2)\n"));
    assert_eq!(outcome(&rules(text, &["--dump-idb", "--dump-query"])), (0, "a(1)\na(2)\n"));
    assert_eq!(outcome(&rules(text, &["--dump-all", "-j", "2"])), (0, "a(1)\na(2)\np(1)\np(2)\n"));
    assert_eq!(outcome(&rules(text, &["--dump-query"])), (0, "a(2)\n"));
    assert_eq!(outcome(&rules(text, &["--dump-sizes"])), (0, "a: 2\np: 2\n"));
    assert_eq!(outcome(&rules(text, &["--dump", "q"])), (2, ""));
}

#[test]
fn print_goes_to_standard_error() {
    let run = rules("rel p p :- print([1]).", &["--dump-idb"]);
    assert_eq!((outcome(&run), &*run.stderr), ((0, "p\n"), "[1]\n"));
}

#[test]
fn facts_come_from_each_folder_however_they_are_saved() {
    let project = Project::new(&[("a.flg", PATHS), ("one/edge.tsv", "\u{feff}1\t\"b\"\r\n")]);
    let utf16 = "\u{feff}2\t\"é\"\n".encode_utf16().flat_map(u16::to_le_bytes);
    project.write("two/edge.tsv", utf16.collect::<Vec<_>>());
    let run = project.run(&["rules", "a.flg", "-F", "one", "-F", "two", "-D", "out"]);
    assert_eq!(outcome(&run), (0, ""), "{}", run.stderr);
    assert_eq!(fs::read_to_string(project.path("out/named.tsv")).unwrap(), "\"b\"\n\"é\"\n");
    assert_eq!(fs::read_dir(project.path("out")).unwrap().count(), 1);
}

#[test]
fn a_bad_or_missing_fact_file_is_named() {
    let project = Project::new(&[("a.flg", PATHS)]);
    let missing = project.run(&["rules", "a.flg"]);
    assert!(missing.exit == Some(2) && missing.stderr.contains("edge.tsv"), "{missing:?}");
    project.write("edge.tsv", "1\t\"a\"\n2\tb\n");
    let bad = project.run(&["rules", "a.flg"]);
    assert!(bad.exit == Some(2) && bad.stderr.contains("edge.tsv:2:3"), "{bad:?}");
}

#[test]
fn a_run_that_fails_leaves_the_old_files() {
    for (rule, exit) in [("n(X + 1) :- n(X).", 1), ("n(1 / X) :- n(X).", 2)] {
        let text = format!("@disk rel n(i32) n(0). {rule}");
        let project = Project::new(&[("a.flg", &text), ("n.tsv", "7\n")]);
        let run = project.run(&["rules", "a.flg", "--dump-idb", "--timeout", "0.5"]);
        assert_eq!(outcome(&run), (exit, ""), "{}", run.stderr);
        assert_eq!(fs::read_to_string(project.path("n.tsv")).unwrap(), "7\n");
    }
}

#[test]
fn an_error_is_placed_in_its_part() {
    let project = Project::new(&[("a.flg", "rel p(i32)\n"), ("b.flg", "p(1).\np(true).\n")]);
    let run = project.run(&["rules", "a.flg", "b.flg"]);
    assert!(run.exit == Some(2) && run.stderr.contains("b.flg:2:3"), "{run:?}");
}

#[test]
fn why_needs_a_fact_that_is_derived() {
    let text = "rel p(i32)\np(1).\n";
    assert_eq!(outcome(&rules(text, &["--why", "p(1)"])), (0, "p(1)  (given at a.flg:2)\n"));
    assert_eq!(outcome(&rules(text, &["--why", "p(2)"])), (1, ""));
    assert_eq!(outcome(&rules(text, &["--why", "p(X"])), (2, ""));
}

#[test]
fn the_examples_give_their_answers() {
    let examples = [
        ("points_to", "--dump=always_null", "always_null(\"e\")\n"),
        ("routes", "--dump=motorway_to_copenhagen", "motorway_to_copenhagen\n"),
        ("symbolic", "--dump=fails", "fails(3, -2147483648)\n"),
        ("typing", "--dump-query", "arrow(arrow(unit, unit), unit))\n"),
    ];
    for (name, option, end) in examples {
        let run = run(
            catalyst(&["rules", option]).arg(repository(&format!("examples/rules/{name}.flg")))
        );
        assert!(run.stdout.ends_with(end) && run.stdout.lines().count() == 1, "{name}: {run:?}");
    }
}

#[test]
fn the_timeout_covers_loading() {
    let facts: String = (0..20_000).map(|number| format!("n({number}). ")).collect();
    let project = Project::new(&[("a.flg", &format!("rel n(i32) {facts}"))]);
    let run = |seconds| project.run(&["rules", "a.flg", "--dump-sizes", "--timeout", seconds]);
    assert_eq!(outcome(&run("600")), (0, "n: 20000\n"));
    let late = run("0.000001");
    assert!(
        late.exit == Some(1) && late.stderr.contains("before the program was loaded"),
        "{late:?}"
    );
}

#[test]
fn a_fact_file_in_a_code_page_is_refused_at_its_line() {
    let project = Project::new(&[("a.flg", PATHS), ("edge.tsv", "1\t\"a\"\n2\t\"é\"\n")]);
    assert_eq!(project.run(&["rules", "a.flg"]).exit, Some(0));
    project.write("edge.tsv", b"1\t\"a\"\n2\t\"\xE9\"\n");
    let run = project.run(&["rules", "a.flg"]);
    assert!(run.exit == Some(2) && run.stderr.contains("line 2 is not UTF-8"), "{run:?}");
}
