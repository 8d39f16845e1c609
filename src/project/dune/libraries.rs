//! Which of a workspace's libraries a name in `libraries` stands for.

use rustc_hash::FxHashMap;

use super::TargetId;
use super::sexp::{Sexp, field, fields, is_conditional, value};
use super::tree::{Dir, Tree};

#[derive(Default)]
pub struct Libraries {
    /// A `name` holds in its project only, and a `public_name`, under `None`, everywhere.
    by_name: FxHashMap<(Option<usize>, String), Vec<Library>>,
    /// From `deprecated_library_name`.
    renamed: FxHashMap<String, String>,
}

#[derive(Clone, Copy)]
struct Library {
    id: TargetId,
    /// Whether `optional` or `enabled_if` may leave it out.
    may_be_absent: bool,
}

/// A `(select FILE from ...)`, with the branches that may be taken.
pub struct Select<'a> {
    pub file: &'a Sexp,
    pub branches: Vec<Branch<'a>>,
}

pub struct Branch<'a> {
    /// The libraries that it adds.
    pub libraries: Vec<&'a str>,
    pub source: &'a Sexp,
}

impl Libraries {
    pub fn new(tree: &Tree) -> Self {
        let stanzas = tree.dirs.iter().flat_map(|d| fields(&d.stanzas, "deprecated_library_name"));
        let names = |items| {
            let name = |field| value(items, field).map(str::to_owned);
            name("old_public_name").zip(name("new_public_name"))
        };
        Self { by_name: FxHashMap::default(), renamed: stanzas.filter_map(names).collect() }
    }

    pub fn add(&mut self, id: TargetId, dir: &Dir, items: &[Sexp]) {
        let may_be_absent = is_conditional(items) || field(items, "optional").is_some();
        for (scope, name) in [(Some(dir.project), "name"), (None, "public_name")] {
            if let Some(name) = value(items, name) {
                let known = self.by_name.entry((scope, name.to_owned())).or_default();
                known.push(Library { id, may_be_absent });
            }
        }
    }

    /// There are none for an installed library, and several if `enabled_if` chooses among them.
    pub fn find(&self, name: &str, user: &Dir) -> Vec<TargetId> {
        self.named(name, user).iter().map(|library| library.id).collect()
    }

    /// What an item of `libraries` selects, if it is a `select`.
    pub fn select<'a>(&self, item: &'a Sexp, user: &Dir) -> Option<Select<'a>> {
        let ("select", [file, _from, written @ ..]) = item.call()? else { return None };
        let is_present = |name: &str| self.named(name, user).iter().any(|it| !it.may_be_absent);
        let mut branches = vec![];
        for branch in written {
            let [conditions @ .., _arrow, source] = branch.list()? else { return None };
            let conditions: Vec<_> = conditions.iter().map(Sexp::literal).collect::<Option<_>>()?;
            if conditions.iter().filter_map(|name| name.strip_prefix('!')).any(is_present) {
                continue;
            }
            let is_taken = conditions.iter().all(|name| is_present(name));
            let libraries = conditions.into_iter().filter(|name| !name.starts_with('!')).collect();
            branches.push(Branch { libraries, source });
            if is_taken {
                break;
            }
        }
        Some(Select { file, branches })
    }

    fn named(&self, name: &str, user: &Dir) -> &[Library] {
        let under = |scope, name: &str| self.by_name.get(&(scope, name.to_owned()));
        let found = under(Some(user.project), name).or_else(|| under(None, name));
        found.or_else(|| under(None, self.renamed.get(name)?)).map_or(&[], Vec::as_slice)
    }
}
