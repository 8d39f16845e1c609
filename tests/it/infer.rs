//! `catalyst infer`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

use crate::samples::{WITH_HELPER, encodings};
use crate::support::Project;

const WITH_LOCAL_HELPER: &str = "\
(* é *)
(*: rev : l -> {v | Rmem(v) = Rmem(l)} *)
let rev l = let rec go acc = function [] -> acc | x :: xs -> go (x :: acc) xs in go [] l
";

#[test]
fn what_it_prints_verifies_as_a_spec_file() {
    for (text, expected) in [
        (WITH_HELPER, "go verified, rev verified"),
        (WITH_LOCAL_HELPER, "rev verified, rev.go verified"),
    ] {
        let project = Project::new(&[("a.ml", text)]);
        let run = project.run(&["infer", "a.ml"]);
        assert_eq!(run.exit, Some(0), "{run:#?}");
        assert_eq!(fs::read_to_string(project.path("a.ml")).unwrap(), text);
        project.write("a.spec", run.stdout);
        assert_eq!(project.check(&[]).summary(), expected);
    }
}

#[test]
fn writing_only_inserts_whatever_the_encoding() {
    for text in [WITH_HELPER, WITH_LOCAL_HELPER] {
        let project = Project::new(&[("a.ml", text)]);
        let write = || {
            assert_eq!(
                project.run(&["infer", "a.ml", "--write", "--timeout", "120"]).exit,
                Some(0)
            );
            fs::read(project.path("a.ml")).unwrap()
        };
        let written = String::from_utf8(write()).unwrap();
        let same = text.bytes().zip(written.bytes()).take_while(|(old, new)| old == new).count();
        assert!(written.contains("(*: go : ") && written.ends_with(&text[same..]), "{written}");
        assert!(project.check(&[]).summary().contains("go verified"));
        assert_eq!(write(), written.as_bytes());

        for ((name, before), (_, after)) in encodings(text).into_iter().zip(encodings(&written)) {
            project.write("a.ml", before);
            assert_eq!(write(), after, "{name}");
        }
    }
}

#[test]
fn writing_keeps_links_and_permissions() {
    let project = Project::new(&[("real/a.ml", WITH_HELPER)]);
    let real = project.path("real/a.ml");
    symlink(&real, project.path("a.ml")).unwrap();
    fs::set_permissions(&real, Permissions::from_mode(0o440)).unwrap();
    assert_eq!(project.run(&["infer", "a.ml", "--write"]).exit, Some(2));
    assert_eq!(fs::read_to_string(&real).unwrap(), WITH_HELPER);

    fs::set_permissions(&real, Permissions::from_mode(0o640)).unwrap();
    assert_eq!(project.run(&["infer", "a.ml", "--write", "--timeout", "120"]).exit, Some(0));
    assert!(project.path("a.ml").is_symlink());
    assert!(fs::read_to_string(&real).unwrap().starts_with("(*: go : "));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(project.path("real")).unwrap().count(), 1);
}

#[test]
fn writing_keeps_hard_links_and_the_owner() {
    let project = Project::new(&[("linked/a.ml", WITH_HELPER), ("alone/a.ml", WITH_HELPER)]);
    fs::hard_link(project.path("linked/a.ml"), project.path("twin")).unwrap();
    for folder in ["linked", "alone"] {
        let path = project.path(folder).join("a.ml");
        // Only root may give a file away. Anyone else tests that it stays theirs.
        let _ = chown(&path, Some(4321), Some(8765));
        let identity =
            || path.metadata().map(|it| (it.uid(), it.gid(), it.mode(), it.nlink())).unwrap();
        let before = identity();
        assert_eq!(project.run(&["infer", folder, "--write", "--timeout", "120"]).exit, Some(0));
        assert_eq!(identity(), before);
        assert_eq!(fs::read_dir(project.path(folder)).unwrap().count(), 1);
    }
    let [twin, alone] =
        ["twin", "alone/a.ml"].map(|it| fs::read_to_string(project.path(it)).unwrap());
    assert!(twin == alone && twin.starts_with("(*: go : "), "{twin}");
}

#[test]
fn a_write_that_fails_leaves_the_file_as_it_was() {
    // The limit is in blocks of 512 bytes, so a few of the new bytes fit.
    let text = format!("{WITH_HELPER:<510}");
    for prepare in ["true", "ln src/a.ml twin"] {
        let project = Project::new(&[("src/a.ml", &text)]);
        let run = project
            .shell(&format!("{prepare}; ulimit -f 1; catalyst infer src --write --timeout 120"));
        assert!(run.exit == Some(2) && run.stderr.contains("cannot write"), "{run:#?}");
        assert_eq!(fs::read_to_string(project.path("src/a.ml")).unwrap(), text);
        assert_eq!(fs::read_dir(project.path("src")).unwrap().count(), 1);
    }
}

#[test]
fn a_file_with_an_error_is_left_alone() {
    let text = format!("{WITH_HELPER}let n = 1 + \"one\"\n");
    let project = Project::new(&[("a.ml", &text)]);
    assert_eq!(project.run(&["infer", "a.ml", "--write"]).exit, Some(2));
    assert_eq!(fs::read_to_string(project.path("a.ml")).unwrap(), text);
}

/// What is printed for the text, on one line. It must verify, both as a file and when written.
fn inferred(text: &str, flags: &[&str]) -> String {
    let flags = [flags, &["--timeout", "120"]].concat();
    let project = Project::new(&[("a.ml", text)]);
    let before = project.check(&flags);
    let printed = project.run(&[&["infer", "a.ml"], &flags[..]].concat());
    assert_eq!(printed.exit, before.exit, "{printed:#?}");
    project.write("a.spec", &printed.stdout);
    let with_file = project.check(&flags);
    project.write("a.spec", "");
    project.run(&[&["infer", "a.ml", "--write"], &flags[..]].concat());
    for after in [with_file, project.check(&flags)] {
        let is_fine = |verdict: &(String, String)| {
            verdict.1 == "verified" || before.verdicts().contains(verdict)
        };
        assert!(after.exit <= before.exit && after.verdicts().iter().all(is_fine), "{after:#?}");
    }
    printed.stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_file_with_no_spec_gets_equations_and_nothing_redundant() {
    assert_eq!(
        inferred("let rec app a b = match a with [] -> b | x :: xs -> x :: app xs b\n", &[]),
        "app : a -> b -> {v | len(v) = len(a) + len(b) /\\ Rmem(v) = Rmem(a) U Rmem(b) \
         /\\ Robs(v) = Robs(a) U Robs(b) U Rmem(a) X Rmem(b) /\\ Bmem(v) = Bmem(a) U Bmem(b)};"
    );
}

#[test]
fn it_says_what_the_code_does_and_no_more() {
    let member = "let rec has x = function [] -> false | y :: ys -> x = y || has x ys\n";
    assert_eq!(inferred(member, &[]), "has : x -> l -> {v | v <=> x in Rmem(l)};");
    let first_only = member.replace("|| has", "&& has");
    assert!(!inferred(&first_only, &[]).contains("v <=> x in Rmem(l)"));
    assert_eq!(inferred("let greet () = print_string \"hello\"\n", &[]), "");
}

#[test]
fn names_are_valid_and_distinct() {
    assert_eq!(
        inferred("let ( +! ) v len = v + len\nlet swap (a, b) () = (b, a)\n", &[]),
        "( +! ) : v -> len1 -> {r | r = v + len1}; swap : (a, b) -> _ -> {(c, d) | c = b /\\ d = a};"
    );
}

#[test]
fn a_local_helper_may_mention_the_variables_around_it() {
    let text = "let up n = let rec go i = if i >= n then i else go (i + 1) in go 0\n";
    let specs = inferred(text, &[]);
    assert!(specs.ends_with("up.go : i -> {v | v = max(i, n)};"), "{specs}");
}

#[test]
fn the_files_own_relations_and_measures_are_used() {
    let text = "\
type t = Leaf | Node of t * int * t
(*: measure size Leaf = 0 | (Node (l, _, r)) = size(l) + 1 + size(r);
    relation Rroot (Node (_, x, _)) = {x}; relation Rall = Rroot* *)
let rec flip = function Leaf -> Leaf | Node (l, x, r) -> Node (flip r, x, flip l)
";
    assert_eq!(inferred(text, &[]), "flip : t -> {v | size(v) = size(t) /\\ Rall(v) = Rall(t)};");
}

#[test]
fn a_spec_that_would_cost_a_proof_is_left_out() {
    let map = "let rec map f = function [] -> [] | x :: xs -> f x :: map f xs\n";
    let caller = |claim: &str| {
        format!("{map}(*: ids : l -> {{v | {claim}}} *)\nlet ids l = map (fun x -> x) l\n")
    };
    assert_eq!(inferred(&caller("len(v) = len(l)"), &[]), "map : f -> l -> {v | len(v) = len(l)};");
    assert_eq!(inferred(&caller("Rmem(v) = Rmem(l)"), &[]), "");
}

#[test]
fn preconditions_come_from_the_calls() {
    let text = "let get a i = a.(i) + 0\nlet () = print_int (get (Array.make 3 0) 2)\n";
    let flags = ["--safety", "--closed"];
    assert_eq!(inferred(text, &flags), "get : a -> {i | 0 <= i /\\ i < length(a)} -> v;");
    assert_eq!(inferred(&text.replace(") 2)", ") 3)"), &flags), "");
    // Without `--safety` it needs nothing, and the bounds are what its returning shows.
    assert_eq!(inferred(text, &[]), "get : a -> i -> {v | i >= 0 /\\ length(a) > i};");
}

#[test]
fn a_failed_goal_is_suggested_as_the_helpers_spec_if_it_is_about_its_call() {
    let message = |call: &str| {
        let text = format!(
            "let rec twos n = if n <= 0 then 0 else if n mod 3 = 0 then 4 + twos (n - 1) else 6 + twos (n - 2)\n\
             (*: f : k -> {{v | v <> 2 * k + 1}} *)\nlet f k = {call}\n"
        );
        Project::new(&[("a.ml", &text)]).check(&["--timeout", "120"]).messages()
    };
    assert!(message("twos k").contains("(*: twos : n -> {v | v <> 2 * n + 1} *)"));
    assert!(message("twos (k + 5)").contains("(*: twos : n -> {v | ...} *)"));
}

#[test]
fn a_suggested_spec_names_each_parameter_and_each_part_of_the_result() {
    let text = "\
let rec twos = function
  | 0 -> (0, 0)
  | n -> let a, b = twos (n - 1) in if n mod 3 = 0 then (a + 4, b) else (a - 6, b + a)
(*: f : k -> {(even, _) | even <> 2 * k + 1} *)
let f k = twos k
";
    let messages = Project::new(&[("a.ml", text)]).check(&["--timeout", "120"]).messages();
    assert!(messages.contains("(*: twos : x -> {(v, v') | v <> 2 * x + 1} *)"), "{messages}");
}

#[test]
fn running_out_of_time_is_a_warning() {
    let project = Project::new(&[("a.ml", WITH_HELPER)]);
    let warning = "warning[timeout]: inference ran out of time on `go`";
    let output = |seconds| {
        let run = project.run(&["infer", "a.ml", "--timeout", seconds]);
        run.stdout + &run.stderr
    };
    assert!(output("0.000001").contains(warning), "{}", output("0.000001"));
    assert!(!output("120").contains("warning"));
}
