//! Folders, each listed once however it is reached.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Index;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::dune::Dune;
use super::{Kind, is_foreign, module_name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FolderId(usize);

pub struct Folder {
    /// As it was first reached, without a leading `./`.
    pub shown: PathBuf,
    /// Absolute, and with no links.
    pub real: PathBuf,
    /// The files of each module name.
    files: BTreeMap<String, Vec<(Kind, PathBuf)>>,
    pub dune: Option<Dune>,
    /// The modules that the build may make here, from a lexer, a grammar or a rule.
    pub generated: Vec<String>,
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

    pub fn names_with(&self, kinds: &'static [Kind]) -> impl Iterator<Item = &str> {
        let has = |files: &[(Kind, PathBuf)]| files.iter().any(|file| kinds.contains(&file.0));
        self.files.iter().filter(move |(_, files)| has(files)).map(|(name, _)| name.as_str())
    }

    fn list(shown: PathBuf, real: PathBuf) -> Self {
        let entries = fs::read_dir(&real).into_iter().flatten().flatten();
        let dune = Dune::read(&real);
        let generated = dune.as_ref().map_or(vec![], |dune| dune.mentioned.clone());
        let mut folder = Self { shown, real, files: BTreeMap::new(), dune, generated };
        for entry in entries {
            let name = PathBuf::from(entry.file_name());
            let is_file = || entry.file_type().is_ok_and(|t| t.is_file()) || entry.path().is_file();
            // No module can use an M file, so they are not read here.
            let kind = Kind::of(&name).filter(|&kind| kind != Kind::M);
            if kind.is_some_and(|kind| is_file() && !is_foreign(kind, &entry.path())) {
                folder.add(&name);
            } else if name.extension().is_some_and(|ending| ending == "mll" || ending == "mly") {
                folder.generated.push(module_of(&name));
            }
        }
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

fn module_of(file: &Path) -> String {
    module_name(&file.file_stem().unwrap_or_default().to_string_lossy())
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
