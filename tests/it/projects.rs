//! Modules across files and folders, and `catalyst.toml`.

use crate::samples::{CLIENT, COPY, HEAD, HEAD_NEEDS_AN_ITEM, LOSSY_COPY};
use crate::support::Project;

const ENFORCED: &str = "good verified, bad refuted";

fn with_store_in(folder: &str, others: &[(&str, &str)]) -> Project {
    let project = Project::new(others);
    project.write(&format!("{folder}/store.ml"), HEAD);
    project.write(&format!("{folder}/store.spec"), HEAD_NEEDS_AN_ITEM);
    project
}

#[test]
fn a_module_is_found_beside_its_user() {
    let project = with_store_in("src", &[("src/main.ml", CLIENT)]);
    assert_eq!(project.check(&["src/main.ml"]).summary(), ENFORCED);
    assert_eq!(project.check(&[]).summary(), format!("{ENFORCED}, head verified"));
}

#[test]
fn a_module_elsewhere_must_be_given_or_included() {
    let project = with_store_in("lib", &[("bin/main.ml", CLIENT)]);
    assert_eq!(project.check(&["bin/main.ml"]).summary(), "");
    assert_eq!(project.check(&["bin/main.ml", "-I", "lib"]).summary(), ENFORCED);
    assert_eq!(project.check(&[]).summary(), format!("{ENFORCED}, head verified"));
}

#[test]
fn in_a_project_one_file_has_the_verdicts_of_all() {
    for marker in ["catalyst.toml", "dune-project"] {
        let project = with_store_in("lib", &[("bin/main.ml", CLIENT), (marker, "")]);
        assert_eq!(project.check(&["bin/main.ml"]).summary(), ENFORCED);
        assert_eq!(project.shell("cd bin && catalyst check --format json").summary(), ENFORCED);
    }
}

#[test]
fn the_nearest_module_wins_and_a_tie_has_no_winner() {
    let project = with_store_in("a/lib", &[("a/bin/main.ml", CLIENT), ("b/store.ml", HEAD)]);
    assert!(project.check(&[]).summary().starts_with(ENFORCED));
    project.write("a/other/store.ml", HEAD);
    let (open, closed) = (project.check(&[]), project.check(&["--closed"]));
    assert!(open.exit == Some(1) && open.summary().contains("bad un"), "{open:#?}");
    assert!(open.messages().contains("could be the module in `a/lib` or the one in `a/other`"));
    assert_eq!((closed.codes(), closed.exit), (vec!["ambiguous".into()], Some(2)));
    assert!(project.check(&["--closed", "-I", "a/lib"]).summary().starts_with(ENFORCED));
}

#[test]
fn a_module_that_cannot_be_seen_still_hides_the_librarys() {
    let user = "(*: same : l -> {v | Rmem(v) = Rmem(l)} *)\nlet same l = List.rev l\n";
    for (files, expected) in [
        (&["bin/list.mll"][..], "same unproved"),
        (&["bin/list.cppo.ml"], "same unproved"),
        (&["bin/lexer.mll"], "same verified"),
        (&["a/list.ml", "b/list.ml"], "same unproved"),
        (&["a/util.ml", "b/util.ml"], "same verified"),
    ] {
        let project = Project::new(&[("bin/main.ml", user)]);
        files.iter().for_each(|file| project.write(file, "let rev _ = []\n"));
        assert_eq!(project.check(&[]).summary(), expected, "{files:?}");
    }
}

#[test]
fn a_dune_library_is_reached_through_its_name() {
    let wrapped = "(library (name shop))";
    for (library, program, opening, expected) in [
        (wrapped, "", "open Shop\n", ENFORCED),
        (wrapped, "", "module Store = Shop.Store\n", ENFORCED),
        (wrapped, "(flags (:standard -open Shop))", "", ENFORCED),
        (wrapped, "", "", ""),
        ("(library (name shop) (wrapped false))", "", "", ENFORCED),
    ] {
        let project = with_store_in("lib", &[("dune-project", ""), ("lib/dune", library)]);
        project.write("bin/dune", format!("(executable (name main) (libraries shop) {program})"));
        project.write("bin/main.ml", format!("{opening}{CLIENT}"));
        assert_eq!(project.check(&["bin"]).summary(), expected, "{library} {program} {opening}");
    }
}

#[test]
fn a_project_file_hides_the_library_module_of_its_name() {
    let user = "(*: same : l -> {v | Rmem(v) = Rmem(l)} *)\nlet same l = List.rev l\n";
    let project = Project::new(&[("main.ml", user)]);
    assert_eq!(project.check(&["main.ml"]).summary(), "same verified");
    project.write("list.ml", "let rev (_ : 'a list) : 'a list = []\n");
    assert_eq!(project.check(&["main.ml"]).summary(), "same refuted");
}

#[test]
fn a_spec_in_an_interface_binds_both_sides() {
    let interface = format!("(*: {HEAD_NEEDS_AN_ITEM} *)\nval head : int list -> int\n");
    let project =
        Project::new(&[("store.mli", &interface), ("store.ml", HEAD), ("main.ml", CLIENT)]);
    assert_eq!(project.check(&["store.mli"]).summary(), "head verified");
    assert_eq!(project.check(&["main.ml"]).summary(), ENFORCED);
    project.write("store.ml", "let head (_ : int list) = 7\n");
    assert_eq!(project.check(&["store.mli"]).summary(), "head refuted");
}

#[test]
fn a_spec_file_stands_for_its_source() {
    let project = with_store_in(".", &[]);
    assert_eq!(project.check(&["store.spec"]).summary(), "head verified");
    assert_eq!(project.check(&["store.spec", "store.ml", "./store.ml"]).summary(), "head verified");
    assert_eq!(project.check(&["--spec", "store.spec", "store.ml"]).summary(), "head verified");
}

#[test]
fn a_library_with_no_source_can_have_assumptions() {
    let assumed = format!("assume {HEAD_NEEDS_AN_ITEM}");
    let project = Project::new(&[("specs/store.spec", &assumed), ("main.ml", CLIENT)]);
    assert_eq!(project.check(&["main.ml"]).exit, Some(0));
    let run = project.check(&["main.ml", "-I", "specs"]);
    assert_eq!((run.exit, run.codes()), (Some(1), vec!["precondition".to_owned()]));
    assert!(run.summary().contains("assumed, good verified, bad "));
}

#[test]
fn a_spec_file_with_no_effect_is_pointed_out() {
    let project = Project::new(&[("store.ml", HEAD), ("stoer.spec", HEAD_NEEDS_AN_ITEM)]);
    project.write("store.spec", "Name: store\n\n%description\nAn RPM package.\n");
    let run = project.check(&[]);
    assert_eq!((run.exit, run.codes()), (Some(0), vec!["unused-specs".to_owned()]));
}

#[test]
fn a_file_is_not_verified_against_specs_that_were_lost() {
    for (file, text, code) in
        [("store.spec", "head : {l |", "spec-syntax"), ("store.ml", "let", "syntax")]
    {
        let project =
            with_store_in(".", &[("main.ml", &format!("{COPY}{CLIENT}")), ("other.ml", COPY)]);
        project.write(file, text);
        for paths in [&["."][..], &["main.ml", "other.ml"]] {
            let run = project.check(paths);
            assert_eq!((run.exit, run.summary().as_str()), (Some(2), "copy verified"));
            assert_eq!(run.codes(), ["skipped", code]);
        }
    }
}

#[test]
fn modules_that_use_each_other_do_not_hang() {
    let project = Project::new(&[("a.ml", "let f x = B.g x"), ("b.ml", "let g x = A.f x")]);
    project.write("c.ml", COPY);
    assert_eq!(project.check(&[]).summary(), "copy verified");
}

#[test]
fn the_settings_file_holds_flags_and_exclusions() {
    let project = with_store_in("vendor", &[("src/main.ml", CLIENT), ("src/old/a.ml", LOSSY_COPY)]);
    project.write("src/half.ml", "let half n d = n / d\n");
    project.write("catalyst.toml", "exclude = [\"vendor\", \"src/old\"]\ninclude = [\"vendor\"]\n");
    assert_eq!(project.check(&[]).summary(), ENFORCED);
    assert_eq!(project.shell("cd src && catalyst check --format json").summary(), ENFORCED);
    assert_eq!(project.check(&["src/old/a.ml"]).summary(), "copy refuted");

    project.write("catalyst.toml", "safety = true\nformat = \"json\"\ntimeout = 30\n");
    assert_eq!(project.run(&["check", "src/half.ml"]).summary(), "half refuted");
    assert!(
        project.run(&["check", "src/half.ml", "--format", "human"]).stdout.starts_with("error")
    );
}

#[test]
fn a_bad_settings_file_is_an_error_with_its_line() {
    for line in
        ["safty = true", "safety = \"yes\"", "jobs = 0", "solver = \"touch ran\"", "exclude = ["]
    {
        let project =
            Project::new(&[("a.ml", COPY), ("catalyst.toml", &format!("# Flags\n{line}"))]);
        let run = project.check(&[]);
        assert_eq!((run.exit, run.codes()), (Some(2), vec!["config".to_owned()]), "{line}");
        assert_eq!(run.json()["diagnostics"][0]["line"], 2, "{line}");
    }
}

#[test]
fn a_dune_library_may_have_modules_that_the_build_makes() {
    for (library, file, call) in [
        ("", "lib/lexer.mll", "Shop.Lexer.token"),
        ("(rule (copy a.txt version.ml))", "lib/a.txt", "Shop.Version.number"),
        ("(rule (copy a.txt shop.ml))", "lib/a.txt", "Shop.anything"),
        ("(copy_files ../extra/*.ml)", "extra/tools.ml", "Shop.Tools.hammer"),
    ] {
        let project = with_store_in("lib", &[("dune-project", ""), (file, "let hammer = 1")]);
        project.write("lib/dune", format!("(library (name shop)) {library}"));
        project.write("bin/dune", "(executable (name main) (libraries shop))");
        project.write("bin/main.ml", format!("let x = {call}\n"));
        assert_eq!(project.check(&["bin"]).exit, Some(0), "{call}");
    }
}

#[test]
fn a_private_module_of_a_dune_library_hides_nothing_outside_it() {
    let user = "(*: same : l -> {v | Rmem(v) = Rmem(l)} *)\nlet same l = List.rev l\n";
    let project = Project::new(&[
        ("lib/dune", "(library (name shop))"),
        ("lib/list.ml", "let rev (_ : 'a list) : 'a list = []\n"),
        ("lib/user.ml", user),
        ("scripts/user.ml", user),
    ]);
    assert_eq!(project.check(&[]).summary(), "same refuted, same verified");
}

#[test]
fn a_spec_file_is_proved_against_its_source_in_another_folder() {
    for (spec, expected) in [("n -> {v | v < n}", "verified"), ("n -> {v | v > n}", "refuted")] {
        let expected = format!("step {expected}");
        let spec = format!("step : {spec};");
        let files = [("specs/shelf.spec", &*spec), ("lib/shelf.ml", "let step n = n - 1")];
        let project = Project::new(&files);
        for paths in [&["."][..], &["lib", "-I", "specs"], &["specs", "-I", "lib"]] {
            assert_eq!(project.check(paths).summary(), expected, "{paths:?}");
        }
        for (file, text) in [
            ("catalyst.toml", ""),
            ("specs/shelf.mli", "val step : int -> int"),
            ("lib/shelf.spec", ""),
            ("dune-project", "(lang dune 2.9)"),
            ("lib/dune", "(library (name shop))"),
        ] {
            project.write(file, text);
            for path in [".", "lib/shelf.ml", "specs/shelf.spec"] {
                assert_eq!(project.check(&[path]).summary(), expected, "{file} {path}");
            }
        }
    }
}

#[test]
fn a_spec_file_in_another_folder_binds_the_callers() {
    let files = [("specs/store.spec", HEAD_NEEDS_AN_ITEM), ("lib/store.ml", HEAD)];
    let project = Project::new(&files);
    project.write("bin/main.ml", CLIENT);
    project.write("catalyst.toml", "include = [\"specs\"]");
    assert_eq!(project.check(&["bin"]).summary(), ENFORCED);
}

#[test]
fn a_spec_file_with_two_sources_is_checked_against_both() {
    let project = Project::new(&[
        ("specs/shelf.spec", "step : n -> {v | v > n};"),
        ("a/shelf.ml", "let step n = n + 1"),
        ("b/shelf.ml", "let step n = n - 1"),
    ]);
    let run = project.check(&[]);
    assert_eq!(run.summary(), "step verified, step refuted");
    assert!(run.codes().contains(&"ambiguous".to_owned()));
    let run = project.check(&["-I", "a"]);
    assert_eq!((run.summary(), run.codes()), ("step verified".into(), vec![]));
}

#[test]
fn a_spec_file_for_a_standard_module_is_pointed_out() {
    let files = [("list.spec", "assume rev : l -> {v | v = l};"), ("a.ml", "let f = List.rev")];
    assert_eq!(Project::new(&files).check(&[]).codes(), ["unused-specs"]);
}

#[test]
fn an_assumption_in_another_file_holds_for_a_file_alone() {
    let user = "(*: roll : u -> {v | v = 1} *)\nlet roll () = Dice.roll 0\n";
    let dice = "let roll n = if n < 100 then int_of_string \"1\" else 1\n";
    let assumption = "assume Dice.roll : n -> {v | v = 1}";
    for (file, text, expected) in [
        ("top/main.ml", format!("(*: {assumption} *)"), "roll verified"),
        ("top/main.spec", format!("{assumption};"), "roll verified"),
        (
            "top/main.ml",
            "(*: assume f : n -> {v | v = 1} *)\nlet f n = Dice.roll n".into(),
            "roll unproved",
        ),
    ] {
        let files =
            [("catalyst.toml", ""), ("user.ml", user), ("dice.ml", dice), ("top/main.ml", "")];
        let project = Project::new(&files);
        project.write(file, &text);
        for path in ["user.ml", "."] {
            assert!(project.check(&[path]).summary().ends_with(expected), "{path} {text}");
        }
    }
}

#[test]
fn settings_and_specs_that_cannot_apply_are_pointed_out() {
    let project = Project::new(&[("inner/a.ml", COPY), ("inner/catalyst.toml", "safety = true")]);
    assert_eq!(project.check(&[]).codes(), ["config"]);
    assert!(project.check(&["inner"]).codes().is_empty());
    std::os::unix::fs::symlink("gone", project.path("inner/a.spec")).unwrap();
    assert_eq!(project.check(&["inner/a.ml"]).codes(), ["unreadable"]);
}

#[test]
fn settings_for_the_whole_project_give_one_file_the_verdicts_of_all() {
    let project = Project::new(&[
        ("catalyst.toml", "closed = true\nsafety = true"),
        ("half.ml", "let half d = 2 / d\nlet () = print_int (half 2)"),
        ("other.ml", COPY),
    ]);
    for (argument, expected) in [(1, "half verified"), (0, "half unproved")] {
        project.write("main.ml", format!("let () = print_int (Half.half {argument})"));
        for path in [".", "half.ml"] {
            assert!(project.check(&[path]).summary().starts_with(expected), "{path}");
        }
    }
    let other = project.check(&["other.ml"]);
    assert_eq!((other.exit, other.summary()), (Some(0), "copy verified".into()));

    let files = [("catalyst.toml", "spec = [\"mine.spec\"]"), ("mine.spec", HEAD_NEEDS_AN_ITEM)];
    let project = Project::new(&files);
    project.write("store.ml", HEAD);
    project.write("main.ml", CLIENT);
    assert_eq!(project.check(&["main.ml"]).summary(), ENFORCED);
    assert_eq!(project.check(&[]).codes(), ["precondition"]);
}

#[test]
fn assumptions_about_a_library_are_not_for_an_unrelated_source() {
    let project = Project::new(&[
        ("dune-project", "(lang dune 2.9)"),
        ("bin/dune", "(executable (name main) (libraries dice))"),
        ("bin/dice.spec", "assume roll : n -> {v | v = 1};"),
        ("bin/main.ml", "(*: one : u -> {v | v = 1} *)\nlet one () = Dice.roll 0"),
        ("test/dune", "(test (name dice))"),
        ("test/dice.ml", "let () = ()"),
    ]);
    assert_eq!(project.check(&[]).exit, Some(0));
}

#[test]
fn relying_on_an_ignored_files_specs_is_pointed_out() {
    let project = with_store_in(".", &[(".gitignore", "store.*\nother.ml"), ("other.ml", COPY)]);
    project.write("main.ml", CLIENT.lines().next().unwrap());
    assert_eq!(project.check(&[]).codes(), ["skipped"]);
    assert!(project.check(&[".", "store.ml"]).codes().is_empty());
}

#[test]
fn a_tie_loses_no_precondition() {
    let (strict, lax) = ("half : {n | n > 0} -> {v | true}", "half : n -> {v | true}");
    let ocaml = |spec| format!("(*: {spec} *)\nlet half n = n / 2");
    let sml = |spec| format!("structure Store = struct\n(*: {spec} *)\nfun half n = n div 2 end");
    let assumed = |spec| format!("assume {spec};");
    for (ending, [strict, lax], user, exits) in [
        ("ml", [strict, lax].map(ocaml), ("bin/main.ml", "let f () = Store.half 0"), [1, 0]),
        ("ml", [strict, lax].map(ocaml), ("bin/main.ml", "open Store let f () = half 0"), [1, 0]),
        ("ml", [strict, lax].map(ocaml), ("bin/main.ml", "let f () = Store.half 2"), [0, 0]),
        ("sml", [strict, lax].map(sml), ("bin/main.sml", "fun f () = Store.half 0"), [2, 0]),
        ("spec", [strict, lax].map(assumed), ("bin/main.ml", "let f () = Store.half 0"), [2, 0]),
    ] {
        for (text, exit) in [&strict, &lax].into_iter().zip(exits) {
            for [first, second] in [["a", "b"], ["b", "a"]] {
                let project = Project::new(&[("catalyst.toml", ""), user]);
                project.write(&format!("{first}/store.{ending}"), text);
                project.write(&format!("{second}/store.{ending}"), &lax);
                let run = project.check(&[user.0]);
                assert_eq!(run.exit, Some(exit), "{text} {user:?} {run:#?}");
                assert!(run.codes().contains(&"ambiguous".to_owned()));
            }
        }
    }
}

#[test]
fn a_claim_finds_its_source_whatever_else_its_file_says() {
    for rest in ["(* assumes: nothing *)", "(* we assume this: little *)", "assume more : n -> v;"]
    {
        for (body, expected) in [("n + 1", "step verified"), ("n - 1", "step refuted")] {
            let spec = format!("{rest}\nstep : n -> {{v | v > n}};");
            let code = format!("include Base\nlet step n = {body}");
            let files = [("specs/shelf.spec", &*spec), ("lib/shelf.ml", &code)];
            let project = Project::new(&files);
            project.write("lib/base.ml", "let more n = n");
            let run = project.check(&[]);
            assert!(run.summary().contains(expected), "{rest} {run:#?}");
        }
    }
}

#[test]
fn an_excluded_files_assumption_holds_wherever_the_project_uses_that_file() {
    for (settings, file) in [("include = ['old']", "old/trust.ml"), ("", "trust.ml")] {
        for (other, exit) in [("let n = Trust.n", 0), ("let n = 1", 1)] {
            let project = Project::new(&[
                ("catalyst.toml", &format!("exclude = ['trust.ml']\n{settings}")),
                ("dice.ml", "external roll : int -> int = \"roll\""),
                (file, "(*: assume Dice.roll : n -> {v | v > 0} *)\nlet n = 1"),
                ("other.ml", other),
                ("game.ml", "(*: turn : u -> {v | v > 0} *)\nlet turn () = Dice.roll 6"),
            ]);
            let (whole, alone) = (project.check(&[]), project.check(&["game.ml"]));
            assert_eq!([whole.exit, alone.exit], [Some(exit); 2], "{whole:#?} {alone:#?}");
        }
    }
}
