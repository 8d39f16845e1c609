//! The hook in real pre-commit, and the rule in real dune.

use std::fs;

use crate::docs::blocks;
use crate::samples::{CLIENT, COPY, HEAD, HEAD_NEEDS_AN_ITEM, HEAD_TAKES_ANY, LOSSY_COPY};
use crate::support::{Project, repository};

#[test]
fn the_hook_checks_sources_and_callers_when_only_a_spec_changed() {
    let project = Project::new(&[
        ("work/lib/store.ml", HEAD),
        ("work/lib/store.spec", HEAD_TAKES_ANY),
        ("work/bin/main.ml", CLIENT),
        (".gitconfig", "[user]\nname = Test\nemail = test@example.com\n"),
    ]);
    let hooks = fs::read(repository(".pre-commit-hooks.yaml")).unwrap();
    project.write("hooks/.pre-commit-hooks.yaml", hooks);
    let shell = |script: &str| {
        project.shell(&format!("export HOME=\"$PWD\" PRE_COMMIT_HOME=\"$PWD/cache\"; {script}"))
    };
    let head = shell("cd hooks; git init -q; git add .; git commit -qm hooks; git rev-parse HEAD");
    let (url, revision) = (project.path("hooks"), head.stdout.trim());
    let config =
        format!("repos: [{{repo: {url:?}, rev: '{revision}', hooks: [id: catalyst-system]}}]");
    project.write("work/.pre-commit-config.yaml", config);
    assert_eq!(shell("cd work; git init -q; pre-commit install").exit, Some(0));
    let commit = || shell("cd work; git add .; git commit -qm change");

    let first = commit();
    assert!(first.exit == Some(0) && first.stderr.contains("Passed"), "{first:#?}");
    for (spec, place) in [
        ("head : l -> {v | not (v in Rmem(l))};", "lib/store.ml:1"),
        (HEAD_NEEDS_AN_ITEM, "bin/main.ml:2"),
    ] {
        project.write("work/lib/store.spec", spec);
        let refused = commit();
        assert!(refused.exit == Some(1) && refused.stderr.contains(place), "{refused:#?}");
    }
    project.write("work/bin/main.ml", CLIENT.lines().next().unwrap());
    assert_eq!(commit().exit, Some(0));

    // A commit that only deletes can break a proof too.
    project.write("work/bin/one.ml", "let n = 1\n");
    project.write("work/bin/two.ml", "(*: n : u -> {v | v = 2} *)\nlet n () = One.n + 1\n");
    assert_eq!(commit().exit, Some(0));
    fs::remove_file(project.path("work/bin/one.ml")).unwrap();
    let refused = commit();
    assert!(refused.exit == Some(1) && refused.stderr.contains("bin/two.ml:2"), "{refused:#?}");
}

#[test]
fn the_dune_rule_of_the_manual_runs_with_the_tests() {
    let page = fs::read_to_string(repository("docs/projects.md")).unwrap();
    let rule = blocks(&page).into_iter().find(|block| block.info == "dune").unwrap();
    let project = Project::new(&[
        ("dune-project", "(lang dune 2.0)"),
        ("dune", rule.body),
        (".gitignore", "_build\n"),
        (".git/HEAD", ""),
        ("lib/dune", "(library (name shop))"),
        ("lib/store.ml", HEAD),
        ("lib/store.spec", HEAD_TAKES_ANY),
        ("lib/items.ml", COPY),
        ("bin/dune", "(library (name front) (libraries shop))"),
        ("bin/main.ml", &format!("open Shop\n{CLIENT}")),
    ]);
    let test = || project.shell("dune build --root . @all @runtest 2>&1");
    let first = test();
    assert!(first.exit == Some(0) && first.stdout.contains("2 verified"), "{first:#?}");
    for (file, text, place) in [
        ("lib/store.spec", HEAD_NEEDS_AN_ITEM, "bin/main.ml:3"),
        ("lib/items.ml", LOSSY_COPY, "lib/items.ml:2"),
    ] {
        project.write(file, text);
        let failed = test();
        assert!(failed.exit == Some(1) && failed.stdout.contains(place), "{failed:#?}");
    }
}

#[test]
fn the_dune_rule_does_not_depend_on_what_was_built_before() {
    let page = fs::read_to_string(repository("docs/projects.md")).unwrap();
    let rule = blocks(&page).into_iter().find(|block| block.info == "dune").unwrap();
    let project = Project::new(&[
        ("dune-project", "(lang dune 2.0)"),
        ("dune", rule.body),
        ("lib/dune", "(library (name shop)) (rule (copy made.txt made.ml))"),
        ("lib/made.txt", LOSSY_COPY),
        ("lib/items.ml", COPY),
    ]);
    let test = || project.shell("dune build --root . --force @runtest 2>&1");
    let first = test();
    assert!(first.exit == Some(0) && first.stdout.contains("1 file: 1 verified"), "{first:#?}");
    assert_eq!(project.shell("dune build --root . @all").exit, Some(0));
    assert_eq!(test(), first);

    // A rule that names a generated file gets that file.
    project
        .write("dune", "(rule (alias runtest) (action (run catalyst check %{dep:lib/made.ml})))");
    assert!(test().stdout.contains("1 refuted"));
}
