//! The cache saves work and changes no report.

use std::fs;
use std::path::PathBuf;
use std::process::Command;
use std::time::SystemTime;

use walkdir::WalkDir;

use crate::samples::{CLIENT, COPY, HEAD, HEAD_NEEDS_AN_ITEM, HEAD_TAKES_ANY, LOSSY_COPY};
use crate::support::{Project, Run, run};

const FILES: [(&str, &str); 5] = [
    ("main.ml", CLIENT),
    ("store.ml", "include Base\n"),
    ("base.ml", HEAD),
    ("base.spec", HEAD_NEEDS_AN_ITEM),
    ("other.ml", COPY),
];

struct Cache(Project);

impl Cache {
    fn new() -> Self {
        Self(Project::new(&[]))
    }

    fn command(&self, project: &Project, flags: &[&str]) -> Command {
        let mut command = project.command(&[&["check", "--format", "json"], flags].concat());
        command.env_remove("CATALYST_NO_CACHE").env_remove("CATALYST_CACHE_DIR");
        command.env("XDG_CACHE_HOME", self.0.path(""));
        command
    }

    /// Also asserts that the report is the one with no cache.
    fn check(&self, project: &Project, flags: &[&str]) -> Run {
        let cached = run(&mut self.command(project, flags));
        assert_eq!(cached, project.check(flags));
        cached
    }

    /// Every miss that is checked writes an entry, so a run that leaves these alone had none.
    fn entries(&self) -> Vec<(PathBuf, SystemTime)> {
        let all = WalkDir::new(self.0.path("")).sort_by_file_name().into_iter().flatten();
        let files = all.filter(|entry| entry.file_type().is_file());
        files
            .map(|file| (file.path().into(), file.metadata().unwrap().modified().unwrap()))
            .collect()
    }
}

#[test]
fn a_second_run_checks_nothing_even_in_another_checkout() {
    let (cache, project) = (Cache::new(), Project::new(&FILES));
    assert_eq!(cache.check(&project, &[]).exit, Some(1));
    let entries = cache.entries();
    assert!(entries.len() > 4);
    cache.check(&project, &[]);
    cache.check(&project, &["main.ml", "--jobs", "1"]);
    cache.check(&Project::new(&FILES), &[]);
    assert_eq!(cache.entries(), entries);

    project.write("other.ml", LOSSY_COPY);
    cache.check(&project, &[]);
    let written = cache.entries().into_iter().filter(|entry| !entries.contains(entry)).count();
    assert!((1..=2).contains(&written), "{written}");
}

#[test]
fn every_change_that_reaches_a_file_is_noticed() {
    let (cache, project) = (Cache::new(), Project::new(&FILES));
    let exit = || cache.check(&project, &["main.ml"]).exit.unwrap();
    assert_eq!(exit(), 1);
    project.write("base.spec", HEAD_TAKES_ANY);
    assert_eq!(exit(), 0);
    project.write("base.spec", HEAD_NEEDS_AN_ITEM);
    assert_eq!(exit(), 1);
    for file in ["base.spec", "base.ml", "store.ml"] {
        fs::rename(project.path(file), project.path("away")).unwrap();
        assert_eq!(exit(), 0, "without {file}");
        fs::rename(project.path("away"), project.path(file)).unwrap();
        assert_eq!(exit(), 1, "with {file}");
    }
    project.write("store.ml", HEAD);
    assert_eq!(exit(), 0);
    project.write("store.mli", format!("(*: {HEAD_NEEDS_AN_ITEM} *)\nval head : 'a list -> 'a"));
    assert_eq!(exit(), 1);
}

#[test]
fn flags_and_the_files_that_they_name_are_noticed() {
    let (cache, project) = (Cache::new(), Project::new(&[("a.ml", "let half n d = n / d")]));
    let exit = |flags: &[&str]| cache.check(&project, flags).exit.unwrap();
    assert_eq!((exit(&[]), exit(&["--safety"]), exit(&[])), (0, 1, 0));
    project.write("extra.txt", "half : n -> {d | d = 1} -> {v | v = n};");
    assert_eq!(exit(&["--spec", "extra.txt"]), 0);
    project.write("extra.txt", "half : n -> {d | d = 2} -> {v | v = n};");
    assert_eq!(exit(&["--spec", "extra.txt"]), 1);
}

#[test]
fn a_closed_program_depends_on_its_callers() {
    let files = [("a.ml", "let half n d = n / d"), ("b.ml", "let x = A.half 4 2")];
    let (cache, project) = (Cache::new(), Project::new(&files));
    assert_eq!(cache.check(&project, &["--safety", "--closed"]).exit, Some(0));
    project.write("b.ml", "let x = A.half 4 0");
    assert_eq!(cache.check(&project, &["--safety", "--closed"]).exit, Some(1));
}

#[test]
fn damaged_entries_change_nothing() {
    let (cache, project) = (Cache::new(), Project::new(&FILES));
    let damages: [fn(Vec<u8>) -> Vec<u8>; 3] = [
        |_| vec![],
        |bytes| bytes[..bytes.len() / 2].to_vec(),
        |bytes| {
            let body = String::from_utf8_lossy(&bytes[32..]).replace("refuted", "verified");
            [&bytes[..32], body.as_bytes()].concat()
        },
    ];
    cache.check(&project, &[]);
    for damage in damages {
        for (path, _) in cache.entries() {
            fs::write(&path, damage(fs::read(&path).unwrap())).unwrap();
        }
        assert_eq!(cache.check(&project, &[]).exit, Some(1));
    }
}

#[test]
fn a_cache_that_cannot_be_written_changes_nothing() {
    let cache = Cache::new();
    cache.0.write("catalyst", "a file in the folder's place");
    assert_eq!(cache.check(&Project::new(&FILES), &[]).exit, Some(1));
}

#[test]
fn runs_at_the_same_time_agree() {
    let (cache, project) = (Cache::new(), Project::new(&FILES));
    std::thread::scope(|scope| {
        for _ in 0..6 {
            scope.spawn(|| assert_eq!(cache.check(&project, &[]).exit, Some(1)));
        }
    });
}

#[test]
fn the_cache_can_be_turned_off_or_moved() {
    let (cache, moved, project) = (Cache::new(), Cache::new(), Project::new(&FILES));
    run(cache.command(&project, &[]).env("CATALYST_NO_CACHE", "1"));
    run(cache.command(&project, &[]).env("CATALYST_CACHE_DIR", moved.0.path("")));
    assert!(cache.entries().is_empty() && !moved.entries().is_empty());
}

#[test]
fn what_a_functor_application_fails_at_goes_when_it_is_mended() {
    let functor = "module Make (N : sig val size : int end) = struct let share n = n / N.size end";
    let (cache, project) = (Cache::new(), Project::new(&[("parts.ml", functor)]));
    for size in [0, 2, 0] {
        project.write("user.ml", format!("module P = Parts.Make (struct let size = {size} end)"));
        cache.check(&project, &["--safety"]);
        cache.check(&project, &["--safety", "user.ml"]);
    }
}

#[test]
fn an_assumption_about_another_module_leaves_no_trace() {
    let user = "(*: roll : u -> {v | v = 1} *)\nlet roll () = Dice.roll 0\n";
    let assumption = "(*: assume Dice.roll : n -> {v | v = 1} *)\n";
    // With no source it is for its own file, and with one for the whole run.
    for (source, expected) in [
        ("other.ml", "roll unproved, Dice.roll assumed"),
        ("dice.ml", "Dice.roll assumed, roll verified"),
    ] {
        let (cache, project) = (Cache::new(), Project::new(&[("user.ml", user), ("top.ml", "")]));
        project.write(source, "let roll n = if n < 0 then 1 else Random.int 2\n");
        let summary = || cache.check(&project, &["user.ml", "top.ml"]).summary();
        let before = summary();
        assert_ne!(before, "roll verified");
        project.write("top.ml", assumption);
        assert_eq!(summary(), expected);
        project.write("top.ml", "");
        assert_eq!(summary(), before);
        project.write("user.ml", format!("{assumption}{user}"));
        assert_eq!(summary(), "Dice.roll assumed, roll verified");
    }
}

#[test]
fn a_change_to_what_dune_does_is_noticed() {
    let user = "(*: n : u -> {v | v = 1} *)\nlet n () = Base.n + 0\n\
                (*: i : a -> n -> {v | v < length(a)} *)\nlet i (a : int array) n = ignore a.(n); n\n";
    let project = Project::new(&[
        ("dune-project", "(lang dune 2.9)"),
        ("one/dune", "(library (name one) (wrapped false))"),
        ("one/base.ml", "let n = 1"),
        ("two/dune", "(library (name two) (wrapped false))"),
        ("two/base.ml", "let n = 2"),
        ("two/minus.ml", "let ( + ) a b = a - b - 1"),
        ("bin/main.ml", user),
    ]);
    let cache = Cache::new();
    for (fields, expected) in [
        ("(libraries one)", [true, true]),
        ("(libraries two)", [false, true]),
        ("(libraries one) (flags -unsafe)", [true, false]),
        ("(libraries two) (flags -open Minus)", [true, true]),
        ("(libraries one) (flags -pp cat)", [false, false]),
    ] {
        project.write("bin/dune", format!("(executable (name main) {fields})"));
        let verdicts = cache.check(&project, &["bin"]).verdicts();
        let verified: Vec<_> = verdicts.iter().map(|it| it.1 == "verified").collect();
        assert_eq!(verified, expected, "{fields}");
    }
}

#[test]
fn an_assumption_in_a_file_that_is_not_given_is_noticed() {
    let user = "(*: roll : u -> {v | v = 1} *)\nlet roll () = Dice.roll 0\n";
    let dice = "let roll _ = int_of_string \"1\"\n";
    let files = [("catalyst.toml", ""), ("user.ml", user), ("dice.ml", dice)];
    let (cache, project) = (Cache::new(), Project::new(&files));
    let assumption = "(*: assume Dice.roll : n -> {v | v = 1} *)\n";
    for (text, expected) in [("", "unproved"), (assumption, "verified"), ("", "unproved")] {
        project.write("top.ml", text);
        let summary = cache.check(&project, &["user.ml"]).summary();
        assert!(summary.ends_with(&format!("roll {expected}")), "{summary}");
    }
}

#[test]
fn a_constructor_that_appears_in_another_sml_file_is_noticed() {
    let user = "(*: zero : t -> n -> {v | n = 0 => v = 0} *)\nfun zero leaf 0 = 0 | zero _ _ = 1\n";
    let files = [("catalyst.toml", ""), ("user.sml", user), ("lib/types.sml", "")];
    let (cache, project) = (Cache::new(), Project::new(&files));
    assert_eq!(cache.check(&project, &["user.sml"]).summary(), "zero verified");
    project.write("lib/types.sml", "datatype tree = leaf | node");
    assert_ne!(cache.check(&project, &["user.sml"]).summary(), "zero verified");
}

#[test]
fn the_files_that_mark_ocamls_own_sources_are_noticed() {
    let user = "(*: one : u -> {v | v = 1} *)\nlet one () = List.length []";
    let files = [("user.ml", user), ("list.ml", "let length _ = 1"), ("stdlib.ml", "")];
    let (cache, project) = (Cache::new(), Project::new(&files));
    assert_eq!(cache.check(&project, &["user.ml"]).summary(), "one verified");
    project.write("camlinternalOO.ml", "");
    assert_eq!(cache.check(&project, &["user.ml"]).summary(), "one refuted");
}

#[test]
fn two_copies_of_a_file_are_told_apart() {
    let user = "(*: n : u -> {v | v = 1} *)\nlet n () = One.Copy.n - Two.Copy.n";
    let project = Project::new(&[
        ("dune-project", "(lang dune 2.9)"),
        ("shared/copy.ml", "let n = Base.n"),
        ("big/base.ml", "let n = 2"),
        ("small/base.ml", "let n = 1"),
        ("bin/dune", "(executable (name main) (libraries one two))"),
        ("bin/main.ml", user),
    ]);
    let cache = Cache::new();
    for (sources, expected) in [(["big", "small"], "n verified"), (["small", "big"], "n refuted")] {
        for (name, source) in ["one", "two"].into_iter().zip(sources) {
            let library = format!("(library (name {name})) (copy_files ../shared/*.ml)");
            let copy = format!("(rule (copy ../{source}/base.ml base.ml))");
            project.write(&format!("{name}/dune"), library + &copy);
        }
        assert_eq!(cache.check(&project, &["bin"]).summary(), expected);
    }
}

#[test]
fn a_change_of_encoding_alone_is_noticed() {
    let code = "(*: n : u -> {v | v = 2} *)\nlet n () = String.length \"\u{e9}\"\n";
    let (cache, project) = (Cache::new(), Project::new(&[("a.ml", code)]));
    assert_eq!(cache.check(&project, &[]).summary(), "n verified");
    project.write("a.ml", code.chars().map(|c| u8::try_from(c).unwrap()).collect::<Vec<_>>());
    assert_eq!(cache.check(&project, &[]).summary(), "n refuted");
}

#[test]
fn a_run_without_the_search_has_entries_of_its_own() {
    let (cache, project) = (Cache::new(), Project::new(&[("a.ml", LOSSY_COPY)]));
    let without = run(cache.command(&project, &[]).env("CATALYST_NO_SEARCH", "1"));
    assert_eq!(without.summary(), "copy unproved");
    assert_eq!(cache.check(&project, &[]).summary(), "copy refuted");
}
