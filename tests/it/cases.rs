//! Checks the programs in `tests/cases`, whose README says how their names give their verdicts.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use walkdir::WalkDir;

use crate::support::{Run, catalyst, repository, run};

#[test]
fn the_built_in_solver_gives_every_verdict() {
    judge(&cases(), "builtin", Search::On);
}

#[test]
fn z3_gives_every_verdict() {
    judge(&cases(), "z3", Search::On);
}

#[test]
fn cvc5_gives_every_verdict() {
    judge(&cases(), "cvc5", Search::On);
}

/// An early counterexample would hide a false proof of the same spec.
#[test]
fn no_false_spec_is_proved_with_the_search_off() {
    let mut cases = cases();
    cases.retain(|case| {
        ["false_proofs", "faults"].iter().any(|folder| case.path.iter().any(|it| it == *folder))
    });
    judge(&cases, "builtin", Search::Off);
}

/// Whether catalyst may run the code to look for counterexamples.
#[derive(Clone, Copy, PartialEq)]
enum Search {
    On,
    Off,
}

/// A file, or a folder with a `dune-project` or a `catalyst.toml`.
pub struct Case {
    pub path: PathBuf,
    pub text: String,
}

/// All the cases, or those whose paths hold the text in `CATALYST_CASES`.
pub fn cases() -> Vec<Case> {
    let mut found = cases_in(&repository("tests/cases"));
    assert!(found.len() >= 30);
    if let Ok(part) = std::env::var("CATALYST_CASES") {
        found.retain(|case| case.path.to_string_lossy().contains(&part));
        assert!(!found.is_empty(), "no case has `{part}` in its path");
    }
    found
}

fn cases_in(path: &Path) -> Vec<Case> {
    let within = |depth: usize| {
        let entries = WalkDir::new(path).min_depth(1).max_depth(depth).sort_by_file_name();
        entries.into_iter().map(|entry| entry.unwrap().into_path())
    };
    if ["dune-project", "catalyst.toml"].iter().any(|file| path.join(file).exists()) {
        let sources = within(usize::MAX).filter(|it| ends_in(it, &["ml", "mli", "sml", "sig"]));
        let texts: Vec<String> = sources.map(|source| read(&source)).collect();
        return vec![Case { path: path.into(), text: texts.join("\n") }];
    }
    if path.is_dir() {
        return within(1).flat_map(|entry| cases_in(&entry)).collect();
    }
    let case = Case { path: path.into(), text: read(path) };
    let is_case = ends_in(path, &["ml", "sml"])
        || ends_in(path, &["spec"]) && !case.directive("source").is_empty();
    is_case.then_some(case).into_iter().collect()
}

pub fn ends_in(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own == *extension))
}

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned()
}

/// A file of the installed OCaml's standard library.
pub fn standard_library(file: &str) -> PathBuf {
    PathBuf::from(run(Command::new("ocamlc").arg("-where")).stdout.trim()).join(file)
}

impl Case {
    /// Runs `catalyst check --format json`. A debug build on a busy machine needs the long timeout.
    pub fn check(&self, flags: &[&str]) -> Run {
        run(&mut self.command(flags))
    }

    fn command(&self, flags: &[&str]) -> Command {
        let mut command = catalyst(&["check", "--format", "json", "--timeout", "120"]);
        command.args(flags).args(self.directive("flags"));
        if let [source] = self.directive("source")[..] {
            command.arg(standard_library(source)).arg("--spec");
        }
        command.arg(&self.path);
        command
    }

    fn directive(&self, name: &str) -> Vec<&str> {
        between(&self.text, &format!("(* {name}: "), " *)")
            .flat_map(str::split_whitespace)
            .collect()
    }

    fn faults(&self, solver: &str, search: Search) -> Vec<String> {
        let mut command = self.command(&["--solver", solver]);
        if search == Search::Off {
            command.env("CATALYST_NO_SEARCH", "1");
        }
        let run = run(&mut command);
        let report = run.json();
        for (severity, exit) in [("error", 2), ("warning", 0)] {
            let ["line", line, "names", word] = self.directive(severity)[..] else { continue };
            let is_there = report["diagnostics"].as_array().unwrap().iter().any(|found| {
                found["severity"] == severity
                    && found["line"].as_u64() == line.parse().ok()
                    && found["message"].as_str().unwrap().contains(word)
            });
            let fault = format!("no {severity} on line {line} names {word}, or the exit is wrong");
            return (!is_there || run.exit != Some(exit)).then_some(fault).into_iter().collect();
        }

        let wrong_exit = format!("exit {:?}", run.exit);
        if self.text.contains("(* must fail *)") {
            return (run.exit != Some(1)).then_some(wrong_exit).into_iter().collect();
        }

        let names = self.names();
        let allowed = |name: &str| allowed(name, search);
        let verdicts = run.verdicts();
        let mut faults = vec![];
        for name in &names {
            let is_it = |found: &str| format!(".{found}").ends_with(&format!(".{name}"));
            let found = verdicts.iter().rfind(|(found, _)| is_it(found));
            let status = found.map_or("missing", |(_, status)| status);
            if !allowed(name).contains(&status) {
                faults.push(format!("{name} is {status}"));
            }
        }
        let may_pass = names.iter().all(|name| allowed(name).contains(&"verified"));
        if !(run.exit == Some(1) || may_pass && run.exit == Some(0)) {
            faults.push(wrong_exit);
        }
        faults
    }

    /// Found without catalyst's own parser, so that a spec that it loses is noticed.
    fn names(&self) -> BTreeSet<String> {
        let starts = self.text.match_indices("(*:").map(|(start, _)| start);
        let begins_line = |start: &usize| self.text[..*start].trim_end_matches(' ').ends_with('\n');
        let comments = starts.filter(|start| *start == 0 || begins_line(start));
        let mut texts: Vec<String> = comments
            .filter_map(|start| between(&self.text[start..], "(*:", "*)").next().map(Into::into))
            .collect();
        if let Ok(specs) = fs::read_to_string(self.path.with_extension("spec")) {
            let code = specs.split("(* ").map(|part| part.split_once("*)").map_or(part, |p| p.1));
            texts.push(code.collect());
        }
        let items = texts.iter().flat_map(|text| text.split(';'));
        let names = items.filter_map(spec_name).chain(self.directive("expect"));
        names.filter(|name| !self.directive("parameters").contains(name)).map(Into::into).collect()
    }
}

fn judge(cases: &[Case], solver: &str, search: Search) {
    let faults = cases.iter().flat_map(|case| {
        let faults = case.faults(solver, search).into_iter();
        faults.map(|fault| format!("{}: {fault}", case.path.display()))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn allowed(name: &str, search: Search) -> &'static [&'static str] {
    match name.rsplit('_').next() {
        Some("bug") if search == Search::Off => &["unproved"],
        Some("bug") => &["refuted"],
        Some("trap") => &["refuted", "unproved", "unsupported"],
        Some("weak") => &["verified", "unproved"],
        _ => &["verified"],
    }
}

/// `map`, in `module M { (Ra, Rb) map : ..`.
fn spec_name(item: &str) -> Option<&str> {
    let mut head = item.split_once(':')?.0.trim().trim_start_matches(['}', ' ', '\n']);
    while head.starts_with("module ") {
        head = head.split_once('{')?.1.trim();
    }
    if head.starts_with('(') {
        head = head.split_once(')')?.1.trim();
    }
    let is_name =
        !head.is_empty() && head.chars().all(|c| c.is_alphanumeric() || "_.'".contains(c));
    is_name.then_some(head)
}

fn between<'a>(
    text: &'a str,
    open: &str,
    close: &'a str,
) -> impl Iterator<Item = &'a str> + use<'a> {
    let parts: Vec<_> = text.split(open).skip(1).collect();
    parts.into_iter().filter_map(move |part| Some(part.split_once(close)?.0))
}
