//! Reads `ocaml.txt` and `sml.txt`. The head of `ocaml.txt` explains their notation.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use crate::soundness::generate::words;

/// A letter that stands for an ML type. A name always has the same kind, so a program is well typed
/// whichever of its definitions a name turns out to mean.
pub type Kind = char;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    Ocaml,
    Sml,
}

#[derive(Default)]
pub struct Grammar {
    /// Lists of words, by the first word of their row.
    lists: BTreeMap<&'static str, Vec<&'static str>>,
    names: BTreeMap<Kind, Vec<&'static str>>,
    kinds: BTreeMap<&'static str, Kind>,
    forms: BTreeMap<(Role, Kind), Vec<Form>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Expression,
    Definition,
    /// An item of a signature.
    Declaration,
    /// A definition that logs the calls of the one it shadows.
    Watcher,
}

pub struct Form {
    /// Tells it from the other forms.
    pub row: usize,
    pub weight: usize,
    pub tokens: Vec<&'static str>,
    /// How many expressions it holds.
    pub holes: usize,
    /// The kinds of the names that it takes from the scope.
    pub needs: Vec<Kind>,
    pub is_partial: bool,
    pub overflows: bool,
    pub is_item_only: bool,
}

impl Language {
    pub fn grammar(self) -> &'static Grammar {
        static OCAML: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(include_str!("ocaml.txt")));
        static SML: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(include_str!("sml.txt")));
        self.pick(&OCAML, &SML)
    }

    pub fn pick<T>(self, ocaml: T, sml: T) -> T {
        if self == Language::Ocaml { ocaml } else { sml }
    }
}

impl Grammar {
    fn new(table: &'static str) -> Grammar {
        let mut grammar = Grammar::default();
        let rows = table.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        for (number, row) in rows.enumerate() {
            let (head, rest) = row.split_once(' ').expect(row);
            let (second, text) = rest.split_once(' ').expect(row);
            let (role, kind, weight) = match head {
                "list" => {
                    grammar.lists.insert(second, text.split(", ").collect());
                    continue;
                }
                "names" => {
                    grammar.kinds.extend(text.split(", ").map(|name| (name, letter(second))));
                    grammar.names.insert(letter(second), text.split(", ").collect());
                    continue;
                }
                "declare" => (Role::Declaration, second, "1"),
                "watch" => (Role::Watcher, second, "1"),
                _ => match head.strip_prefix('=') {
                    Some(kind) => (Role::Definition, kind, second),
                    None => (Role::Expression, head, second),
                },
            };
            let form = Form::new(number, text, weight.parse().expect(row), &kind[1..]);
            grammar.forms.entry((role, letter(kind))).or_default().push(form);
        }
        grammar
    }

    pub fn list(&self, title: &str) -> &[&'static str] {
        &self.lists[title]
    }

    pub fn names(&self, kind: Kind) -> &[&'static str] {
        &self.names[&kind]
    }

    pub fn kind_of(&self, name: &str) -> Option<Kind> {
        self.kinds.get(name).copied()
    }

    pub fn forms(&self, role: Role, kind: Kind) -> &[Form] {
        self.forms.get(&(role, kind)).map_or(&[], Vec::as_slice)
    }
}

impl Form {
    fn new(row: usize, text: &'static str, weight: usize, marks: &str) -> Form {
        let tokens: Vec<_> = words(text).collect();
        let uses = tokens.windows(2).filter(|pair| is_use(pair[0], pair[1]));
        Form {
            row,
            weight,
            holes: tokens.iter().filter(|token| **token == "$").count(),
            needs: uses.map(|pair| letter(pair[1])).collect(),
            is_partial: marks.contains('!'),
            overflows: marks.contains('+'),
            is_item_only: marks.contains('.'),
            tokens,
        }
    }
}

/// Whether two tokens are `@k` or `^k`, and not ML's own operators.
pub fn is_use(token: &str, next: &str) -> bool {
    matches!(token, "@" | "^") && letter(next).is_ascii_lowercase()
}

pub fn letter(word: &str) -> Kind {
    word.as_bytes()[0] as char
}
