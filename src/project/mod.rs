//! The modules on disk: which files make up each, and which module a name stands for.

mod build_folder;
mod dune;
mod folders;
mod git;
mod given;
mod kind;
mod open;
mod provider;
mod search;
mod spec_files;
mod spec_text;
mod stand_ins;
mod walk;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use catalyst_frontend::core::Language;
use catalyst_syntax::FileId;
use ignore::gitignore::Gitignore;
use rustc_hash::FxHashMap;

pub use self::build_folder::enter_source_tree;
use self::folders::FolderId;
pub use self::folders::{plain, relative, shared_length};
pub use self::kind::Kind;
use self::kind::{is_foreign, module_name, specs_behind_link, text_of};
use self::search::{Home, Search};
use crate::report::Message;
use crate::sources::Sources;
use crate::verify::Build;

pub const SETTINGS_FILE: &str = "catalyst.toml";

/// After a name in [`Module::uses`], it says that the module's `.spec` file was asked for.
const SPECS_SUFFIX: &str = ".spec";

/// Texts that an editor holds, by their paths with no links in the folder's part.
pub type Unsaved = FxHashMap<PathBuf, Arc<str>>;

/// Reads each file once, when its module is first needed.
pub struct Project {
    pub sources: Sources,
    search: Search,
    unsaved: Unsaved,
    named: FxHashMap<PathBuf, FileId>,
    /// What git or dune keeps out of the given folders.
    ignored: BTreeSet<PathBuf>,
    /// Whether every caller must be checked, as for `--closed`.
    needs_callers: bool,
    modules: Vec<Module>,
    by_home: FxHashMap<(Home, String, bool), ModuleId>,
    by_file: FxHashMap<FileId, ModuleId>,
    answers: FxHashMap<(ModuleId, String), Option<ModuleId>>,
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
    /// More `.spec` files for it, from other folders.
    pub other_specs: Vec<FileId>,
    /// An M file, which stands alone: the module has no other.
    pub m_file: Option<FileId>,
    /// The modules that the build opens in it.
    pub opens: Vec<String>,
    pub build: Build,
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
        let (sources, named, ignored, modules, by_home, by_file, answers) = Default::default();
        let needs_callers = false;
        Self {
            sources,
            search,
            unsaved,
            named,
            ignored,
            needs_callers,
            modules,
            by_home,
            by_file,
            answers,
        }
    }

    /// From now on a folder also stands for the vendored files in it that may call the others.
    pub fn take_in_callers(&mut self) {
        self.needs_callers = true;
    }

    pub fn module(&self, id: ModuleId) -> &Module {
        &self.modules[id.0]
    }

    /// The module that a file is part of. A file of the built-in library has none.
    pub fn module_of(&self, file: FileId) -> Option<ModuleId> {
        self.by_file.get(&file).copied()
    }

    /// What the build does to the code in a file.
    pub fn build_of(&self, file: FileId) -> Build {
        self.module_of(file).map(|id| self.module(id).build.clone()).unwrap_or_default()
    }

    /// The same, for each file that the build does anything to.
    pub fn builds(&self) -> FxHashMap<FileId, Build> {
        let changed = self.modules.iter().filter(|module| module.build != Build::default());
        changed.flat_map(|it| it.files().map(|file| (file, it.build.clone()))).collect()
    }

    /// The module that `user` means by `name`.
    pub fn resolve(&mut self, name: &str, user: ModuleId) -> Option<ModuleId> {
        if let Some(name) = name.strip_suffix(SPECS_SUFFIX) {
            let found = self.resolve(name, user)?;
            self.modules[found.0].is_used = true;
            return Some(found);
        }
        let question = (user, name.to_owned());
        if let Some(&answer) = self.answers.get(&question) {
            return answer;
        }
        let Module { home, language, name: own, .. } = &self.modules[user.0];
        let language = *language;
        // No module can use itself, so `List` in `list.ml` is the library's.
        if own == name && matches!(home, Home::Files(_)) {
            return None;
        }
        // The candidates for a module in doubt have its name.
        let found_name = if matches!(home, Home::InDoubt(..)) { own } else { name }.to_owned();
        let found = self.search.find(name, home, language);
        let answer = found.map(|home| self.open(home, &found_name, language));
        if let Some(found) = answer.map(|id| &mut self.modules[id.0]) {
            found.is_used |= found.has_code();
        }
        self.answers.insert(question, answer);
        answer
    }

    /// The project's modules that may assume something of another module's values.
    pub fn assuming(&mut self) -> Vec<ModuleId> {
        let all = self.search.all_indexed().filter(|&(id, name)| self.may_assume(id, name));
        self.open_all(all.map(|(id, name)| (id, name.to_owned())).collect())
    }

    /// The same among those that are not checked, but that the project's modules could use.
    pub fn assuming_though_left_out(&mut self) -> Vec<ModuleId> {
        let mut all = self.search.all_left_out();
        all.retain(|(folder, name)| self.may_assume(*folder, name));
        self.open_all(all)
    }

    /// The modules of the given files, and of the projects around them.
    pub fn all_modules(&mut self) -> Vec<ModuleId> {
        self.open_all(self.search.all_indexed().map(|(id, name)| (id, name.to_owned())).collect())
    }

    fn may_assume(&self, folder: FolderId, name: &str) -> bool {
        let folder = &self.search.folders[folder];
        [Kind::Ml, Kind::Mli, Kind::Sml, Kind::Specs].into_iter().any(|kind| {
            let Some(file) = folder.file(name, kind) else { return false };
            let path = folder.real.join(file);
            let text = self.unsaved.get(&path).map_or_else(|| text_of(&path), |it| it.to_string());
            text.contains("assume") && (kind == Kind::Specs || text.contains("(*:"))
                || specs_behind_link(&path).is_some_and(|it| text_of(&it).contains("assume"))
        })
    }

    /// The modules that have the files of these folders and module names.
    fn open_all(&mut self, mut found: Vec<(FolderId, String)>) -> Vec<ModuleId> {
        found
            .sort_by_cached_key(|(id, name)| (self.search.folders[*id].real.clone(), name.clone()));
        let mut modules = vec![];
        for (folder, name) in found {
            let sources = match self.search.has_stray_specs(folder, &name) {
                true => self.search.sources_for(folder, &name, None),
                false => vec![folder],
            };
            for source in sources {
                for language in [Language::OCaml, Language::Sml] {
                    let homes = self.search.homes(source, &name, language).into_iter();
                    let homes = homes.filter(|home| !matches!(home, Home::Specs(_)));
                    modules.extend(homes.map(|home| self.open(home, &name, language)));
                }
            }
        }
        modules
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
            let Home::InDoubt(_, Some(tie)) = self.module(found).home.clone() else { return None };
            let mut shown = |real: PathBuf| {
                let id = self.search.folders.open(&relative(&real));
                self.search.folders[id].shown.clone()
            };
            Some((name, tie.map(&mut shown))).filter(|(name, _)| !name.ends_with(SPECS_SUFFIX))
        };
        names.into_iter().filter_map(tie).collect()
    }

    /// Whether a name is in doubt, and a candidate may have a precondition that callers are not
    /// held to. They are held to those of OCaml sources.
    pub fn hides_preconditions(&mut self, name: &str, user: ModuleId) -> bool {
        let Some(found) = self.resolve(name, user).map(|id| self.module(id)) else { return false };
        let (Home::InDoubt(candidates, _), language) = (found.home.clone(), found.language) else {
            return false;
        };
        let is_unseen = |home: &Home| language == Language::Sml || matches!(home, Home::Specs(_));
        candidates.into_iter().filter(is_unseen).any(|home| {
            let id = self.open(home, name, language);
            let mut texts = self.module(id).files().map(|file| self.sources.text(file));
            self.has_specs(id) && texts.any(spec_text::may_have_precondition)
        })
    }

    pub fn has_specs(&self, id: ModuleId) -> bool {
        let module = self.module(id);
        module.specs.is_some() || module.files().any(|file| self.sources.text(file).contains("(*:"))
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
}

impl Module {
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        let own = [self.implementation, self.interface, self.specs, self.m_file];
        own.into_iter().flatten().chain(self.other_specs.clone())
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
