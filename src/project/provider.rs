//! The project as the front end sees it.

use std::collections::BTreeSet;
use std::sync::Arc;

use catalyst_frontend::core::Language;
use catalyst_frontend::{ModuleFiles, Provider};
use catalyst_specs::SpecProvider;
use catalyst_syntax::{FileId, Saved};

use super::dune::Entity;
use super::search::Home;
use super::{Kind, Module, ModuleId, Project, SPECS_SUFFIX};

impl Provider for Project {
    fn text(&self, file: FileId) -> Arc<str> {
        self.sources.get(file).map_or_else(Arc::default, |source| source.text.clone())
    }

    fn saved(&self, file: FileId) -> Saved {
        self.sources.get(file).map(|source| source.saved.clone()).unwrap_or_default()
    }

    fn find(&mut self, name: &str, user: FileId) -> Option<ModuleFiles> {
        self.look_up(name, user)?.code()
    }

    fn is_beside(&self, name: &str, file: FileId) -> bool {
        self.module_of(file).is_some_and(|id| self.is_beside_module(name, id))
    }

    fn sml_neighbours(&mut self, user: FileId) -> Vec<ModuleFiles> {
        let neighbours = self.module_of(user).map_or(vec![], |id| self.sml_neighbours_of(id));
        neighbours.into_iter().filter_map(|id| self.module(id).code()).collect()
    }

    fn add_library(&mut self, name: &str, text: &'static str) -> FileId {
        self.sources.add(format!("<library>/{name}"), text)
    }

    fn implicit_opens(&mut self, file: FileId) -> Vec<String> {
        self.module_of(file).map_or(vec![], |id| self.module(id).opens.clone())
    }
}

impl SpecProvider for Project {
    fn spec_file(&mut self, module: &str, near: FileId) -> Option<FileId> {
        match self.module(self.module_of(near)?) {
            own if own.name == module => own.specs,
            _ => {
                let found = self.look_up(&format!("{module}{SPECS_SUFFIX}"), near);
                found.filter(|found| !found.has_code())?.specs
            }
        }
    }

    fn other_spec_files(&mut self, source: FileId) -> Vec<FileId> {
        self.module_of(source).map_or(vec![], |id| self.module(id).other_specs.clone())
    }
}

impl Project {
    /// For an SML module, the others beside it, under `-I` and among the known files.
    pub fn sml_neighbours_of(&mut self, user: ModuleId) -> Vec<ModuleId> {
        let &Module { home: Home::Files(own), language: Language::Sml, .. } = self.module(user)
        else {
            return vec![];
        };
        let (search, folders) = (&self.search, &self.search.folders);
        let near = [own].into_iter().chain(search.included.iter().copied());
        let near =
            near.flat_map(|id| folders[id].names_with(&[Kind::Sml]).map(move |name| (id, name)));
        let known = search.all_indexed().filter(|&(id, name)| search.has(id, name, &[Kind::Sml]));
        let all =
            near.chain(known).map(|(id, name)| (folders[id].real.clone(), name.to_owned(), id));
        let all: BTreeSet<_> = all.collect();
        let open = |(_, name, id): (_, String, _)| self.open(Home::Files(id), &name, Language::Sml);
        all.into_iter().map(open).filter(|&id| id != user).collect()
    }

    /// The interfaces that users see alone, while dune builds them with implementations that
    /// prove all their specs.
    pub fn interfaces_proved_elsewhere(&self) -> BTreeSet<&str> {
        let is_for_users = |module: &&Module| matches!(module.home, Home::Built(Entity::Unit(unit)) if !self.search.dune.unit(unit).is_checked);
        let assumes = |module: &&Module| {
            module.files().any(|file| self.sources.text(file).contains("assume"))
        };
        let modules = self.modules.iter().filter(|it| is_for_users(it) && !assumes(it));
        modules.filter_map(|module| Some(self.sources.name(module.interface?))).collect()
    }

    /// Whether the folder of a module has an `.ml` file for the module `name`.
    pub fn is_beside_module(&self, name: &str, id: ModuleId) -> bool {
        match self.module(id).home {
            Home::Files(folder) => self.search.has(folder, name, &[Kind::Ml]),
            Home::Built(Entity::Unit(unit)) => {
                let dune = &self.search.dune;
                !dune.units_of(dune.unit(unit).folder(), name).is_empty()
            }
            _ => false,
        }
    }
}

impl Module {
    pub fn code(&self) -> Option<ModuleFiles> {
        let Module { language, implementation, interface, .. } = *self;
        self.has_code().then(|| ModuleFiles {
            name: self.name.clone(),
            language,
            implementation,
            interface,
        })
    }
}
