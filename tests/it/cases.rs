//! Checks the programs in `tests/cases`, whose README says how their names give their verdicts.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use walkdir::WalkDir;

use crate::support::{Run, catalyst, repository, run};

#[test]
fn the_built_in_solver_gives_every_verdict() {
    judge_all("builtin");
}

#[test]
fn z3_gives_every_verdict() {
    judge_all("z3");
}

#[test]
fn cvc5_gives_every_verdict() {
    judge_all("cvc5");
}

pub struct Case {
    pub path: PathBuf,
    pub text: String,
}

pub fn cases() -> Vec<Case> {
    let entries = WalkDir::new(repository("tests/cases")).sort_by_file_name().into_iter();
    let files = entries.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
    let read = files.map(|path| Case { text: fs::read_to_string(&path).unwrap(), path });
    let is_case = |case: &Case| match case.path.extension().and_then(|ending| ending.to_str()) {
        Some("ml" | "sml") => true,
        Some("spec") => !case.directive("source").is_empty(),
        _ => false,
    };
    read.filter(is_case).collect()
}

/// A file of the installed OCaml's standard library.
pub fn standard_library(file: &str) -> PathBuf {
    PathBuf::from(run(Command::new("ocamlc").arg("-where")).stdout.trim()).join(file)
}

impl Case {
    /// Runs `catalyst check --format json`. A debug build on a busy machine needs the long timeout.
    pub fn check(&self, flags: &[&str]) -> Run {
        let mut command = catalyst(&["check", "--format", "json", "--timeout", "120"]);
        command.args(flags).args(self.directive("flags"));
        if let [source] = self.directive("source")[..] {
            command.arg(standard_library(source)).arg("--spec");
        }
        run(command.arg(&self.path))
    }

    fn directive(&self, name: &str) -> Vec<&str> {
        between(&self.text, &format!("(* {name}: "), " *)")
            .flat_map(str::split_whitespace)
            .collect()
    }

    fn faults(&self, solver: &str) -> Vec<String> {
        let run = self.check(&["--solver", solver]);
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

        let names = self.names();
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
            faults.push(format!("exit {:?}", run.exit));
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
        items.filter_map(spec_name).chain(self.directive("expect")).map(Into::into).collect()
    }
}

fn judge_all(solver: &str) {
    let cases = cases();
    assert!(cases.len() >= 30);
    let faults = cases.iter().flat_map(|case| {
        case.faults(solver).into_iter().map(|fault| format!("{}: {fault}", case.path.display()))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn allowed(name: &str) -> &'static [&'static str] {
    match name.rsplit('_').next() {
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
