//! Where source text comes from.

use std::sync::Arc;

use catalyst_syntax::{FileId, Saved, module_name};

use crate::core::Language;

/// Numbers the texts of a run, and finds the files of a module.
pub trait Provider: Send {
    /// The decoded text of a file that this provider has named.
    fn text(&self, file: FileId) -> Arc<str>;

    /// The files of the module `name`, as the file `user` sees it. One file always has one id.
    fn find(&mut self, name: &str, user: FileId) -> Option<ModuleFiles>;

    /// Whether the folder of `file` has an `.ml` file for the module `name`.
    fn is_beside(&self, name: &str, file: FileId) -> bool;

    /// Numbers a file of the built-in library, such as `list.ml`.
    fn add_library(&mut self, name: &str, text: &'static str) -> FileId;

    /// The modules that the build opens before the first line of `file`, as `-open` does.
    fn implicit_opens(&mut self, _file: FileId) -> Vec<String> {
        Vec::new()
    }

    /// The encoding and the line ends that the file had before it was decoded.
    fn saved(&self, _file: FileId) -> Saved {
        Saved::default()
    }

    /// The other `.sml` files that may be part of one program with `user`.
    fn sml_neighbours(&mut self, _user: FileId) -> Vec<ModuleFiles> {
        Vec::new()
    }
}

/// The files of one module. It has at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleFiles {
    /// `Foo`, for `foo.ml`.
    pub name: String,
    pub language: Language,
    pub implementation: Option<FileId>,
    pub interface: Option<FileId>,
}

/// One folder of files, held in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryProvider {
    files: Vec<(String, Arc<str>)>,
}

impl MemoryProvider {
    /// Adds a file such as `foo.ml`, `foo.mli`, `foo.sml` or `foo.spec`.
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        self.files.push((name.to_owned(), text.into()));
        FileId(self.files.len() as u32 - 1)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.files[file.0 as usize].0
    }

    pub fn file(&self, name: &str) -> Option<FileId> {
        self.files.iter().position(|file| file.0 == name).map(|index| FileId(index as u32))
    }

    /// The files of the module `name`.
    pub fn module(&self, name: &str) -> Option<ModuleFiles> {
        let with = |extension: &str| {
            let is_it = |(file, _): &(String, _)| {
                file.strip_suffix(extension).is_some_and(|stem| module_name(stem) == name)
            };
            self.files.iter().position(is_it).map(|index| FileId(index as u32))
        };
        let (language, implementation, interface) = match (with(".ml"), with(".mli")) {
            (None, None) => (Language::Sml, Some(with(".sml")?), None),
            (implementation, interface) => (Language::OCaml, implementation, interface),
        };
        Some(ModuleFiles { name: name.to_owned(), language, implementation, interface })
    }
}

impl Provider for MemoryProvider {
    fn text(&self, file: FileId) -> Arc<str> {
        self.files[file.0 as usize].1.clone()
    }

    fn find(&mut self, name: &str, _user: FileId) -> Option<ModuleFiles> {
        self.module(name)
    }

    fn is_beside(&self, name: &str, _file: FileId) -> bool {
        self.module(name).is_some_and(|files| files.implementation.is_some())
    }

    fn add_library(&mut self, name: &str, text: &'static str) -> FileId {
        self.add(&format!("<library>/{name}"), text)
    }

    fn sml_neighbours(&mut self, user: FileId) -> Vec<ModuleFiles> {
        let own = self.files.iter().filter(|(name, _)| !name.starts_with("<library>"));
        let stems = own.filter_map(|(name, _)| name.strip_suffix(".sml"));
        let modules = stems.filter_map(|stem| self.module(&module_name(stem)));
        modules.filter(|files| files.implementation != Some(user)).collect()
    }
}

pub(crate) fn capitalized(stem: &str) -> String {
    let mut name = stem.to_owned();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}
