//! The project as the front end sees it.

use std::sync::Arc;

use catalyst_frontend::{ModuleFiles, Provider};
use catalyst_specs::SpecProvider;
use catalyst_syntax::{FileId, Saved};

use super::{Kind, Module, Project};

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
        let folder =
            self.module_of(file).map(|id| &self.search.folders[self.module(id).home.folder()]);
        folder.is_some_and(|folder| folder.file(name, Kind::Ml).is_some())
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
            _ => self.look_up(module, near).filter(|found| !found.has_code())?.specs,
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
