//! Runs the examples of the manual.
//!
//! A block with `title="a.ml"` is a file of the page's project. A `console` block runs its `$`
//! lines there, and must show what they print; `UPDATE_DOCS=1` rewrites it instead. Any other
//! `ocaml` block must verify on its own.

use std::ops::Range;
use std::{env, fs};

use crate::cases::standard_library;
use crate::support::{Project, catalyst, repository, run};

const PAGES: &[&str] = &[
    "README.md",
    "docs/command-line.md",
    "docs/counterexamples.md",
    "docs/dminor.md",
    "docs/inference.md",
    "docs/library.md",
    "docs/messages.md",
    "docs/projects.md",
    "docs/rule-sets.md",
    "docs/rules.md",
    "docs/sml.md",
    "docs/spec-language.md",
    "docs/tutorial.md",
];

pub struct Block<'a> {
    pub info: &'a str,
    pub body: &'a str,
    range: Range<usize>,
}

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let fences: Vec<_> = page.match_indices("\n```").map(|(at, _)| at + 1).collect();
    let blocks = fences.chunks(2).map(|pair| {
        let (info, body) = page[pair[0] + 3..pair[1]].split_once('\n').unwrap();
        Block { info, body, range: pair[1] - body.len()..pair[1] }
    });
    blocks.collect()
}

#[test]
fn the_manual_shows_what_happens() {
    for name in PAGES {
        let page = fs::read_to_string(repository(name)).unwrap();
        let project = Project::new(&[]);
        let mut changes = vec![];
        for Block { info, body, range } in blocks(&page) {
            if let Some((_, title)) = info.split_once("title=") {
                project.write(title.trim_matches('"'), body);
            } else if info == "ocaml" {
                let run = Project::new(&[("example.ml", body)]).run(&["check"]);
                assert_eq!(run.exit, Some(0), "{name}:\n{body}{}", run.stdout);
            } else if info == "console" {
                let commands = body.lines().filter_map(|line| line.strip_prefix("$ "));
                let shown = |line| {
                    format!("$ {line}\n{}", project.shell(&format!("exec 2>&1; {line}")).stdout)
                };
                let transcript: String = commands.map(shown).collect();
                changes.extend((transcript != body).then_some((range, transcript)));
            }
        }
        if env::var_os("UPDATE_DOCS").is_some() {
            let mut page = page.clone();
            changes.drain(..).rev().for_each(|(range, text)| page.replace_range(range, &text));
            fs::write(repository(name), page).unwrap();
        }
        let actual: String = changes.into_iter().map(|change| change.1).collect();
        assert!(
            actual.is_empty(),
            "{name} should show this (UPDATE_DOCS=1 rewrites it):\n{actual}"
        );
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(repository("README.md")).unwrap();
    for entry in fs::read_dir(repository("docs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(!name.ends_with(".md") || readme.contains(&format!("(docs/{name})")), "{name}");
    }
}

#[test]
fn the_examples_verify() {
    let all =
        run(catalyst(&["check", "--format", "json", "--timeout", "120"])
            .arg(repository("examples")));
    assert_eq!((all.exit, all.codes()), (Some(0), vec![]), "{}", all.messages());
    assert!(all.verdicts().len() >= 20);
}

#[test]
fn breaking_the_standard_library_fails_at_that_line() {
    let source = fs::read_to_string(standard_library("list.ml")).unwrap();
    let (right, wrong) = ("rev_append l (a :: l2)", "rev_append l l2");
    let line = source.lines().position(|line| line.contains(right)).unwrap() + 1;
    let project = Project::new(&[("list.ml", &source.replace(right, wrong))]);
    let specs = repository("tests/cases/stdlib/list_relations.spec");
    let run = project.check(&["--timeout", "120", "--spec", specs.to_str().unwrap(), "list.ml"]);
    assert_eq!((run.exit, run.codes()), (Some(1), vec!["postcondition".to_owned()]));
    assert_eq!(run.json()["diagnostics"][0]["line"], line);
}
