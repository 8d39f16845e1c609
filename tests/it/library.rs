//! Proves the built-in specs of the installed OCaml's own source, with the help of the specs in
//! `tests/library`. Whatever it leaves out, `docs/library.md` must own up to.

use std::fs;
use std::process::Command;

use crate::cases::standard_library;
use crate::support::{Project, repository, run};

/// Functions that OCaml defines as another, which then needs the same spec.
const ALIASES: [(&str, &str); 2] = [("concat : ls", "flatten : ls"), ("filter :", "find_all :")];

/// An item of a `.spec` file.
struct Item {
    text: String,
    /// Absent unless it is a spec to prove.
    name: Option<String>,
}

fn items(path: &str) -> Vec<Item> {
    let text = fs::read_to_string(repository(path)).unwrap_or_default();
    let item = |text: &str| {
        let text = text.rsplit("*)").next().unwrap().trim();
        let name = text.split_once(" : ").map(|(head, _)| head.trim_start_matches("(K) "));
        Item { text: text.into(), name: name.filter(|name| !name.contains(' ')).map(String::from) }
    };
    text.split(";\n").map(item).collect()
}

fn is_listed(module: &str, name: &str, kind: &str) -> bool {
    let page = fs::read_to_string(repository("docs/library.md")).unwrap();
    let row = page.lines().find(|row| row.starts_with(&format!("| `{module}` | {kind} |")));
    row.is_some_and(|row| row.contains(&format!("`{}`", name.trim_matches(['(', ')']))))
}

/// The statuses other than `verified` and `assumed`, with the messages.
fn faults(source: &str, specs: &[String]) -> String {
    let project = Project::new(&[("given.spec", &specs.join(";\n")), ("copy.ml", source)]);
    let run = project.check(&["--timeout", "300", "--spec", "given.spec", "copy.ml"]);
    if run.exit == Some(0) {
        String::new()
    } else {
        format!("{}\n{}", run.summary(), run.messages())
    }
}

/// A spec's two halves hold apart, so they are proved apart: what it says of the result, whatever
/// the callback is given, and what the callback is given. A helper could not state the second.
fn halves(spec: &str) -> [String; 2] {
    let (params, result) = spec.rsplit_once("-> {").unwrap();
    let mut pieces = params.split('|');
    let first = pieces.next().unwrap().to_owned();
    let plain = pieces.fold(first, |text, piece| text + &piece[piece.find('}').unwrap()..]);
    [format!("{plain}-> {{{result}"), format!("{params}-> _")]
}

/// The installed source of a module, and the two lists of items to prove of it.
fn obligations(module: &str) -> (String, [Vec<String>; 2]) {
    let stem = module.to_lowercase();
    let source = fs::read_to_string(standard_library(&format!("{stem}.ml"))).unwrap();
    let help = items(&format!("tests/library/{stem}.spec"));
    let mut results: Vec<String> = help.iter().map(|item| item.text.clone()).collect();
    let mut callbacks: Vec<String> =
        results.iter().filter(|text| text.starts_with("assume ")).cloned().collect();
    let mut definitions = Vec::new();
    for Item { text, name } in items(&format!("specs/library/{stem}.spec")) {
        let Some(name) = name else {
            definitions.extend(text.starts_with("predicate ").then_some(text));
            continue;
        };
        let spaced = name.replace('(', "( ").replace(')', " )");
        let defines = |keyword| source.contains(&format!("\n{keyword} {spaced} "));
        let is_restated = help.iter().any(|item| item.name.as_ref() == Some(&name));
        if is_listed(module, &name, "Assumed")
            || is_listed(module, &name, "Not in 4.13") && !defines("let")
        {
            continue;
        }
        assert!(defines("let") || defines("let rec"), "{module}.{name} is not listed as assumed");
        assert_eq!(is_restated, is_listed(module, &name, "In part"), "{module}.{name}");
        let [result, callback] = halves(&text);
        let alias = ALIASES.iter().find(|alias| result.starts_with(alias.0));
        results.extend(alias.map(|(own, other)| result.replacen(own, other, 1)));
        results.extend((!is_restated).then_some(result));
        callbacks.extend((!is_restated && callback.contains('|')).then_some(callback));
    }
    (source, [[definitions, results].concat(), callbacks])
}

fn prove(module: &str) {
    let (source, halves) = obligations(module);
    for specs in halves {
        let faults = faults(&source, &specs);
        assert!(faults.is_empty(), "{faults}");
    }
}

#[test]
fn the_specs_of_list_hold_of_its_source() {
    prove("List");
}

#[test]
fn the_specs_of_the_other_modules_hold_of_their_source() {
    ["Stdlib", "Array", "String"].into_iter().for_each(prove);
}

#[test]
fn a_changed_source_is_noticed() {
    let (source, [mut specs, _]) = obligations("List");
    specs.retain(|spec| spec.starts_with("map :"));
    let changed = source.replacen("r :: map f l", "map f l @ [r]", 1);
    assert!(changed != source && faults(&changed, &specs).starts_with("map "));
}

#[test]
fn what_is_assumed_of_callbacks_holds_on_values() {
    let run = run(Command::new("ocaml").arg(repository("tests/library/callbacks.ml")));
    assert_eq!((run.exit, &*run.stdout, &*run.stderr), (Some(0), "", ""));
}
