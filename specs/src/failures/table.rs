//! The tables in `library/failures`, whose format the README there explains.

use std::sync::LazyLock;

use catalyst_frontend::core::Language;
use rustc_hash::FxHashMap;

static OCAML: LazyLock<Table> =
    LazyLock::new(|| Table::new(include_str!("../../library/failures/ocaml.txt")));
static SML: LazyLock<Table> =
    LazyLock::new(|| Table::new(include_str!("../../library/failures/sml.txt")));
static PRIMITIVES: LazyLock<Table> =
    LazyLock::new(|| Table::new(include_str!("../../library/failures/primitives.txt")));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// It is total, or raises only what `--safety` allows.
    Safe,
    /// Its built-in definition has its condition.
    Checked,
    /// It has the condition of this name in `conditions.spec`.
    Condition(&'static str),
    Unchecked,
    /// Its module is a standard one, but no supported version has this value.
    Unlisted,
}

impl Class {
    /// The class of `Float.Array.get`, or `None` if the module is not a standard one.
    pub fn of_value(language: Language, path: &str) -> Option<Class> {
        // An operator may have a dot of its own, as `Stdlib.+.` does.
        let is_name = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '.';
        let start = path.find(|letter| !is_name(letter)).map_or(path, |end| &path[..end]);
        let (module, name) = path.split_at(start.rfind('.')?);
        match language {
            Language::OCaml if module.starts_with("Camlinternal") => Some(Class::Unlisted),
            Language::OCaml => OCAML.class(module, &name[1..]),
            // The Basis capitalises its constructors and exceptions, and no function.
            Language::Sml if name[1..].starts_with(char::is_uppercase) => Some(Class::Safe),
            Language::Sml => SML.class(module, &name[1..]),
        }
    }

    /// The class of what an `external` names. A C function that is not listed is the user's own.
    pub fn of_primitive(name: &str) -> Class {
        match PRIMITIVES.class("external", name) {
            Some(Class::Unlisted) | None if !name.starts_with('%') => Class::Safe,
            class => class.unwrap_or(Class::Unlisted),
        }
    }
}

struct Table {
    /// The lines of each module, as a class and the names that have it.
    lines: FxHashMap<&'static str, Vec<(&'static str, &'static str)>>,
    aliases: FxHashMap<&'static str, &'static str>,
}

impl Table {
    fn new(text: &'static str) -> Table {
        let mut table = Table { lines: FxHashMap::default(), aliases: FxHashMap::default() };
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            let Some((module, rest)) = line.split_once(' ') else { continue };
            match rest.split_once(' ') {
                Some(("alias", others)) => {
                    table.aliases.extend(others.split(' ').map(|other| (other, module)));
                }
                line => table.lines.entry(module).or_default().extend(line),
            }
        }
        table
    }

    fn class(&self, module: &str, name: &str) -> Option<Class> {
        let lines = self.lines.get(self.aliases.get(module).copied().unwrap_or(module))?;
        let line = lines.iter().find(|(_, names)| names.split(' ').any(|known| known == name));
        Some(match line.map(|(class, _)| *class) {
            Some("total" | "raises") => Class::Safe,
            Some("checked") => Class::Checked,
            Some("unchecked") => Class::Unchecked,
            Some(condition) => Class::Condition(condition),
            None => Class::Unlisted,
        })
    }
}
