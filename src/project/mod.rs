//! The modules on disk: which files make up each, and which module a name stands for.

mod dune;
mod folders;
mod kind;
mod provider;
mod search;
mod walk;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use catalyst_frontend::core::Language;
use catalyst_syntax::FileId;
use ignore::gitignore::Gitignore;
use rustc_hash::FxHashMap;

use self::folders::FolderId;
pub use self::folders::{plain, relative, shared_length};
pub use self::kind::Kind;
use self::kind::{is_foreign, module_name, why_not_checked};
use self::search::{Home, Search, UNKNOWN_CONTENTS};
use crate::exit::reason;
use crate::report::{Findings, Message};
use crate::sources::{Sources, unreadable};

/// Texts that an editor holds, by their paths with no links in the folder's part.
pub type Unsaved = FxHashMap<PathBuf, Arc<str>>;

/// Reads each file once, when its module is first needed.
pub struct Project {
    pub sources: Sources,
    search: Search,
    unsaved: Unsaved,
    named: FxHashMap<PathBuf, FileId>,
    modules: Vec<Module>,
    by_home: FxHashMap<(Home, String, bool), ModuleId>,
    by_file: FxHashMap<FileId, ModuleId>,
    answers: FxHashMap<(FolderId, String, bool), Option<ModuleId>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(usize);

pub struct Module {
    pub name: String,
    pub language: Language,
    pub implementation: Option<FileId>,
    pub interface: Option<FileId>,
    /// The `.spec` file. If it is the only file, it holds assumptions about a module with no source.
    pub specs: Option<FileId>,
    /// An M file, which stands alone: the module has no other.
    pub m_file: Option<FileId>,
    /// The modules that the build opens in it.
    pub opens: Vec<String>,
    /// The names of other modules that were looked for on its behalf.
    pub uses: BTreeSet<String>,
    /// An error for each of its files that cannot be read. Nothing of it is then checked.
    pub faults: Vec<Message>,
    home: Home,
    is_used: bool,
}

impl Project {
    /// `root` is the folder of `catalyst.toml`.
    pub fn new(
        included: &[PathBuf],
        excluded: Gitignore,
        root: Option<PathBuf>,
        unsaved: Unsaved,
    ) -> Self {
        let search = Search::new(included, excluded, root);
        let (sources, named, modules, by_home, by_file, answers) = Default::default();
        Self { sources, search, unsaved, named, modules, by_home, by_file, answers }
    }

    /// The modules that files and folders stand for, in order. Faults go to `findings`.
    pub fn add_paths(&mut self, paths: &[PathBuf], findings: &mut Findings) -> Vec<ModuleId> {
        let mut files = vec![];
        for path in paths {
            let is_unsaved = || self.unsaved.contains_key(&real_path(path));
            match path.metadata() {
                Ok(metadata) if metadata.is_dir() => files.extend(self.add_tree(path, findings)),
                Err(error) if !is_unsaved() => {
                    findings.add_error(cannot_read(path, &reason(&error)));
                }
                _ if Kind::of(path).is_none() => {
                    let why = why_not_checked(path);
                    findings.add_error(cannot_read(path, &why));
                }
                _ => files.push(path.clone()),
            }
        }

        let (mut given, mut seen, mut folders) = (vec![], BTreeSet::new(), BTreeSet::new());
        let homes: Vec<_> = files.iter().map(|file| self.search.add_file(file)).collect();
        for (file, (folder, name)) in files.iter().zip(homes) {
            if Kind::of(file) == Some(Kind::M) {
                let module = self.open_m(folder, file);
                given.extend(seen.insert(module).then_some(module));
                continue;
            }
            let chosen = |kind| self.search.folders[folder].file(&name, kind);
            if let Some(other) = Kind::of(file).and_then(chosen).filter(|it| !file.ends_with(it)) {
                let why = format!("`{}` beside it has the same module name", other.display());
                findings.add_error(cannot_read(&plain(file), &why));
                continue;
            }
            let has = |kind| chosen(kind).is_some();
            let languages = match Kind::of(file) {
                Some(Kind::Sml) => &[Language::Sml][..],
                Some(Kind::Specs) if has(Kind::Sml) && has(Kind::Ml) => {
                    &[Language::OCaml, Language::Sml]
                }
                Some(Kind::Specs) if has(Kind::Sml) => &[Language::Sml],
                _ => &[Language::OCaml],
            };
            for &language in languages {
                let module = self.open(Home::Files(folder), &name, language);
                given.extend(seen.insert(module).then_some(module));
            }
            if folders.insert(folder) {
                self.search.add_project_around(folder);
            }
        }
        given
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        &self.modules[id.0]
    }

    /// The module that a file is part of. A file of the built-in library has none.
    pub fn module_of(&self, file: FileId) -> Option<ModuleId> {
        self.by_file.get(&file).copied()
    }

    /// The module that `user` means by `name`.
    pub fn resolve(&mut self, name: &str, user: ModuleId) -> Option<ModuleId> {
        let Module { home, language, .. } = self.modules[user.0];
        let folder = home.folder();
        // No module can use itself, so `List` in `list.ml` is the library's.
        if self.modules[user.0].name == name {
            return None;
        }
        let question = (folder, name.to_owned(), language == Language::Sml);
        if let Some(&answer) = self.answers.get(&question) {
            return answer;
        }
        let home = self.search.find(name, folder, language);
        let answer = home.map(|home| self.open(home, name, language));
        answer.iter().for_each(|id| self.modules[id.0].is_used = true);
        self.answers.insert(question, answer);
        answer
    }

    /// As [`Project::resolve`], and notes that the module of `user` depends on the answer.
    fn look_up(&mut self, name: &str, user: FileId) -> Option<&Module> {
        let user = self.module_of(user)?;
        self.modules[user.0].uses.insert(name.to_owned());
        self.resolve(name, user).map(|found| self.module(found))
    }

    /// The given modules, and all that they are known to use, directly or not.
    pub fn reach(&mut self, given: &[ModuleId]) -> BTreeSet<ModuleId> {
        let mut reached: BTreeSet<_> = given.iter().copied().collect();
        let mut pending = given.to_vec();
        while let Some(user) = pending.pop() {
            for name in self.modules[user.0].uses.clone() {
                pending.extend(self.resolve(&name, user).filter(|&used| reached.insert(used)));
            }
        }
        reached
    }

    /// The names that a module uses which could mean either of two, each with their folders.
    pub fn ties(&mut self, user: ModuleId) -> Vec<(String, [PathBuf; 2])> {
        let names = self.modules[user.0].uses.clone();
        let tie = |name: String| {
            let found = self.resolve(&name, user)?;
            let Home::Tie(first, second) = self.module(found).home else { return None };
            Some((name, [first, second].map(|id| self.search.folders[id].shown.clone())))
        };
        names.into_iter().filter_map(tie).collect()
    }

    /// Whether any module has been found to use this one.
    pub fn is_used(&self, id: ModuleId) -> bool {
        self.modules[id.0].is_used
    }

    /// Reads a file that a flag names. If it is a module's file too, it still has one id.
    pub fn read_named(&mut self, path: &Path) -> Result<FileId, Box<Message>> {
        let file = self.read(path)?;
        self.named.insert(real_path(path), file);
        Ok(file)
    }

    /// Lets files of no module see the modules that `owner` sees.
    pub fn attach(&mut self, files: &[FileId], owner: ModuleId) {
        for &file in files {
            self.by_file.entry(file).or_insert(owner);
        }
    }

    /// The editor's text of a file, or else the one on disk.
    fn read(&mut self, path: &Path) -> Result<FileId, Box<Message>> {
        let name = path.to_string_lossy();
        if !self.unsaved.is_empty() || !self.named.is_empty() {
            let real = real_path(path);
            if let Some(&file) = self.named.get(&real) {
                return Ok(file);
            }
            if let Some(text) = self.unsaved.get(&real) {
                return Ok(self.sources.add_unsaved(path, text.clone()));
            }
        }
        self.sources.read(path).map_err(|text| Box::new(Message::fault("unreadable", &name, &text)))
    }

    fn add_tree(&mut self, top: &Path, findings: &mut Findings) -> Vec<PathBuf> {
        let walk = self.search.add_tree(top);
        for (folder, why) in walk.unreadable {
            findings.add_error(cannot_read(&folder, &why));
        }
        for link in walk.broken_links.iter().map(|link| plain(link).display().to_string()) {
            let text = format!("`{link}` is skipped: it is a link that leads to no file");
            findings.messages.push(Message::caution("unreadable", &link, &text));
        }
        walk.files
    }

    fn open(&mut self, home: Home, name: &str, language: Language) -> ModuleId {
        let key = (home, name.to_owned(), language == Language::Sml);
        if let Some(&id) = self.by_home.get(&key) {
            return id;
        }
        let folder = home.folder();
        let mut faults = vec![];
        let mut read = |kind| {
            let folder = &self.search.folders[folder];
            let path = folder.shown.join(folder.file(name, kind)?);
            self.read(&path).map_err(|fault| faults.push(*fault)).ok()
        };
        let [implementation, interface, specs] = match (home, language) {
            (Home::Wrapper(_), _) => [Some(self.write_wrapper(folder)), None, None],
            (Home::Generated(_) | Home::Tie(..), Language::Sml) => [None; 3],
            (Home::Generated(_) | Home::Tie(..), _) => {
                [Some(self.sources.add(format!("<{name}>"), UNKNOWN_CONTENTS)), None, None]
            }
            (_, Language::OCaml) => [read(Kind::Ml), read(Kind::Mli), read(Kind::Specs)],
            (_, Language::Sml) => [read(Kind::Sml), None, read(Kind::Specs)],
        };
        let dune = self.search.dune(folder).filter(|_| home == Home::Files(folder));
        let opens = dune.map_or(vec![], |dune| dune.opens.clone());
        let (name, uses) = (name.to_owned(), BTreeSet::new());
        let module = Module {
            name,
            language,
            implementation,
            interface,
            specs,
            m_file: None,
            opens,
            uses,
            faults,
            home,
            is_used: false,
        };
        self.add(key, module)
    }

    fn open_m(&mut self, folder: FolderId, path: &Path) -> ModuleId {
        let name = path.file_name().unwrap_or_default();
        // With its ending, the name is no ML module's.
        let key = (Home::Files(folder), name.to_string_lossy().into_owned(), false);
        if let Some(&id) = self.by_home.get(&key) {
            return id;
        }
        let read = self.read(&self.search.folders[folder].shown.join(name));
        let module = Module {
            name: key.1.clone(),
            language: Language::OCaml,
            implementation: None,
            interface: None,
            specs: None,
            m_file: read.as_ref().ok().copied(),
            opens: vec![],
            uses: BTreeSet::new(),
            faults: read.err().map(|fault| *fault).into_iter().collect(),
            home: key.0,
            is_used: false,
        };
        self.add(key, module)
    }

    fn add(&mut self, key: (Home, String, bool), module: Module) -> ModuleId {
        let id = ModuleId(self.modules.len());
        self.by_file.extend(module.files().map(|file| (file, id)));
        self.by_home.insert(key, id);
        self.modules.push(module);
        id
    }

    fn write_wrapper(&mut self, folder: FolderId) -> FileId {
        let name = format!("<library of {}>", self.search.folders[folder].shown.display());
        self.sources.add(name, self.search.wrapper(folder))
    }
}

impl Module {
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        [self.implementation, self.interface, self.specs, self.m_file].into_iter().flatten()
    }

    /// Whether there is anything for the front end to load.
    pub fn has_code(&self) -> bool {
        self.faults.is_empty() && (self.implementation.is_some() || self.interface.is_some())
    }
}

/// An absolute path with no links before its last part. The file need not exist.
pub fn real_path(file: &Path) -> PathBuf {
    let folder = Path::new(".").join(file.parent().unwrap_or(file)).canonicalize();
    folder.map_or_else(|_| file.to_owned(), |real| real.join(file.file_name().unwrap_or_default()))
}

fn cannot_read(path: &Path, why: &str) -> Message {
    Message::fault("unreadable", &path.to_string_lossy(), &unreadable(path, why))
}
