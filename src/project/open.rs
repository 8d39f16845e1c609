//! Reads the files of a module, when it is first needed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use catalyst_frontend::core::Language;

use super::dune::{Entity, UnitId};
use super::folders::FolderId;
use super::kind::specs_behind_link;
use super::search::Home;
use super::{Kind, Module, ModuleId, Project, relative, stand_ins};
use crate::verify::Build;

/// The files of a module, as messages show them.
#[derive(Default)]
struct Paths {
    implementation: Option<PathBuf>,
    interface: Option<PathBuf>,
    specs: Vec<PathBuf>,
}

impl Paths {
    fn add_specs_behind_links(&mut self) {
        let sources = self.implementation.iter().chain(&self.interface);
        for file in sources.filter_map(|source| specs_behind_link(source)) {
            let real = file.canonicalize().ok();
            if self.specs.iter().all(|known| known.canonicalize().ok() != real) {
                self.specs.push(relative(&file));
            }
        }
    }
}

impl Project {
    pub(super) fn open(&mut self, home: Home, name: &str, language: Language) -> ModuleId {
        // A unit has a name of its own, however it is reached.
        let name = match &home {
            Home::Built(Entity::Unit(unit)) => self.search.dune.unit(*unit).name(),
            _ => name,
        };
        let key = (home.clone(), name.to_owned(), language == Language::Sml);
        if let Some(&id) = self.by_home.get(&key) {
            return id;
        }
        let mut module = Module::new(&key.1, language, home);
        let mut paths = self.describe(&mut module);
        paths.add_specs_behind_links();
        let mut read = |path: PathBuf| self.read(&path).map_err(|it| module.faults.push(*it)).ok();
        module.implementation = module.implementation.or(paths.implementation.and_then(&mut read));
        module.interface = paths.interface.and_then(&mut read);
        let mut specs = paths.specs.into_iter().filter_map(read);
        (module.specs, module.other_specs) = (specs.next(), specs.collect());
        self.add(key, module)
    }

    pub(super) fn open_m(&mut self, folder: FolderId, path: &Path) -> ModuleId {
        let name = path.file_name().unwrap_or_default();
        // With its ending, the name is no ML module's.
        let key = (Home::Files(folder), name.to_string_lossy().into_owned(), false);
        if let Some(&id) = self.by_home.get(&key) {
            return id;
        }
        let mut module = Module::new(&key.1, Language::OCaml, Home::Files(folder));
        match self.read(&self.search.folders[folder].shown.join(name)) {
            Ok(file) => module.m_file = Some(file),
            Err(fault) => module.faults.push(*fault),
        }
        self.add(key, module)
    }

    /// The other folders with a `.spec` file for a module. A file of `--spec` has its own meaning.
    pub(super) fn stray_specs_for(&mut self, source: FolderId, name: &str) -> Vec<FolderId> {
        let mut folders = self.search.stray_specs_for(source, name);
        folders.retain(|&folder| !self.is_named(folder, name));
        folders
    }

    /// Whether a flag names the `.spec` file of this folder and module name.
    pub(super) fn is_named(&self, folder: FolderId, name: &str) -> bool {
        let folder = &self.search.folders[folder];
        folder
            .file(name, Kind::Specs)
            .is_some_and(|it| self.named.contains_key(&folder.real.join(it)))
    }

    /// Fills in what needs no file to be read, and gives the files.
    fn describe(&mut self, module: &mut Module) -> Paths {
        let (name, dune) = (&*module.name, &self.search.dune);
        match &module.home {
            &Home::Files(id) => {
                let folder = &self.search.folders[id];
                let path = |kind| folder.path(name, kind);
                let (implementation, interface) = match module.language {
                    Language::OCaml => {
                        module.opens = dune.opens_in(&folder.real);
                        module.build = dune.build_in(&folder.real);
                        (path(Kind::Ml), path(Kind::Mli))
                    }
                    Language::Sml => (path(Kind::Sml), None),
                };
                Paths { implementation, interface, specs: self.spec_paths(&[(id, name)]) }
            }
            &Home::Specs(id) => {
                let specs = self.search.folders[id].path(name, Kind::Specs).into_iter().collect();
                Paths { specs, ..Paths::default() }
            }
            &Home::Built(Entity::Unit(unit)) => {
                (module.opens, module.build) = (dune.opens(unit), dune.build(unit));
                self.unit_paths(unit)
            }
            Home::Built(entity @ Entity::Aliases(aliases)) => {
                let (names, may_have_others) = dune.aliases(aliases);
                let title = format!("<library of {}>", relative(dune.folder_of(entity)).display());
                let text = stand_ins::aliases(&names, may_have_others);
                module.implementation = Some(self.sources.add(title, text));
                Paths::default()
            }
            Home::InDoubt(candidates, _) => {
                if module.language == Language::OCaml {
                    let text = stand_ins::in_doubt(name, candidates.len());
                    module.implementation = Some(self.sources.add(format!("<{name}>"), text));
                }
                Paths::default()
            }
        }
    }

    fn unit_paths(&mut self, id: UnitId) -> Paths {
        let (unit, folders) = (self.search.dune.unit(id), &mut self.search.folders);
        let homes = unit.homes.iter().map(|(at, name)| (folders.open(&relative(at)), name.clone()));
        let homes: Vec<_> = homes.collect();
        let mut shown = |file: &PathBuf| {
            let folder = folders.open(&relative(file.parent()?));
            Some(folders[folder].shown.join(file.file_name()?))
        };
        let implementation = unit.implementation.as_ref().and_then(&mut shown);
        let interface = unit.interface.as_ref().and_then(&mut shown);
        let homes: Vec<_> = homes.iter().map(|(folder, name)| (*folder, &**name)).collect();
        Paths { implementation, interface, specs: self.spec_paths(&homes) }
    }

    /// The `.spec` files for the sources of these folders and module names.
    fn spec_paths(&mut self, homes: &[(FolderId, &str)]) -> Vec<PathBuf> {
        let mut all = homes.to_vec();
        for &(source, name) in homes {
            for home in self.stray_specs_for(source, name).into_iter().map(|folder| (folder, name))
            {
                all.extend((!all.contains(&home)).then_some(home));
            }
        }
        all.iter()
            .filter_map(|&(id, name)| self.search.folders[id].path(name, Kind::Specs))
            .collect()
    }

    fn add(&mut self, key: (Home, String, bool), module: Module) -> ModuleId {
        let id = ModuleId(self.modules.len());
        self.by_file.extend(module.files().map(|file| (file, id)));
        self.by_home.insert(key, id);
        self.modules.push(module);
        id
    }
}

impl Module {
    fn new(name: &str, language: Language, home: Home) -> Self {
        Self {
            name: name.to_owned(),
            language,
            implementation: None,
            interface: None,
            specs: None,
            other_specs: vec![],
            m_file: None,
            opens: vec![],
            build: Build::default(),
            uses: BTreeSet::new(),
            faults: vec![],
            home,
            is_used: false,
        }
    }
}
