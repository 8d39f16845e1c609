//! The source files under a folder.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use walkdir::{DirEntry, WalkDir};

use super::dune::Dune;
use super::git::{Ignores, verdict};
use super::kind::{is_near_miss, may_have_specs, text_of};
use super::{Kind, SETTINGS_FILE, is_foreign, real_path, relative};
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
    /// Files that may hold specs, under names that are not read.
    pub near_misses: Vec<PathBuf>,
    /// What was left out for the sake of git or dune, by absolute paths.
    pub ignored: Vec<PathBuf>,
    /// The vendored sources that were left out, because they have no specs.
    pub vendored: Vec<PathBuf>,
    /// The `catalyst.toml` files further down that set something.
    pub other_settings: Vec<PathBuf>,
}

/// Follows symbolic links, but only after everything else, so that each folder is found once and
/// under its own name if it has one here. `widest` is as for [`Dune::enter`].
pub fn walk(root: &Path, excluded: &Gitignore, dune: &mut Dune, widest: &Path) -> Walk {
    let real_root = fs::canonicalize(root).unwrap_or_else(|_| root.to_owned());
    dune.enter(&real_root, Some(widest));
    let mut walker = Walker {
        root,
        ignores: Ignores::above(&real_root),
        real_root,
        excluded,
        dune,
        widest,
        seen: HashSet::new(),
        links: VecDeque::from([root.to_owned()]),
        found: Walk::default(),
    };
    while let Some(link) = walker.links.pop_front() {
        match fs::canonicalize(&link) {
            // A link to a folder above is a loop, even though it would find new files.
            Ok(real) if link != root && walker.real_root.starts_with(&real) => {}
            // Among other neighbours, the names in a file may mean something else.
            Ok(real) if real.is_file() && real.parent() != real_path(&link).parent() => {
                walker.tree(&link, &real_path(&link));
            }
            Ok(real) => walker.tree(&link, &real),
            Err(_) if Kind::of(&link).is_some() => walker.found.broken_links.push(link),
            Err(_) => {}
        }
    }
    let is_excluded = |file: &Path| {
        file.ancestors().any(|path| verdict(excluded, path, path != file) == Some(true))
    };
    let built = walker.dune.sources_under(&walker.real_root).into_iter();
    let built =
        built.filter(|&(file, is_skipped)| is_skipped || is_missed(file, &walker.real_root));
    let built = built.map(|(file, _)| file).filter(|file| !is_excluded(file));
    walker.found.files.extend(built.map(|file| match file.starts_with(&walker.real_root) {
        true => rebase(file, &walker.real_root, root),
        false => relative(file),
    }));
    walker.found.files.sort();
    walker.found.files.dedup();
    walker.found
}

struct Walker<'a> {
    root: &'a Path,
    real_root: PathBuf,
    excluded: &'a Gitignore,
    ignores: Ignores,
    dune: &'a mut Dune,
    widest: &'a Path,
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
            let is_near_miss = !is_folder && is_near_miss(path);
            if !is_folder && !is_near_miss && Kind::of(path).is_none() {
                continue;
            }
            let (is_top, real) = (entry.depth() == 0, rebase(path, top, real_top));
            let wanted = is_top || !self.is_skipped(&entry, is_folder, is_near_miss);
            if is_near_miss {
                self.found.near_misses.extend(wanted.then(|| path.to_owned()));
            } else if is_link && !is_top {
                self.links.extend(wanted.then(|| path.to_owned()));
            } else if !wanted || !self.seen.insert(real.clone()) {
                if is_folder {
                    entries.skip_current_dir();
                }
            } else if is_folder {
                self.ignores.enter(&rebase(path, self.root, &self.real_root));
                self.dune.enter_below(&real, self.widest);
                let settings = path.join(SETTINGS_FILE);
                if !self.widest.starts_with(&real)
                    && settings.is_file()
                    && text_of(&settings).contains('=')
                {
                    self.found.other_settings.push(settings);
                }
            } else if (entry.file_type().is_file() || path.is_file())
                && let Some(kind) = Kind::of(path).filter(|&kind| !is_foreign(kind, &real))
            {
                match self.is_wanted(kind, &real) {
                    true => self.found.files.push(path.to_owned()),
                    false => self.found.vendored.push(path.to_owned()),
                }
            }
        }
    }

    /// Vendored code is someone else's, but a spec in it is not trusted without a proof.
    fn is_wanted(&self, kind: Kind, file: &Path) -> bool {
        let is_vendored = file.parent().is_some_and(|folder| self.dune.is_vendored(folder))
            && !self.dune.is_vendored(&self.real_root);
        !is_vendored || kind == Kind::Specs || may_have_specs(file)
    }

    fn is_skipped(&mut self, entry: &DirEntry, is_folder: bool, is_near_miss: bool) -> bool {
        let name = entry.file_name().to_string_lossy();
        let path = rebase(entry.path(), self.root, &self.real_root);
        let by_name = match is_folder {
            true => SKIPPED_FOLDERS.contains(&&*name),
            false => !is_near_miss && has_skipped_stem(&name),
        };
        if by_name || name.starts_with('.') {
            return true;
        }
        verdict(self.excluded, &path, is_folder).unwrap_or_else(|| {
            let is_ignored =
                is_folder && self.dune.skips(&path) || self.ignores.ignores(&path, is_folder);
            self.found.ignored.extend(is_ignored.then_some(path));
            is_ignored
        })
    }
}

fn has_skipped_stem(name: &str) -> bool {
    let stem = name.rsplit_once('.').map_or("", |(stem, _)| stem);
    SKIPPED_STEMS.iter().any(|ending| stem.ends_with(ending))
}

/// Whether a file that dune builds is to be checked, though the walk passes over its name. A package
/// manager's folder counts as vendored.
fn is_missed(file: &Path, root: &Path) -> bool {
    let names = || file.strip_prefix(root).into_iter().flatten().map(|it| it.to_string_lossy());
    if names().any(|name| SKIPPED_FOLDERS.contains(&&*name)) {
        return may_have_specs(file)
            || may_have_specs(&file.with_extension("mli"))
            || file.with_extension("spec").is_file();
    }
    names().any(|name| name.starts_with('.'))
        || names().next_back().is_some_and(|it| has_skipped_stem(&it))
}

fn rebase(path: &Path, from: &Path, to: &Path) -> PathBuf {
    to.components().chain(path.strip_prefix(from).unwrap_or(path).components()).collect()
}
