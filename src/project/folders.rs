//! Folders, each listed once however it is reached.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Index;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::kind::{is_near_miss, module_of};
use super::{Kind, is_foreign, module_name};

/// The files from which another tool makes a module.
const GENERATOR_ENDINGS: [&str; 6] = ["mll", "mly", "re", "eliom", "cppo.ml", "ml.in"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FolderId(usize);

pub struct Folder {
    /// As it was first reached, without a leading `./`.
    pub shown: PathBuf,
    /// Absolute, and with no links.
    pub real: PathBuf,
    /// The files of each module name.
    files: BTreeMap<String, Vec<(Kind, PathBuf)>>,
    /// The modules that are made from a file here, such as a lexer or a grammar.
    generated: Vec<String>,
    near_misses: Vec<PathBuf>,
    broken_links: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Folders {
    folders: Vec<Folder>,
    by_path: FxHashMap<PathBuf, FolderId>,
}

impl Folders {
    /// A folder that cannot be listed is empty.
    pub fn open(&mut self, path: &Path) -> FolderId {
        if let Some(&id) = self.by_path.get(path) {
            return id;
        }
        let real = fs::canonicalize(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
        let id = *self.by_path.entry(real).or_insert_with_key(|real| {
            self.folders.push(Folder::list(plain(path), real.clone()));
            FolderId(self.folders.len() - 1)
        });
        self.by_path.insert(path.to_owned(), id);
        id
    }

    /// A file's folder and module name. It is listed even if only an editor has it so far.
    pub fn open_around(&mut self, file: &Path) -> (FolderId, String) {
        let id = self.open(file.parent().unwrap_or(Path::new("")));
        (id, self.folders[id.0].add(Path::new(file.file_name().unwrap_or_default())))
    }
}

impl Index<FolderId> for Folders {
    type Output = Folder;

    fn index(&self, id: FolderId) -> &Folder {
        &self.folders[id.0]
    }
}

impl Folder {
    /// The name of the module's file of this kind.
    pub fn file(&self, module: &str, kind: Kind) -> Option<&Path> {
        let files = self.files.get(module)?.iter().filter(|file| file.0 == kind);
        // Like OCaml, this takes `foo.ml` before `Foo.ml`.
        files.map(|file| file.1.as_path()).max()
    }

    /// The same file, as messages show it.
    pub fn path(&self, module: &str, kind: Kind) -> Option<PathBuf> {
        Some(self.shown.join(self.file(module, kind)?))
    }

    pub fn generates(&self, module: &str) -> bool {
        self.generated.iter().any(|name| name == module)
    }

    /// The files that may have been meant to hold the module's specs, but are not read.
    pub fn near_misses(&self, module: &str) -> impl Iterator<Item = &PathBuf> {
        self.near_misses.iter().filter(move |file| {
            let name = file.to_string_lossy();
            name.split('.').next().is_some_and(|stem| stem.eq_ignore_ascii_case(module))
        })
    }

    /// The links that are named as files of the module, but lead to none.
    pub fn broken_links(&self, module: &str) -> impl Iterator<Item = &PathBuf> {
        self.broken_links.iter().filter(move |file| module_of(file) == module)
    }

    pub fn names_with(&self, kinds: &'static [Kind]) -> impl Iterator<Item = &str> {
        let has = |files: &[(Kind, PathBuf)]| files.iter().any(|file| kinds.contains(&file.0));
        self.files.iter().filter(move |(_, files)| has(files)).map(|(name, _)| name.as_str())
    }

    fn list(shown: PathBuf, real: PathBuf) -> Self {
        let entries = fs::read_dir(&real).into_iter().flatten().flatten();
        let (files, generated, near_misses, broken_links) = Default::default();
        let mut folder = Self { shown, real, files, generated, near_misses, broken_links };
        for entry in entries {
            let name = PathBuf::from(entry.file_name());
            let is_file = || entry.file_type().is_ok_and(|t| t.is_file()) || entry.path().is_file();
            if is_near_miss(&name) && is_file() {
                folder.near_misses.push(name.clone());
            }
            // No module can use an M file, so they are not read here.
            let kind = Kind::of(&name).filter(|&kind| kind != Kind::M);
            let is_broken_link = kind.is_some() && !is_file() && !entry.path().exists();
            if kind.is_some_and(|kind| is_file() && !is_foreign(kind, &entry.path())) {
                folder.add(&name);
            } else if is_broken_link {
                folder.broken_links.push(name.clone());
            }
            let text = name.to_string_lossy();
            let Some((stem, ending)) = text.split_once('.') else { continue };
            if GENERATOR_ENDINGS.contains(&ending) || is_broken_link && ending == "ml" {
                folder.generated.push(module_name(stem));
            }
        }
        folder.near_misses.sort();
        folder.broken_links.sort();
        folder
    }

    fn add(&mut self, file: &Path) -> String {
        let name = module_of(file);
        let files = self.files.entry(name.clone()).or_default();
        if files.iter().all(|known| known.1 != file) {
            files.extend(Kind::of(file).map(|kind| (kind, file.to_owned())));
        }
        name
    }
}

/// The same path without its `.` parts.
pub fn plain(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}

/// The way from the current folder to an absolute path, if they share more than the root. Reports
/// and the cache then do not depend on where a project is checked out.
pub fn relative(path: &Path) -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let shared = shared_length(&here, path);
    if shared <= 1 {
        return path.to_owned();
    }
    let up = here.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

/// How many leading parts two paths have in common.
pub fn shared_length(a: &Path, b: &Path) -> usize {
    a.components().zip(b.components()).take_while(|(a, b)| a == b).count()
}
