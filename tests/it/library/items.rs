//! The text of `.spec` files, and the table of the specs that are not proved.

use std::fs;

use crate::support::repository;

pub struct Item {
    pub text: String,
    /// Absent unless it is a spec to prove.
    pub name: Option<String>,
}

/// The items of a file, if there is one. Those in `module Make { .. }` are taken out of it.
pub fn items(path: &str) -> Vec<Item> {
    let text = fs::read_to_string(repository(path)).unwrap_or_default();
    let item = |text: &str| {
        let text = text.rsplit("*)").next().unwrap().trim();
        let text = text.trim_start_matches("module Make {").trim();
        let name = text.split_once(" : ").map(|(head, _)| head.trim_start_matches("(K) "));
        Item { text: text.into(), name: name.filter(|name| !name.contains(' ')).map(String::from) }
    };
    text.split(";\n").map(item).filter(|item| !matches!(&*item.text, "" | "}")).collect()
}

/// Whether `docs/library.md` says that the spec is not proved. It must if the source lacks the name.
pub fn is_excused(module: &str, name: &str, is_defined: bool) -> bool {
    assert!(is_defined || is_listed(module, name), "{module}.{name} is not listed as assumed");
    !is_defined || is_in_row(module, name, "Assumed")
}

pub fn is_listed(module: &str, name: &str) -> bool {
    ["Assumed", "Not in 4.13"].iter().any(|kind| is_in_row(module, name, kind))
}

fn is_in_row(module: &str, name: &str, kind: &str) -> bool {
    let page = fs::read_to_string(repository("docs/library.md")).unwrap();
    let row = page.lines().find(|row| row.starts_with(&format!("| `{module}` | {kind} |")));
    row.is_some_and(|row| row.contains(&format!("`{}`", name.trim_matches(['(', ')']))))
}

/// The pieces of `text` between the separators that are outside all brackets.
pub fn split<'t>(text: &'t str, separator: &str) -> Vec<&'t str> {
    let (mut pieces, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, character) in text.char_indices() {
        match character {
            '(' | '{' => depth += 1,
            ')' | '}' => depth -= 1,
            _ if depth == 0 && text[at..].starts_with(separator) => {
                pieces.push(text[start..at].trim());
                start = at + separator.len();
            }
            _ => {}
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

/// The names in `x` or `(a, b)`.
pub fn names(binder: &str) -> Vec<&str> {
    split(binder.trim().trim_matches(['(', ')']), ",")
}
