//! `catalyst prolog`.

use std::fs;

use crate::support::{Project, Run, catalyst, repository, run};

const NAT: &str =
    "nat : type. z : nat. s : nat -> nat.\nsmall : nat -> prop. small(z). small(s(z)).\n";

fn prolog(rest: &str, options: &[&str]) -> Run {
    Project::new(&[("a.tpl", &format!("{NAT}{rest}"))])
        .run(&[&["prolog", "a.tpl"], options].concat())
}

fn outcome(run: &Run) -> (i32, &str) {
    (run.exit.unwrap(), &run.stdout)
}

#[test]
fn the_exit_says_whether_there_is_an_answer() {
    assert_eq!(outcome(&prolog("?- small(X).", &[])), (0, "X = z\n"));
    assert_eq!(outcome(&prolog("?- small(X).", &["--all"])), (0, "X = z\nX = s(z)\n"));
    assert_eq!(
        outcome(&prolog("?- small(s(z)).", &["--proof"])),
        (0, "true\n  small-2 : small (s z)\n")
    );
    assert_eq!(outcome(&prolog("?- small(s(s(X))).", &["--all"])), (1, "false\n"));
}

#[test]
fn a_bad_program_is_refused_at_its_place() {
    let run = prolog("?- small(one).", &[]);
    assert_eq!(outcome(&run), (2, ""));
    assert!(
        run.stderr.contains("a.tpl:3:10") && run.stderr.contains("`one` is not declared"),
        "{run:?}"
    );
}

#[test]
fn emitted_code_runs_unless_it_is_tampered_with() {
    let code = prolog("?- small(s(X)).", &["--emit", "twam"]).stdout;
    let tampered = code.replacen("  get_str A_1, z/0;\n", "", 1);
    let project = Project::new(&[("good.twam", &code), ("bad.twam", &tampered)]);
    assert_eq!(outcome(&project.run(&["prolog", "good.twam"])), (0, "X = z\n"));
    let run = project.run(&["prolog", "bad.twam"]);
    assert_eq!(outcome(&run), (2, ""));
    assert!(
        run.stderr.contains("error[certificate]") && run.stderr.contains("bad.twam:"),
        "{run:?}"
    );
}

#[test]
fn an_endless_search_stops_and_names_its_limit() {
    let run = prolog(
        "small(X) :- loop. loop : prop. loop :- loop. ?- small(X).",
        &["--all", "--timeout", "0.5"],
    );
    assert_eq!(outcome(&run), (1, "X = z\nX = s(z)\n"));
    assert!(run.stderr.contains("after 0.5 s"), "{run:?}");
    let run = prolog("loop : prop. loop :- loop, loop. ?- loop.", &["--memory", "1"]);
    assert_eq!(outcome(&run), (1, ""));
    assert!(run.stderr.contains("memory limit of 1 MB"), "{run:?}");
}

#[test]
fn the_manual_shows_what_happens() {
    let manual = fs::read_to_string(repository("docs/prolog.md")).unwrap();
    let blocks = |kind: &str| {
        let opening = format!("```{kind}\n");
        let blocks: Vec<_> =
            manual.split(&opening).skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
        assert!(!blocks.is_empty());
        blocks
    };
    let stdout = |words: &str| {
        run(catalyst(&words.split(' ').collect::<Vec<_>>()).current_dir(repository(""))).stdout
    };
    for session in blocks("console").iter().flat_map(|block| block.split("$ catalyst ").skip(1)) {
        let (words, shown) = session.split_once('\n').unwrap();
        assert_eq!(stdout(words), shown);
    }
    assert!(stdout("prolog --emit twam examples/prolog/plus.tpl").contains(blocks("twam")[0]));
    assert!(
        fs::read_to_string(repository("examples/prolog/plus.tpl"))
            .unwrap()
            .contains(blocks("prolog")[0])
    );
}
