//! The source files under a folder.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use walkdir::{DirEntry, WalkDir};

use super::{Kind, is_foreign};
use crate::exit::reason;

const SKIPPED_FOLDERS: [&str; 4] = ["_build", "_opam", "_esy", "node_modules"];

/// The input and the output of a preprocessor, neither of which is OCaml text.
const SKIPPED_STEMS: [&str; 2] = [".cppo", ".pp"];

#[derive(Default)]
pub struct Walk {
    /// Each starts with the walked folder as it was written.
    pub files: Vec<PathBuf>,
    /// Folders that cannot be listed, with the reason.
    pub unreadable: Vec<(PathBuf, String)>,
    /// Links that are named as source files but lead to none.
    pub broken_links: Vec<PathBuf>,
}

/// Follows symbolic links, but only after everything else, so that each file is found once and
/// under its own name if it has one here.
pub fn walk(root: &Path, excluded: &Gitignore) -> Walk {
    let real_root = fs::canonicalize(root).unwrap_or_else(|_| root.to_owned());
    let mut walker = Walker {
        root,
        ignores: ignores_above(&real_root),
        real_root,
        excluded,
        seen: HashSet::new(),
        links: VecDeque::from([root.to_owned()]),
        found: Walk::default(),
    };
    while let Some(link) = walker.links.pop_front() {
        match fs::canonicalize(&link) {
            // A link to a folder above is a loop, even though it would find new files.
            Ok(real) if link != root && walker.real_root.starts_with(&real) => {}
            Ok(real) => walker.tree(&link, &real),
            Err(_) if Kind::of(&link).is_some() => walker.found.broken_links.push(link),
            Err(_) => {}
        }
    }
    walker.found.files.sort();
    walker.found
}

struct Walker<'a> {
    root: &'a Path,
    real_root: PathBuf,
    excluded: &'a Gitignore,
    /// Outer ones come first.
    ignores: Vec<Gitignore>,
    seen: HashSet<PathBuf>,
    links: VecDeque<PathBuf>,
    found: Walk,
}

impl Walker<'_> {
    fn tree(&mut self, top: &Path, real_top: &Path) {
        let mut entries = WalkDir::new(top).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let why = error.io_error().map_or_else(|| error.to_string(), reason);
                    self.found.unreadable.push((error.path().unwrap_or(top).to_owned(), why));
                    continue;
                }
            };
            let path = entry.path();
            let is_link = entry.path_is_symlink();
            let is_folder = entry.file_type().is_dir() || is_link && path.is_dir();
            if !is_folder && Kind::of(path).is_none() {
                continue;
            }
            let is_top = entry.depth() == 0;
            let wanted = is_top || !self.is_skipped(&entry, is_folder);
            if is_link && !is_top {
                self.links.extend(wanted.then(|| path.to_owned()));
            } else if !wanted || !self.seen.insert(rebase(path, top, real_top)) {
                if is_folder {
                    entries.skip_current_dir();
                }
            } else if is_folder {
                let folder = rebase(path, self.root, &self.real_root);
                self.ignores.extend(ignore_file(&folder, ".gitignore"));
            } else if (entry.file_type().is_file() || path.is_file())
                && Kind::of(path).is_some_and(|kind| !is_foreign(kind, path))
            {
                self.found.files.push(path.to_owned());
            }
        }
    }

    fn is_skipped(&self, entry: &DirEntry, is_folder: bool) -> bool {
        let name = entry.file_name().to_string_lossy();
        let stem = name.rsplit_once('.').map_or("", |(stem, _)| stem);
        let by_name = match is_folder {
            true => SKIPPED_FOLDERS.contains(&&*name),
            false => SKIPPED_STEMS.iter().any(|ending| stem.ends_with(ending)),
        };
        let path = rebase(entry.path(), self.root, &self.real_root);
        let verdict = |rules: &Gitignore| {
            let found = rules.matched(path.strip_prefix(rules.path()).ok()?, is_folder);
            (!found.is_none()).then(|| found.is_ignore())
        };
        let rules = [self.excluded].into_iter().chain(self.ignores.iter().rev());
        by_name || name.starts_with('.') || rules.filter_map(verdict).next().unwrap_or(false)
    }
}

/// The rules of the repository around `folder`, from its top down to the parent of `folder`.
fn ignores_above(folder: &Path) -> Vec<Gitignore> {
    let Some(top) = folder.ancestors().find(|above| above.join(".git").exists()) else {
        return vec![];
    };
    let above = folder.ancestors().skip(1).take_while(|above| above.starts_with(top));
    let mut ignores: Vec<_> = above.filter_map(|above| ignore_file(above, ".gitignore")).collect();
    ignores.extend(ignore_file(top, ".git/info/exclude"));
    ignores.reverse();
    // dune runs rules inside `_build`. What is ignored as a whole was asked for by name.
    ignores.retain(|rules| !rules.matched_path_or_any_parents(folder, true).is_ignore());
    ignores
}

/// Like git, this passes over a line that is no pattern.
fn ignore_file(folder: &Path, name: &str) -> Option<Gitignore> {
    let file = Some(folder.join(name)).filter(|file| file.is_file())?;
    let mut rules = GitignoreBuilder::new(folder);
    rules.add(file);
    rules.build().ok().filter(|rules| !rules.is_empty())
}

fn rebase(path: &Path, from: &Path, to: &Path) -> PathBuf {
    to.components().chain(path.strip_prefix(from).unwrap_or(path).components()).collect()
}
