//! Where a module's name leads.
//!
//! Within a project the answer does not depend on which files were given, so checking one of them
//! gives the verdicts that checking all would.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use catalyst_frontend::is_standard_module;
use ignore::gitignore::Gitignore;

use super::dune::{Dune, Entity, Meaning, UnitId};
use super::folders::{FolderId, Folders, relative, shared_length};
use super::kind::has_spec_comment;
use super::walk::{Walk, walk};
use super::{Kind, Language, stand_ins};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    /// The folder has files of that name, and dune does not build them.
    Files(FolderId),
    /// The folder has a `.spec` file for a module with no source.
    Specs(FolderId),
    Built(Entity),
    /// It may be any of these, or another. It hides the standard module of that name.
    InDoubt(Vec<Home>, Option<Tie>),
}

/// The folders of two modules that have an equal claim to a name. To guess could prove a spec
/// against the wrong one.
pub type Tie = [PathBuf; 2];

pub struct Search {
    pub folders: Folders,
    pub dune: Dune,
    /// The folders of `-I`.
    pub included: Vec<FolderId>,
    /// The patterns of `catalyst.toml`.
    excluded: Gitignore,
    /// The folder of `catalyst.toml`.
    root: Option<PathBuf>,
    /// The folders of the given files and of those of the projects around them, by module name.
    index: BTreeMap<String, BTreeSet<FolderId>>,
    walked: BTreeSet<PathBuf>,
}

impl Search {
    pub fn new(included: &[PathBuf], excluded: Gitignore, root: Option<PathBuf>) -> Self {
        let mut folders = Folders::default();
        let included = included.iter().map(|path| folders.open(path)).collect();
        let (dune, index, walked) = Default::default();
        Self { folders, dune, included, excluded, root, index, walked }
    }

    /// Finds the files under a folder, and makes them known by their module names.
    pub fn add_tree(&mut self, top: &Path) -> Walk {
        let id = self.folders.open(top);
        let real = self.folders[id].real.clone();
        let widest = self.root.as_ref().filter(|root| real.starts_with(root)).unwrap_or(&real);
        let found = walk(top, &self.excluded, &mut self.dune, widest);
        self.walked.insert(real);
        for file in &found.files {
            self.add_file(file);
        }
        found
    }

    /// Makes a file known by its module name, and gives its folder and that name.
    pub fn add_file(&mut self, file: &Path) -> (FolderId, String) {
        let (folder, name) = self.folders.open_around(file);
        self.index.entry(name.clone()).or_default().insert(folder);
        (folder, name)
    }

    /// Makes known all the files of the project that `folder` is in, if it is in one.
    pub fn add_project_around(&mut self, folder: FolderId) {
        self.enter(folder);
        let real = &self.folders[folder].real;
        let configured = self.root.as_deref().filter(|root| real.starts_with(root));
        let root = configured.or_else(|| self.dune.project_around(real));
        if let Some(root) = root.filter(|root| !self.walked.contains(*root)) {
            self.add_tree(&Path::new(".").join(relative(root)));
        }
    }

    /// Reads the `dune` files that may say how a folder is built.
    pub fn enter(&mut self, folder: FolderId) {
        self.dune.enter(&self.folders[folder].real, self.root.as_deref());
    }

    /// Each module name in the index, with each folder that has a file for it.
    pub fn all_indexed(&self) -> impl Iterator<Item = (FolderId, &str)> {
        self.index.iter().flat_map(|(name, folders)| folders.iter().map(move |&id| (id, &**name)))
    }

    /// The same for the files that a name may lead to though they are left out of the index.
    pub fn all_left_out(&mut self) -> Vec<(FolderId, String)> {
        let built = self.dune.source_folders().into_iter();
        let mut folders: BTreeSet<_> = built.map(|it| self.folders.open(&relative(it))).collect();
        folders.extend(self.included.iter().chain(self.index.values().flatten()));
        let names = |id: FolderId| {
            let kinds = &[Kind::Ml, Kind::Mli, Kind::Sml, Kind::Specs];
            self.folders[id].names_with(kinds).map(move |name| (id, name))
        };
        let all = folders.into_iter().flat_map(names);
        let left_out = all.filter(|&(id, name)| self.indexed(name).all(|known| known != id));
        left_out.map(|(id, name)| (id, name.to_owned())).collect()
    }

    /// The folders of the index that have a file for a module name.
    pub fn indexed(&self, name: &str) -> impl Iterator<Item = FolderId> + use<'_> {
        self.index.get(name).into_iter().flatten().copied()
    }

    /// Each way in which the files of a folder and module name are compiled.
    pub fn homes(&self, folder: FolderId, name: &str, language: Language) -> Vec<Home> {
        match self.dune.units_of(&self.folders[folder].real, name) {
            units @ [_, ..] if language == Language::OCaml => {
                let built = units.iter().map(|&unit| Home::Built(Entity::Unit(unit)));
                let files =
                    self.has_unbuilt_file(folder, name, units).then_some(Home::Files(folder));
                built.chain(files).collect()
            }
            _ if self.has(folder, name, Kind::code(language)) => vec![Home::Files(folder)],
            _ => vec![Home::Specs(folder)],
        }
    }

    /// Whether dune copies only one of a module's files, and the other has something to check.
    fn has_unbuilt_file(&self, folder: FolderId, name: &str, units: &[UnitId]) -> bool {
        let folder = &self.folders[folder];
        let units = || units.iter().map(|&id| self.dune.unit(id));
        let unbuilt = |kind| {
            let file = folder.real.join(folder.file(name, kind)?);
            let mut built = units().flat_map(|it| it.implementation.iter().chain(&it.interface));
            built.all(|it| *it != file).then_some(file)
        };
        unbuilt(Kind::Ml).is_some() || unbuilt(Kind::Mli).is_some_and(|it| has_spec_comment(&it))
    }

    /// The module that code in the module at `user` means by `name`.
    pub fn find(&mut self, name: &str, user: &Home, language: Language) -> Option<Home> {
        match user {
            &Home::Files(folder) | &Home::Specs(folder) => self.find_near(name, folder, language),
            Home::Built(entity @ Entity::Unit(unit)) => {
                let folder = self.folders.open(&relative(self.dune.folder_of(entity)));
                if let Some(meaning) = self.dune.find(name, *unit) {
                    return Some(self.home(name, meaning));
                }
                // dune's rules have already decided about the files that it builds.
                let is_foreign =
                    |id: &FolderId| !self.dune.builds(&self.folders[*id].real, name, *unit);
                let included: Vec<_> = self.included.iter().copied().filter(is_foreign).collect();
                let found = included.into_iter().find_map(|id| self.in_folder(name, id, language));
                found.or_else(|| self.find_specs(name, folder))
            }
            Home::Built(Entity::Aliases(aliases)) => {
                let meaning = self.dune.find_alias(name, aliases)?;
                Some(self.home(name, meaning))
            }
            Home::InDoubt(candidates, _) => candidates.get(stand_ins::candidate(name)?).cloned(),
        }
    }

    pub fn has(&self, folder: FolderId, name: &str, kinds: &[Kind]) -> bool {
        kinds.iter().any(|&kind| self.folders[folder].file(name, kind).is_some())
    }

    /// Looks beside the user, then under `-I`, then for the nearest among the known files.
    fn find_near(&mut self, name: &str, user: FolderId, language: Language) -> Option<Home> {
        let near: Vec<_> = [user].into_iter().chain(self.included.iter().copied()).collect();
        if let Some(home) = near.into_iter().find_map(|id| self.in_folder(name, id, language)) {
            return Some(home);
        }
        // To ignore dune here would take a library's private `list.ml` for everyone's `List`.
        let is_ocaml = language == Language::OCaml;
        let is_free = |&id: &FolderId| {
            self.has(id, name, Kind::code(language))
                && (!is_ocaml || self.dune.units_of(&self.folders[id].real, name).is_empty())
        };
        let free = self.indexed(name).filter(is_free).map(|id| (&*self.folders[id].real, Err(id)));
        let public = self.dune.public(name).filter(|_| is_ocaml).map(|(at, it)| (at, Ok(it)));
        match nearest(&self.folders[user].real, free.chain(public).collect()) {
            None => self.find_specs(name, user),
            Some(Ok(Ok(meaning))) => Some(self.home(name, meaning)),
            Some(Ok(Err(folder))) => Some(Home::Files(folder)),
            Some(Err((tie, rivals))) => {
                let homes = rivals.into_iter().flat_map(|rival| match rival {
                    Ok(meaning) => meaning.homes(),
                    Err(folder) => vec![Home::Files(folder)],
                });
                Some(Home::InDoubt(homes.collect(), Some(tie)))
            }
        }
    }

    fn in_folder(&mut self, name: &str, folder: FolderId, language: Language) -> Option<Home> {
        if language == Language::OCaml {
            self.enter(folder);
            if let Some(meaning) = self.dune.member_in(&self.folders[folder].real, name) {
                return Some(self.home(name, meaning));
            }
        }
        if self.has(folder, name, Kind::code(language)) {
            return Some(Home::Files(folder));
        }
        let is_generated = language == Language::OCaml && self.folders[folder].generates(name);
        is_generated.then(|| self.generated(name, folder))
    }

    fn home(&mut self, name: &str, mut meaning: Meaning) -> Home {
        if let Some(folder) = meaning.generated_in {
            let folder = self.folders.open(&relative(&folder));
            return self.generated(name, folder);
        }
        if meaning.clash.is_some() {
            let is_rival =
                |at: &Path| meaning.candidates.iter().any(|it| self.dune.folder_of(it) == at);
            let chosen =
                self.included.iter().map(|&id| &self.folders[id].real).find(|at| is_rival(at));
            let chosen =
                chosen.and_then(|at| self.dune.public(name).find(|(folder, _)| folder == at));
            if let Some((_, meaning)) = chosen {
                return self.home(name, meaning);
            }
        }
        // The interface does not show a precondition that only an implementation has.
        let hidden = std::mem::take(&mut meaning.hidden);
        if hidden.iter().any(|&unit| self.has_stray_specs_of_its_own(unit, &meaning.candidates)) {
            meaning.candidates.extend(hidden.into_iter().map(Entity::Unit));
            meaning.is_certain = false;
        }
        match meaning.is_certain {
            true => Home::Built(meaning.candidates.remove(0)),
            false => Home::InDoubt(meaning.homes(), meaning.clash),
        }
    }

    /// A module that the build makes has only what a `.spec` file assumes of it.
    fn generated(&self, name: &str, folder: FolderId) -> Home {
        // To the front end, a module with no source and a standard name is the standard one.
        let specs = self.find_specs(name, folder).filter(|_| !is_standard_module(name));
        specs.unwrap_or(Home::InDoubt(vec![], None))
    }

    /// Looks for a `.spec` file with no source, in the order of [`Search::find_near`].
    fn find_specs(&self, name: &str, user: FolderId) -> Option<Home> {
        let is_alone = |&id: &FolderId| {
            self.has(id, name, &[Kind::Specs])
                && !self.has(id, name, &[Kind::Ml, Kind::Mli, Kind::Sml])
        };
        if let Some(folder) = [user].iter().chain(&self.included).copied().find(is_alone) {
            return Some(Home::Specs(folder));
        }
        let known = self.indexed(name).filter(is_alone).map(|id| (&*self.folders[id].real, id));
        match nearest(&self.folders[user].real, known.collect())? {
            Ok(folder) => Some(Home::Specs(folder)),
            Err(_) if is_standard_module(name) => None,
            Err((tie, rivals)) => {
                Some(Home::InDoubt(rivals.into_iter().map(Home::Specs).collect(), Some(tie)))
            }
        }
    }
}

impl Meaning {
    fn homes(&self) -> Vec<Home> {
        self.candidates.iter().cloned().map(Home::Built).collect()
    }
}

/// What is in the folder that shares most of its path with the user's, or all that tie.
fn nearest<T>(user: &Path, mut found: Vec<(&Path, T)>) -> Option<Result<T, (Tie, Vec<T>)>> {
    let best = found.iter().map(|(folder, _)| shared_length(user, folder)).max()?;
    found.retain(|(folder, _)| shared_length(user, folder) == best);
    found.sort_by_key(|(folder, _)| *folder);
    match &found[..] {
        [(first, _), (second, _), ..] => {
            let tie = [first, second].map(|it| it.to_path_buf());
            Some(Err((tie, found.into_iter().map(|(_, rival)| rival).collect())))
        }
        _ => found.pop().map(|(_, only)| Ok(only)),
    }
}
