//! Where a module's name leads.
//!
//! Within a project the answer does not depend on which files were given, so checking one of them
//! gives the verdicts that checking all would.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use rustc_hash::FxHashMap;

use super::dune::Dune;
use super::folders::{FolderId, Folders, relative, shared_length};
use super::walk::{Walk, walk};
use super::{Kind, Language};

/// To include an unknown module says that a module may have any name in it.
pub const UNKNOWN_CONTENTS: &str = "include Unknown_contents__\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Home {
    /// The folder has files of that name.
    Files(FolderId),
    /// It names the folder's dune library, which holds the folder's modules.
    Wrapper(FolderId),
    /// The build makes it in the folder. It hides the library's module of that name.
    Generated(FolderId),
    /// These two are equally near. To guess could prove a spec against the wrong one.
    Tie(FolderId, FolderId),
}

impl Home {
    pub fn folder(self) -> FolderId {
        let (Home::Files(folder)
        | Home::Wrapper(folder)
        | Home::Generated(folder)
        | Home::Tie(folder, _)) = self;
        folder
    }
}

pub struct Search {
    pub folders: Folders,
    /// The folders of `-I`.
    included: Vec<FolderId>,
    /// The patterns of `catalyst.toml`.
    excluded: Gitignore,
    /// The folder of `catalyst.toml`.
    root: Option<PathBuf>,
    /// The given files and those of the projects around them, by module name.
    index: FxHashMap<String, BTreeSet<Home>>,
    walked: BTreeSet<PathBuf>,
    /// For each folder seen, the folder whose `dune` file builds it.
    owners: FxHashMap<FolderId, Option<FolderId>>,
}

impl Search {
    pub fn new(included: &[PathBuf], excluded: Gitignore, root: Option<PathBuf>) -> Self {
        let mut folders = Folders::default();
        let included = included.iter().map(|path| folders.open(path)).collect();
        let (index, walked, owners) = Default::default();
        Self { folders, included, excluded, root, index, walked, owners }
    }

    /// Finds the files under a folder, and makes them known by their module names.
    pub fn add_tree(&mut self, top: &Path) -> Walk {
        let found = walk(top, &self.excluded);
        let top = self.folders.open(top);
        self.walked.insert(self.folders[top].real.clone());
        for file in &found.files {
            self.add_file(file);
        }
        found
    }

    /// Makes a file known by its module name, and gives its folder and that name.
    pub fn add_file(&mut self, file: &Path) -> (FolderId, String) {
        let (folder, name) = self.folders.open_around(file);
        self.index.entry(name.clone()).or_default().insert(Home::Files(folder));
        if let Some(owner) = self.owner(folder) {
            for wrapper in self.folders[owner].dune.iter().flat_map(|dune| &dune.wrappers) {
                self.index.entry(wrapper.clone()).or_default().insert(Home::Wrapper(owner));
            }
        }
        (folder, name)
    }

    /// Makes known all the files of the project that `folder` is in, if it is in one.
    pub fn add_project_around(&mut self, folder: FolderId) {
        let real = &self.folders[folder].real;
        let configured = self.root.as_deref().filter(|root| real.starts_with(root));
        let is_dune_root = |above: &&Path| above.join("dune-project").is_file();
        let root = configured.or_else(|| real.ancestors().filter(is_dune_root).last());
        if let Some(root) = root.filter(|root| !self.walked.contains(*root)) {
            self.add_tree(&Path::new(".").join(relative(root)));
        }
    }

    /// Looks beside the user, then under `-I`, then for the nearest among the known files.
    pub fn find(&mut self, name: &str, user: FolderId, language: Language) -> Option<Home> {
        let has = |folder: FolderId, kinds: &[Kind]| {
            kinds.iter().any(|&kind| self.folders[folder].file(name, kind).is_some())
        };
        let code = Kind::code(language);
        let near = || [user].into_iter().chain(self.included.iter().copied());
        if let Some(folder) = near().find(|&folder| has(folder, code)) {
            return Some(Home::Files(folder));
        }
        if let Some(folder) = near().find(|&folder| has(folder, &[Kind::Specs])) {
            return Some(Home::Files(folder));
        }
        if self.folders[user].generated.iter().any(|generated| generated == name) {
            return (language == Language::OCaml).then_some(Home::Generated(user));
        }

        let homes = self.index.get(name)?.iter().copied();
        let (sources, others): (Vec<_>, Vec<_>) = homes.partition(|home| match *home {
            Home::Files(folder) => has(folder, code),
            _ => language == Language::OCaml,
        });
        let has_specs = |home: &Home| matches!(*home, Home::Files(f) if has(f, &[Kind::Specs]));
        let specs: Vec<_> = others.into_iter().filter(has_specs).collect();
        let sources: Vec<_> = sources.into_iter().filter(|&h| self.sees(user, name, h)).collect();
        self.nearest(user, if sources.is_empty() { &specs } else { &sources })
    }

    /// The module of aliases that dune makes for a library.
    pub fn wrapper(&self, owner: FolderId) -> String {
        let is_name = |name: &&str| {
            name.starts_with(|c: char| c.is_ascii_uppercase())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))
        };
        let names = self.wrapped(owner).into_iter().filter(is_name);
        let copies = self.folders[owner].dune.as_ref().is_some_and(|dune| dune.copies);
        let unknown = copies.then(|| UNKNOWN_CONTENTS.to_owned());
        unknown.into_iter().chain(names.map(|name| format!("module {name} = {name}\n"))).collect()
    }

    /// The `dune` file that builds a folder.
    pub fn dune(&mut self, folder: FolderId) -> Option<&Dune> {
        let owner = self.owner(folder)?;
        self.folders[owner].dune.as_ref()
    }

    /// dune's rules, where it is used. To ignore them would take a library's private `list.ml`
    /// for the `List` of the whole project.
    fn sees(&mut self, user: FolderId, name: &str, home: Home) -> bool {
        match home {
            Home::Files(folder) => {
                let (ours, theirs) = (self.owner(user), self.owner(folder));
                let is_public =
                    |dune: &Dune| dune.unwrapped || dune.wrappers.iter().any(|main| main == name);
                ours == theirs || self.dune(folder).is_some_and(is_public)
            }
            // A module of the library's own name takes the wrapper's place.
            _ => !self.wrapped(home.folder()).contains(name),
        }
    }

    /// The modules of a dune library.
    fn wrapped(&self, owner: FolderId) -> BTreeSet<&str> {
        let owned = self.owners.iter().filter(|(_, of)| **of == Some(owner));
        let names = owned.map(|(&folder, _)| &self.folders[folder]).flat_map(|folder| {
            let generated = folder.generated.iter().map(String::as_str);
            folder.names_with(Kind::code(Language::OCaml)).chain(generated)
        });
        names.collect()
    }

    fn nearest(&self, user: FolderId, homes: &[Home]) -> Option<Home> {
        let nearness = |home: &Home| {
            shared_length(&self.folders[user].real, &self.folders[home.folder()].real)
        };
        let best = homes.iter().map(nearness).max()?;
        let mut nearest = homes.iter().filter(|home| nearness(home) == best);
        let first = *nearest.next()?;
        Some(nearest.next().map_or(first, |second| Home::Tie(first.folder(), second.folder())))
    }

    fn owner(&mut self, folder: FolderId) -> Option<FolderId> {
        if let Some(&owner) = self.owners.get(&folder) {
            return owner;
        }
        let real = self.folders[folder].real.clone();
        let includes_us = |above: &&Path| Dune::read(above).is_some_and(|d| d.includes_subfolders);
        let own = self.folders[folder].dune.as_ref();
        let owner = match own.is_some_and(|dune| dune.has_targets) {
            true => Some(folder),
            false => {
                real.ancestors().find(includes_us).map(|top| self.folders.open(&relative(top)))
            }
        };
        self.owners.insert(folder, owner);
        owner
    }
}
