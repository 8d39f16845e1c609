//! Reads and parses every text that may hold specs.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use catalyst_frontend::core::{ExprKind, Language, Program, Role, Unit, UnitId, VarId};
use catalyst_frontend::{Loaded, Place, require_module};
use catalyst_syntax::{Diagnostic, FileId, Saved, Span, ocaml_comments, sml_comments};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::hiding::OpaqueModule;
use super::{Options, SpecProvider, library};
use crate::syntax::ast::Item;
use crate::syntax::{Comment, Parser, may_have_near_miss, modules_named};

#[derive(Default)]
pub struct Texts {
    pub sources: FxHashMap<FileId, Arc<str>>,
    pub comments: FxHashMap<FileId, Vec<(Span, Comment)>>,
    /// The prelude, if it was read, comes first.
    pub files: Vec<SpecFile>,
    /// A unit that each text is about.
    pub owners: FxHashMap<FileId, UnitId>,
    /// For the `.spec` file of a module with no source, the source files that find it.
    pub users: FxHashMap<FileId, Vec<FileId>>,
    /// The variables that the program uses, once the library has been read.
    pub reached: FxHashSet<VarId>,
    pub opaque_modules: Vec<OpaqueModule>,
    pub diagnostics: Vec<Diagnostic>,
}

pub struct SpecFile {
    pub file: FileId,
    pub about: About,
    pub items: Vec<Item>,
}

#[derive(PartialEq)]
pub enum About {
    Prelude,
    Unit(UnitId),
    /// Whichever checked units define its names.
    Checked,
    /// A module with no source, and a unit that uses it.
    Foreign(Arc<str>, UnitId),
}

impl Texts {
    /// Everything but the built-in specs.
    pub fn read(loaded: &mut Loaded, provider: &mut dyn SpecProvider, options: &Options) -> Texts {
        let mut texts = Texts::default();
        let first_checked = units(&loaded.program, Role::Checked).next();
        for &file in &options.files {
            if let Some(unit) = first_checked.filter(|_| !texts.sources.contains_key(&file)) {
                texts.owners.insert(file, unit);
                texts.read_file(file, About::Checked, loaded.program.unit(unit).language, provider);
            }
        }
        // Specs can name modules that no code does, so reading some units may load more.
        let mut done = 0;
        while done < loaded.program.units.len() {
            let ids = (done as u32..loaded.program.units.len() as u32).map(UnitId);
            let ids: Vec<_> =
                ids.filter(|id| loaded.program.unit(*id).role != Role::Library).collect();
            done = loaded.program.units.len();
            texts.read_comments(&ids, loaded, provider);
            ids.into_iter().for_each(|id| texts.read_unit(id, loaded, provider));
        }
        if !texts.files.is_empty() {
            texts.opaque_modules = OpaqueModule::all(loaded, provider);
        }
        texts
    }

    pub fn has_items(&self) -> bool {
        self.files.iter().any(|file| !file.items.is_empty())
            || self.comments.values().any(|comments| !comments.is_empty())
    }

    /// Whether it is the `.spec` file of a module with no source.
    pub fn is_shared(&self, file: FileId) -> bool {
        self.users.contains_key(&file)
    }

    /// Most of the library's specs are of no use to any one program, and are not even read.
    pub fn read_library(
        &mut self,
        program: &Program,
        provider: &mut dyn SpecProvider,
        safety: bool,
    ) {
        self.reached = library::reached(program);
        let names: FxHashSet<&str> =
            self.reached.iter().map(|&var| &*program.variable(var).name).collect();
        let users = std::mem::take(&mut self.files);
        let prelude = provider.add_library("prelude.spec", library::PRELUDE);
        self.read_file(prelude, About::Prelude, Language::OCaml, provider);
        for id in units(program, Role::Library) {
            if let Some((name, text)) = library::specs_of(program.unit(id)) {
                let (file, parts) =
                    (provider.add_library(name, text), library::wanted(text, &names, safety));
                self.read_parts(file, About::Unit(id), program.unit(id).language, provider, parts);
            }
        }
        self.files.extend(users);
    }

    fn read_comments(&mut self, ids: &[UnitId], loaded: &Loaded, provider: &dyn SpecProvider) {
        let files = ids.iter().flat_map(|&id| files_of(loaded, id).map(move |file| (id, file)));
        let texts: Vec<_> = files
            .map(|(id, file)| (loaded.program.unit(id), file))
            .filter(|(unit, file)| {
                unit.role == Role::Checked || !loaded.scopes.comments(*file).is_empty()
            })
            .map(|(unit, file)| (unit, file, provider.text(file), provider.saved(file)))
            .collect();
        let parse = |(unit, file, text, saved): &(&Unit, FileId, Arc<str>, Saved)| {
            let mut faults = Vec::new();
            let language = unit.language;
            let mut parser =
                Parser { text, file: *file, saved, language, diagnostics: &mut faults };
            if unit.role == Role::Checked && may_have_near_miss(text) {
                let all = match language {
                    Language::OCaml => ocaml_comments(*file, text, saved),
                    Language::Sml => sml_comments(*file, text),
                };
                all.into_iter().for_each(|comment| parser.near_miss(comment));
            }
            let all = loaded.scopes.comments(*file).iter().map(|it| (it.span, parser.comment(*it)));
            (all.filter(|(_, it)| !matches!(it, Comment::Ordinary)).collect::<Vec<_>>(), faults)
        };
        let parsed: Vec<_> = match texts.len() {
            ..=2 => texts.iter().map(parse).collect(),
            _ => texts.par_iter().map(parse).collect(),
        };
        for ((_, file, text, _), (comments, faults)) in texts.into_iter().zip(parsed) {
            if !comments.is_empty() {
                self.comments.insert(file, comments);
                self.sources.insert(file, text);
            }
            self.diagnostics.extend(faults);
        }
    }

    fn read_unit(&mut self, id: UnitId, loaded: &mut Loaded, provider: &mut dyn SpecProvider) {
        let (unit, scopes) = (loaded.program.unit(id), &loaded.scopes);
        let language = unit.language;
        self.owners.extend(files_of(loaded, id).map(|file| (file, id)));
        let beside = provider.spec_file(&unit.name, unit.file);
        for file in beside.into_iter().chain(provider.other_spec_files(unit.file)) {
            self.files.retain(|given| given.file != file || given.about != About::Checked);
            self.owners.insert(file, id);
            self.read_file(file, About::Unit(id), language, provider);
        }
        let (user, mut missing) = (unit.file, missing_modules(&loaded.program, id));
        missing.extend(scopes.missing_modules(user).into_iter().map(str::to_owned));
        let end = Place { region: scopes.root(id), offset: u32::MAX };
        for module in self.modules_named_by(id, language) {
            if loaded.scopes.module(end, &[&module]).is_none() {
                require_module(loaded, provider, &module, user);
                missing.extend(loaded.scopes.module(end, &[&module]).is_none().then_some(module));
            }
        }
        for module in missing {
            if let Some(file) = provider.spec_file(&module, user)
                && provider.find(&module, user).is_none()
            {
                self.users.entry(file).or_default().push(user);
                if self.files.iter().any(|read| read.file == file && read.about != About::Checked) {
                    continue;
                }
                self.files.retain(|given| given.file != file);
                self.owners.insert(file, id);
                self.read_file(file, About::Foreign(module.into(), id), language, provider);
            }
        }
    }

    fn modules_named_by(&self, unit: UnitId, language: Language) -> BTreeSet<String> {
        let mut modules = BTreeSet::new();
        for (file, text) in
            self.sources.iter().filter(|(file, _)| self.owners.get(file) == Some(&unit))
        {
            match self.comments.get(file) {
                Some(comments) => {
                    let inner = comments.iter().map(|(span, _)| &text[span.range()]["(*:".len()..]);
                    modules.extend(inner.flat_map(|text| modules_named(text, language)));
                }
                None => modules.extend(modules_named(text, language)),
            }
        }
        modules
    }

    fn read_file(
        &mut self,
        file: FileId,
        about: About,
        language: Language,
        provider: &dyn SpecProvider,
    ) {
        self.read_parts(
            file,
            about,
            language,
            provider,
            std::iter::once(0..provider.text(file).len()),
        );
    }

    fn read_parts(
        &mut self,
        file: FileId,
        about: About,
        language: Language,
        provider: &dyn SpecProvider,
        parts: impl IntoIterator<Item = Range<usize>>,
    ) {
        let (text, saved) = (provider.text(file), &provider.saved(file));
        let items =
            Parser { text: &text, file, saved, language, diagnostics: &mut self.diagnostics }
                .spec_file(parts);
        self.files.push(SpecFile { file, about, items });
        self.sources.insert(file, text);
    }
}

pub fn units(program: &Program, role: Role) -> impl Iterator<Item = UnitId> {
    let all = (0..).map(UnitId).zip(&program.units);
    all.filter(move |(_, unit)| unit.role == role).map(|(id, _)| id)
}

pub fn files_of(loaded: &Loaded, unit: UnitId) -> impl Iterator<Item = FileId> + use<> {
    let scopes = &loaded.scopes;
    let interface = scopes.interface(unit).map(|region| scopes.region(region).span.file);
    let own = loaded.program.unit(unit).file;
    [own].into_iter().chain(interface.filter(|file| *file != own))
}

/// The modules that a unit uses and that were not found.
fn missing_modules(program: &Program, unit: UnitId) -> BTreeSet<String> {
    let mut modules = BTreeSet::new();
    for statement in &program.unit(unit).statements {
        statement.for_each_value(&mut |value| {
            value.walk(&mut |expr| {
                if let ExprKind::Foreign { name, .. } = &expr.kind
                    && name.starts_with(char::is_uppercase)
                {
                    modules.extend(name.split_once('.').map(|(module, _)| module.to_owned()));
                }
            });
        });
    }
    modules
}
