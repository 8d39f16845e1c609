//! Files as people save them, and where they put them.

use std::os::unix::fs::symlink;

use catalyst_syntax::{MAX_FILE_SIZE, MAX_NESTING};
use serde_json::json;

use crate::samples::{COPY, LOSSY_COPY, encodings};
use crate::support::Project;

#[test]
fn every_encoding_gives_the_clean_report() {
    let text = format!("(* é *)\n{COPY}{}", LOSSY_COPY.replace("let rec", "(* ü *)\tlet rec"));
    let project = Project::new(&[("a.ml", &text)]);
    let clean = project.check(&[]);
    assert_eq!(clean.summary(), "copy verified, copy refuted");
    let error = &clean.json()["diagnostics"][0];
    assert_eq!((&error["line"], &error["column"]), (&json!(5), &json!(55)));
    for (name, bytes) in encodings(&text) {
        project.write("a.ml", bytes);
        assert_eq!(project.check(&[]), clean, "{name}");
    }
}

#[test]
fn spec_files_and_settings_may_have_any_encoding_too() {
    let project = Project::new(&[("a.ml", "let same n = n"), ("b.ml", LOSSY_COPY)]);
    let specs = encodings("(* é *)\nsame : n -> {v | v = n};\n");
    for ((name, specs), (_, settings)) in specs.iter().zip(encodings("# é\nexclude = [\"b.ml\"]\n"))
    {
        project.write("a.spec", specs);
        project.write("catalyst.toml", settings);
        assert_eq!(project.check(&[]).summary(), "same verified", "{name}");
    }
}

#[test]
fn a_line_directive_does_not_move_the_report() {
    let run = Project::new(&[("a.ml", &format!("# 90 \"a.mly\"\n{LOSSY_COPY}"))]).check(&[]);
    let error = &run.json()["diagnostics"][0];
    assert_eq!(
        (&error["file"], &error["line"], &error["column"]),
        (&json!("a.ml"), &json!(3), &json!(47))
    );
}

#[test]
fn a_walk_leaves_out_built_hidden_and_ignored_files() {
    let project =
        Project::new(&[(".gitignore", "made/\n*_gen.ml\n"), ("src/.gitignore", "!kept_gen.ml\n")]);
    let wanted = ["my src/two words.ml", "src/a.ml", "src/kept_gen.ml"];
    let unwanted = [
        "_build/a.ml",
        "src/_opam/a.ml",
        ".hidden/a.ml",
        "src/made/a.ml",
        "src/a_gen.ml",
        "a.pp.ml",
    ];
    wanted.iter().chain(&unwanted).for_each(|path| project.write(path, COPY));
    project.write(".git/HEAD", "");
    assert_eq!(project.check(&[]).files(), wanted);
    assert_eq!(project.check(&["src"]).files(), wanted[1..]);
    assert_eq!(project.check(&["_build", "src/made", "src/a_gen.ml"]).files().len(), 3);
}

#[test]
fn links_are_followed_and_each_file_is_checked_once() {
    let project = Project::new(&[("top/src/a.ml", COPY), ("shared/b.ml", COPY), ("c.ml", COPY)]);
    for (target, link) in [
        (".", "top/src/here"),
        ("..", "top/src/up"),
        ("../..", "top/src/out"),
        ("src", "top/alias"),
        ("a.ml", "top/src/again.ml"),
        ("../shared", "top/shared"),
        ("../top", "shared/back"),
        ("loop.ml", "top/loop.ml"),
    ] {
        symlink(target, project.path(link)).unwrap();
    }
    let run = project.check(&["top"]);
    assert_eq!((run.exit, run.codes()), (Some(0), vec!["unreadable".to_owned()]));
    assert_eq!(run.files(), ["top/shared/b.ml", "top/src/a.ml"]);
}

#[test]
fn an_empty_folder_is_pointed_out() {
    let run = Project::new(&[]).check(&[]);
    assert_eq!((run.exit, run.codes()), (Some(0), vec!["no-files".to_owned()]));
}

#[test]
fn long_lists_and_matches_check_normally() {
    let items: Vec<_> = (1..=20_000).map(|n| n.to_string()).collect();
    let cases: String = (1..=500).map(|n| format!("  | {n} -> {n}\n")).collect();
    let program = |last: i32| {
        format!(
            "(*: table : u -> {{v | Rmem(v) <> {{}}}} *)\nlet table () = [{}]\n\
             (*: pick : n -> {{v | v >= 0}} *)\nlet pick = function\n{cases}  | _ -> {last}\n",
            items.join("; ")
        )
    };
    let check = |last| Project::new(&[("a.ml", &program(last))]).check(&["--timeout", "120"]);
    assert_eq!(check(0).summary(), "table verified, pick verified");
    assert_eq!(check(-1).summary(), "table verified, pick refuted");
}

#[test]
fn a_long_list_literal_has_its_length_and_members_and_no_others() {
    // One length on each side of the longest literal whose members are listed.
    for last in [60, 140] {
        let items: Vec<_> = (1..=last).map(|n| n.to_string()).collect();
        let twins = [
            (format!("len(v) = {last}"), format!("len(v) < {last}")),
            ("1 in Rmem(v)".to_owned(), "0 in Rmem(v)".to_owned()),
            ("forall x in Rmem(v). x >= 1".to_owned(), "forall x in Rmem(v). x > 1".to_owned()),
            (
                format!("forall x in Rmem(v). x <= {last}"),
                format!("forall x in Rmem(v). x < {last}"),
            ),
        ];
        for (right, wrong) in twins {
            let define = |name, claim| {
                format!(
                    "(*: {name} : u -> {{v | {claim}}} *)\nlet {name} () = [{}]\n",
                    items.join("; ")
                )
            };
            let program = define("right", &right) + &define("wrong", &wrong);
            let run = Project::new(&[("a.ml", &program)]).check(&["--timeout", "120"]);
            assert_eq!(run.summary(), "right verified, wrong refuted", "{last}: {right}");
        }
    }
}

#[test]
fn nesting_is_checked_up_to_the_limit_and_refused_past_it() {
    let nested = |depth: usize| {
        let body = format!("{}n{}", "succ (".repeat(depth), ")".repeat(depth));
        format!("(*: far : n -> {{v | v > n}} *)\nlet far n = {body}\n")
    };
    let project = Project::new(&[("a.ml", &nested(MAX_NESTING / 3))]);
    assert_eq!(project.check(&["--timeout", "120"]).summary(), "far verified");
    project.write("b.ml", nested(MAX_NESTING * 40));
    let run = project.check(&["b.ml"]);
    assert_eq!((run.exit, run.codes()), (Some(2), vec!["limit".to_owned()]));
    assert!(project.run(&["check", "b.ml"]).stdout.len() < 1_000);
}

#[test]
fn huge_and_binary_files_are_refused_and_the_rest_are_checked() {
    let project = Project::new(&[("c.ml", COPY)]);
    project.write("a.ml", vec![b' '; MAX_FILE_SIZE + 1]);
    project.write("b.ml", (128..=255).chain(0..128).collect::<Vec<u8>>());
    let run = project.check(&[]);
    assert_eq!((run.exit, run.summary().as_str()), (Some(2), "copy verified"));
    assert_eq!(run.codes(), ["unreadable", "syntax"]);
}

#[test]
fn a_file_for_a_preprocessor_is_an_error_only_if_it_has_something_to_prove() {
    let text = "#if OCAML_VERSION >= (4, 8, 0)\nlet n = 1\n#endif\n";
    let project = Project::new(&[("a.ml", text), ("b.ml", &format!("{text}{COPY}"))]);
    let run = project.check(&["a.ml"]);
    assert_eq!((run.exit, run.codes()), (Some(0), vec!["skipped".to_owned()]));
    assert_eq!(project.check(&["a.ml", "--safety"]).exit, Some(2));
    assert_eq!(project.check(&["b.ml"]).exit, Some(2));
}

#[cfg(target_os = "linux")]
#[test]
fn one_file_is_never_checked_in_place_of_another() {
    let project = Project::new(&[("a.ml", COPY), ("A.ml", LOSSY_COPY)]);
    assert_eq!(project.check(&["a.ml"]).exit, Some(0));
    assert_eq!(project.check(&["A.ml"]).exit, Some(2));
}

#[test]
fn ignore_rules_mean_what_they_do_to_git() {
    let project = Project::new(&[(".gitignore", "*.{ml,cmo}\nmade/\n*_gen.ml\n[ab\n")]);
    let tracked = ["a_gen.ml", "made/deep/kept.ml"];
    let ignored = ["b_gen.ml", "made/lost.ml", "made/deep/lost.ml", "made/other/lost.ml"];
    let others = ["inner/c_gen.ml", "plain.ml"];
    tracked.iter().chain(&ignored).chain(&others).for_each(|path| project.write(path, COPY));
    let setup = format!("git init -q && git add -f {} && git init -q inner", tracked.join(" "));
    assert_eq!(project.shell(&setup).exit, Some(0));
    assert_eq!(project.check(&[]).files(), [tracked[0], others[0], tracked[1], others[1]]);

    // If git cannot say what it tracks, nothing is left out.
    project.write(".git/index", "damaged");
    assert_eq!(project.check(&[]).files().len(), 8);
}

#[test]
fn a_linked_file_is_checked_among_each_set_of_neighbours() {
    let user = "(*: n : u -> {v | v = 1} *)\nlet n () = Base.n\n";
    let files = [("a/user.ml", user), ("a/base.ml", "let n = 1"), ("b/base.ml", "let n = 2")];
    let project = Project::new(&files);
    symlink("../a/user.ml", project.path("b/user.ml")).unwrap();
    assert_eq!(project.check(&[]).summary(), "n verified, n refuted");
}

#[test]
fn specs_in_a_file_with_the_wrong_name_are_pointed_out() {
    let spec = "same : n -> {v | v > n};";
    let comment = "(*: same : n -> {v | v > n} *)";
    for (name, text, warnings) in [
        ("lists.SPEC", spec, 1),
        ("Lists.Spec", spec, 1),
        ("lists.ml.spec", spec, 1),
        ("lists.specs", spec, 1),
        ("lists.mly", comment, 1),
        ("lists.mly", "", 0),
        ("lists.ml.in", comment, 1),
        ("lists.ml.in", "", 0),
        ("lists.SPEC", "Name: lists\n%description\n", 0),
        ("lists.txt", spec, 0),
    ] {
        let project = Project::new(&[("lists.ml", "let same n = n"), (name, text)]);
        for path in [".", "lists.ml"] {
            let run = project.check(&[path]);
            assert_eq!((run.exit, run.codes()), (Some(0), vec!["unused-specs".into(); warnings]));
            assert!(warnings == 0 || run.messages().contains(name), "{run:#?}");
        }
    }
    let project = Project::new(&[("lists.ml", "let same n = n"), ("lists.ml.spec", spec)]);
    let run = project.check(&["--spec", "lists.ml.spec"]);
    assert_eq!((run.summary(), run.codes()), ("same refuted".into(), vec!["postcondition".into()]));
}

#[test]
fn a_spec_file_is_pyinstallers_only_if_it_has_both_of_its_calls() {
    let project = Project::new(&[("app.ml", "let same n = n")]);
    project.write("app.spec", "a = Analysis(['app.py'])\npyz = PYZ(a.pure)\n");
    assert_eq!(project.check(&[]).exit, Some(0));
    project.write("app.spec", "(* result = Analysis(n) *)\nsame : n -> {v | v > n};");
    assert_eq!(project.check(&[]).summary(), "same refuted");
}

#[test]
fn a_linked_file_has_the_spec_file_beside_its_target() {
    for stanza in ["", "(library (name lib))"] {
        for (condition, expected) in [("v = x", "f verified"), ("v > x", "f refuted")] {
            let project = Project::new(&[
                ("dune-project", "(lang dune 2.9)"),
                ("lib/dune", stanza),
                ("_shared/a.ml", "let f x = x + 0"),
                ("_shared/a.spec", &format!("f : x -> {{v | {condition}}};")),
            ]);
            symlink("../_shared/a.ml", project.path("lib/b.ml")).unwrap();
            assert_eq!(project.check(&[]).summary(), expected);
            symlink("../_shared/a.spec", project.path("lib/b.spec")).unwrap();
            assert_eq!(project.check(&["lib/b.ml"]).summary(), expected);
        }
    }
}
