//! Usage, help, the formats of the report and the ends of a run.

use std::collections::BTreeSet;
use std::fs;
use std::process::{Command, Stdio};

use serde_json::json;
use walkdir::WalkDir;

use crate::samples::{COPY, LOSSY_COPY};
use crate::support::{Project, catalyst, repository, run};

#[test]
fn a_usage_error_is_a_document_if_one_was_asked_for() {
    let plain = run(&mut catalyst(&["check", "--no-such-flag"]));
    assert_eq!((plain.exit, plain.stdout.as_str()), (Some(2), ""));

    for format in [&["--format", "json"][..], &["--format=json"]] {
        let json = run(catalyst(&["check", "--no-such-flag"]).args(format));
        assert_eq!((json.exit, json.stderr.as_str()), (Some(2), ""));
        assert_eq!(json.json()["diagnostics"][0]["code"], "usage");
    }
}

#[test]
fn a_definition_that_is_too_large_is_never_verified() {
    let doubled = (1..=22).map(|n| format!("let g{n} x = g{0} (g{0} x) in\n", n - 1));
    let code = format!(
        "(*: (R) some : (x -> {{b | b <=> R(x) <> {{}}}}) -> l -> {{v | v <=> Rmem[R](l) <> {{}}}} *)
let rec some p = function [] -> false | x :: xs -> p x || some p xs
(*: large : l -> {{v | false}} *)
let large l = let g0 (x : int) = x in {} ignore (some (fun x -> g22 x > 0) l)",
        doubled.collect::<String>()
    );
    assert_eq!(Project::new(&[("a.ml", &code)]).check(&["--only", "large"]).exit, Some(1));
}

#[test]
fn a_bad_value_is_named() {
    let project = Project::new(&[("a.ml", COPY), ("notes.txt", ""), ("paths.flg", "")]);
    for (flags, word) in [
        (&["--timeout", "0"][..], "timeout"),
        (&["--timeout", "-1"], "timeout"),
        (&["--timeout", "NaN"], "timeout"),
        (&["--jobs", "0"], "--jobs"),
        (&["-I", "nowhere"], "nowhere"),
        (&["--spec", "absent.spec"], "absent.spec"),
        (&["--only", "cpoy"], "cpoy"),
        (&["--solver", "no-such-solver"], "no-such-solver"),
        (&["--emit", "smt"], "--emit"),
        (&["absent.ml"], "absent.ml"),
        (&["notes.txt"], "notes.txt"),
        (&["paths.flg"], "catalyst rules"),
    ] {
        let run = project.check(flags);
        assert_eq!(run.exit, Some(2), "{flags:?}");
        assert!(run.messages().contains(word), "{flags:?}: {run:#?}");
    }
    assert_eq!(project.check(&["--timeout", "inf", "--jobs", "3"]).exit, Some(0));
}

#[test]
fn the_exit_code_is_that_of_the_worst_file_and_all_are_checked() {
    let project = Project::new(&[("a.ml", "let = 1\n"), ("b.ml", LOSSY_COPY), ("c.ml", COPY)]);
    assert_eq!(project.check(&["c.ml"]).exit, Some(0));
    assert_eq!(project.check(&["b.ml", "c.ml"]).exit, Some(1));
    let all = project.check(&["absent.ml", "."]);
    assert_eq!(all.exit, Some(2));
    assert_eq!(all.summary(), "copy refuted, copy verified");
    assert_eq!(all.codes(), ["unreadable", "syntax", "postcondition"]);
}

#[test]
fn nothing_is_verified_in_a_file_with_an_error() {
    for error in ["let n = 1 + \"one\"\n", "(*: copy : l -> {v | Rmen(v) = {}} *)\n"] {
        let run = Project::new(&[("a.ml", &format!("{error}{COPY}"))]).check(&[]);
        assert_eq!((run.exit, run.summary().as_str()), (Some(2), ""));
    }
}

#[test]
fn json_has_the_place_and_the_counterexample() {
    let report = Project::new(&[("src/a.ml", LOSSY_COPY)]).check(&[]).json();
    let (definition, error) = (&report["definitions"][0], &report["diagnostics"][0]);
    assert_eq!((&definition["file"], &definition["line"]), (&json!("src/a.ml"), &json!(2)));
    assert_eq!(definition["counterexample"], json!({ "call": "copy [0]", "result": "[]" }));
    assert_eq!((&error["line"], &error["column"]), (&json!(2), &json!(47)));
    assert!(error["message"].as_str().unwrap().contains("copy [0]"));
}

#[test]
fn sarif_has_a_rule_and_a_location_for_each_result() {
    let project = Project::new(&[("my src/a.ml", LOSSY_COPY)]);
    let run = project.run(&["check", "--format", "sarif"]);
    let log = run.json();
    assert_eq!((run.exit, &log["version"]), (Some(1), &json!("2.1.0")));
    let (rule, result) =
        (&log["runs"][0]["tool"]["driver"]["rules"][0], &log["runs"][0]["results"][0]);
    assert_eq!(
        (&rule["id"], &result["ruleId"]),
        (&json!("postcondition"), &json!("postcondition"))
    );
    assert!(
        rule["shortDescription"]["text"].is_string() && rule["fullDescription"]["text"].is_string()
    );
    let message = result["message"]["text"].as_str().unwrap();
    assert!(
        message.contains("{{0}}")
            && !message.replace("{{", "").replace("}}", "").contains(['{', '}']),
        "{message}"
    );
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "my%20src/a.ml");
    assert_eq!(location["region"]["startColumn"], 47);

    let log = project.run(&["check", "--format", "sarif", "--jobs", "many"]).json();
    assert_eq!(log["runs"][0]["invocations"][0]["executionSuccessful"], false);
    assert_eq!(log["runs"][0]["results"], json!([]));
}

#[test]
fn the_summary_counts_assumptions() {
    let assumed = "(*: assume next : n -> {v | v > n} *)\nexternal next : int -> int = \"next\"\n";
    let run = Project::new(&[("a.ml", COPY), ("b.ml", assumed)]).run(&["check"]);
    assert_eq!(run.stdout, "Checked 2 files: 1 verified, 1 assumed\n");
}

#[test]
fn only_picks_definitions_and_spec_may_have_one_hyphen() {
    let specs = "same : n -> {v | v = n}; more : n -> {v | v = n};";
    let project =
        Project::new(&[("a.ml", "let same n = n\nlet more n = n + 1"), ("b.spec", specs)]);
    assert_eq!(
        project.check(&["a.ml", "-spec", "b.spec"]).summary(),
        "same verified, more refuted"
    );
    assert_eq!(
        project.check(&["a.ml", "--spec", "b.spec", "--only", "same"]).summary(),
        "same verified"
    );
}

#[test]
fn emitted_formulas_run_in_z3_as_they_are() {
    for stage in ["epr", "smt"] {
        let project = Project::new(&[("a.ml", COPY), ("b.ml", COPY)]);
        project.write("a.smt2", project.run(&["check", "--emit", stage]).stdout);
        let answers = run(Command::new("z3").arg(project.path("a.smt2"))).stdout;
        assert_eq!(answers.lines().collect::<BTreeSet<_>>(), ["unsat"].into(), "{stage}");
    }
}

#[test]
fn the_core_and_the_constraints_are_emitted_in_place_of_the_report() {
    let project = Project::new(&[("a.ml", "(*: next : n -> {v | v > n} *)\nlet next n = n + 1")]);
    for (stage, text) in [("core", "let next"), ("constraints", "prove n + 1 > n")] {
        let run = project.run(&["check", "--emit", stage]);
        assert!(run.stdout.contains(text), "{run:#?}");
        assert!(run.stderr.contains("1 verified"), "{run:#?}");
    }
}

#[test]
fn a_spec_inside_code_outside_the_subset_is_unsupported() {
    let local = "\n(*: f : x -> {v | v > x} *)\nlet f x = x + 1";
    for (before, after, name, reason) in [
        ("module rec A : sig end = struct", "end", "f", "a recursive module"),
        ("class c = object method m =", "in f 1 end", "f", "a class"),
        ("let () = ignore `A;", "in ignore f", "f", "polymorphic variant"),
        ("let o = object method m =", "in f 1 end", "o", "object"),
    ] {
        let text = format!("{before}{local} {after}\n(*: g : x -> {{v | v = x}} *)\nlet g x = x");
        let project = Project::new(&[("a.ml", &text)]);
        let run = project.check(&[]);
        assert_eq!(run.summary(), format!("{name} unsupported, g verified"), "{run:#?}");
        assert!(run.exit == Some(1) && run.messages().contains(reason), "{run:#?}");
        assert_eq!(project.check(&["--only", "g"]).exit, Some(0));
    }
    let interface = "module rec A : sig\n(*: f : x -> {v | v > x} *)\nval f : int -> int end";
    let code = "module rec A : sig val f : int -> int end = struct let f x = x end";
    let project = Project::new(&[("a.ml", code), ("a.mli", interface)]);
    assert_eq!(project.check(&[]).summary(), "f unsupported");
    let plain = format!("module A : sig end = struct{local} end");
    assert_eq!(Project::new(&[("a.ml", &plain)]).check(&[]).summary(), "A.f verified");
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    let project = Project::new(&[("a.ml", LOSSY_COPY)]);
    assert!(!project.run(&["check"]).stdout.contains('\x1b'));
    assert!(project.run(&["check", "--color", "always"]).stdout.contains("\x1b[1;31m"));
    assert!(project.on_terminal("catalyst check").contains("\x1b[1;31m"));
    assert!(!project.on_terminal("NO_COLOR=1 catalyst check").contains("\x1b[1;31m"));
}

#[test]
fn a_long_run_shows_progress_on_a_terminal_only() {
    let project = Project::new(&[("a.ml", COPY)]);
    let slow = "catalyst check --timeout 1.5 --solver 'sleep 30'";
    assert!(project.on_terminal(slow).contains("Checking 0 of 1 definitions"));
    assert_eq!(project.shell(slow).stderr, "");
}

#[test]
fn ctrl_c_ends_quietly() {
    let project = Project::new(&[("a.ml", COPY)]);
    let run =
        project.shell("timeout --preserve-status -s INT 1 catalyst check --solver 'sleep 30'");
    assert_eq!((run.exit, run.stdout + &run.stderr), (Some(130), String::new()));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_exit_code() {
    let project = Project::new(&[("a.ml", LOSSY_COPY)]);
    for (arguments, exit) in [(&["check"][..], 1), (&["explain"], 0), (&["completions", "bash"], 0)]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = run(project.command(arguments).stdout(Stdio::from(writer)));
        assert_eq!((run.exit, run.stderr.as_str()), (Some(exit), ""));
    }
}

#[test]
fn every_command_has_an_example_and_completes() {
    let help = run(&mut catalyst(&["--help"])).stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|l| !l.is_empty());
    let commands: Vec<_> = listed.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"check"));
    let script = run(&mut catalyst(&["completions", "bash"])).stdout;
    for command in commands.into_iter().filter(|command| *command != "help") {
        let help = run(&mut catalyst(&[command, "--help"])).stdout;
        assert!(help.contains("Example"), "{command}");
        assert!(script.contains(&format!("catalyst,{command})")), "{command}");
    }
}

#[test]
fn every_code_in_the_sources_is_explained() {
    let is_source =
        |name: &str| !["target", "tests", "build.rs"].contains(&name) && !name.starts_with('.');
    let entries = WalkDir::new(repository("")).min_depth(1).into_iter();
    let entries = entries.filter_entry(|entry| is_source(&entry.file_name().to_string_lossy()));
    let mut codes = BTreeSet::new();
    for path in entries.map(|entry| entry.unwrap().into_path()) {
        if path.extension().is_some_and(|ending| ending == "rs" || ending == "lalrpop") {
            let text = fs::read_to_string(&path).unwrap();
            let calls = ["Diagnostic::error(", "Diagnostic::warning(", "::fault(", "::caution("];
            if path.ends_with("verify/wording.rs") {
                let lone =
                    text.lines().filter_map(|l| l.trim().strip_prefix('"')?.strip_suffix("\","));
                let is_code = |word: &&str| !word.contains(' ') && !["", "here"].contains(word);
                codes.extend(lone.filter(is_code).map(str::to_owned));
            }
            for mark in if path.ends_with("codes.rs") { &["&str ="][..] } else { &calls } {
                let strings = text.split(mark).skip(1).filter_map(|s| s.trim().strip_prefix('"'));
                codes.extend(strings.filter_map(|rest| Some(rest.split_once('"')?.0.to_owned())));
            }
        }
    }
    assert!(["syntax", "spec-sort", "overflow"].iter().all(|code| codes.contains(*code)));
    codes.retain(|code| run(&mut catalyst(&["explain", code])).exit != Some(0));
    assert!(codes.is_empty(), "docs/messages.md lacks {codes:?}");
    assert_eq!(run(&mut catalyst(&["explain", "no-such-code"])).exit, Some(2));
    let slip = run(&mut catalyst(&["explain", "overfow"]));
    assert!(slip.stderr.contains("did you mean `overflow`?"), "{slip:?}");
}

#[test]
fn a_helper_that_several_callers_check_is_listed_once_with_its_worst_status() {
    let callers = "let good n = half n 2\nlet bad n = half n 0\nlet also_good n = half n 3\n";
    let project = Project::new(&[("a.ml", &format!("let half n d = n / d\n{callers}"))]);
    let verdicts = project.check(&["--safety", "--closed"]).verdicts();
    let names: Vec<_> = verdicts.iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["half", "good", "bad", "also_good"]);
    assert_ne!(verdicts[0].1, "verified");
}

#[test]
fn a_missing_solver_is_reported_once() {
    let run =
        Project::new(&[("a.ml", COPY), ("b.ml", COPY)]).check(&["--solver", "no-such-solver"]);
    assert_eq!((run.exit, run.codes()), (Some(2), vec!["solver".to_owned()]));
    assert_eq!(run.summary(), "copy unproved, copy unproved");
}

#[cfg(debug_assertions)]
#[test]
fn an_internal_error_costs_only_its_definition_or_its_file() {
    let both = format!("{}{COPY}", COPY.replace("copy", "first"));
    let project = Project::new(&[("a.ml", &both), ("b.ml", LOSSY_COPY), ("c.ml", COPY)]);
    for (victim, expected) in [
        ("first", "first unproved, copy verified, copy refuted, copy verified"),
        ("A", "copy refuted, copy verified"),
    ] {
        let run =
            run(project.command(&["check", "--format=json"]).env("CATALYST_PANIC_IN", victim));
        assert_eq!((run.exit, run.summary().as_str()), (Some(2), expected));
        assert_eq!(run.codes(), ["internal", "postcondition"]);
        assert!(run.messages().contains("a planted fault"));
    }
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let controls = "\x1b]0;t\x07\x1b[35m\x08\x7f\u{9b}\u{202e}\u{2066}";
    let text = format!(
        "(*: f : n -> {{v | v > n}} *)\nlet f n = (* {controls} *) n + 0\nlet s = \"{controls}\"\n"
    );
    let (name, rules) =
        (format!("a{controls}.ml"), format!("rel p(string)\np(\"{controls}\") x.\n"));
    let project = Project::new(&[
        (&name, &text),
        ("b.ml", "let x = \x1b"),
        ("c.flg", &rules),
        ("d.ml", &text),
    ]);
    let missing = format!("missing{controls}.ml");
    for arguments in [
        &["check", "--verbose"][..],
        &["check", &name, "--verbose", "--color", "always"],
        &["check", "--format", "json"],
        &["check", "--format", "sarif"],
        &["check", "d.ml", "--emit", "core"],
        &["check", &missing],
        &["check", "--jobs", controls],
        &["infer", "."],
        &["run", "d.ml", "print_string s; print_char '\\r'; s"],
        &["rules", "c.flg"],
        &["prolog", &missing],
        &["explain", controls],
    ] {
        let run = project.run(arguments);
        let printed = run.stdout + &run.stderr;
        let is_bad = |c: char| (c.is_control() || "\u{202e}\u{2066}".contains(c)) && c != '\n';
        let is_painted = arguments.contains(&"always");
        assert_eq!(printed.contains("\x1b["), is_painted, "{arguments:?}");
        let text = printed.replace("\x1b[35m", "\x07").replace("\x1b[", "");
        assert!(!text.is_empty() && !text.contains(is_bad), "{arguments:?}: {printed:?}");
    }
    assert_eq!(project.check(&[&name]).files(), [name]);

    let drawn = project.run(&["check", "d.ml"]).stdout;
    let column =
        |mark: &str| drawn.lines().find_map(|line| Some(line[..line.find(mark)?].chars().count()));
    assert_eq!(column("n + 0"), column("^^^^^"), "{drawn}");
}

/// Each level of callbacks doubles the quantifiers of the query.
#[test]
fn a_proof_gives_up_before_it_runs_out_of_memory() {
    let nested = ["l", "l", "m", "l", "l"]
        .iter()
        .fold("false".to_owned(), |body, list| format!("List.exists (fun _ -> {body}) {list}"));
    let text = format!(
        "(*: deep : m -> l -> {{v | not (m = [2; 2] /\\ l = [1; 0]) \\/ v}} *)\n\
         let deep (m : int list) (l : int list) = ignore (Sys.time ()); {nested}\n"
    );
    let project = Project::new(&[("deep.ml", &text)]);
    let run = project.shell("ulimit -v 3000000; catalyst check -j 1 --timeout 1 deep.ml");
    assert!(run.exit == Some(1) && run.stdout.contains("1 unproved"), "{run:?}");
}

/// The spec of `List.map` repeats what its callback shows, at each level.
#[test]
fn what_nested_callbacks_show_is_bounded() {
    let wrap = |body: String, _| format!("List.concat (List.map (fun _ -> {body}) l)");
    let nested = (0..12).fold("l".to_owned(), wrap);
    let text = format!("(*: deep : l -> {{v | true}} *)\nlet deep (l : int list) = {nested}\n");
    let project = Project::new(&[("deep.ml", &text)]);
    let run = project.shell("ulimit -v 3000000; catalyst check -j 1 deep.ml");
    assert!(run.exit == Some(0) && run.stdout.contains("1 verified"), "{run:?}");
}
