//! Files as modules. One is read when it is first named, in the middle of the file that names it.

use std::sync::Arc;

use catalyst_syntax::ast::{self, Parsed};
use catalyst_syntax::{Diagnostic, FileId, Saved, Span};
use rayon::prelude::*;

use super::bindings::Level;
use super::signatures::Reading;
use super::{Context, Typer};
use crate::core::{Expr, Language, Role, Unit, UnitId};
use crate::env::{Entry, FrameId, Module, Space, Symbol, Veil, Within};
use crate::{ModuleFiles, RegionId, RegionKind, library};

/// The parsed files of one module.
pub(super) struct Trees {
    implementation: Option<Tree<ast::Structure>>,
    interface: Option<Tree<ast::Signature>>,
}

type Text = (Arc<str>, Saved);

/// The span is that of the whole file.
type Tree<T> = Result<(Parsed<T>, Span), Diagnostic>;

/// A module at the end of a longer chain of first uses is taken to be unknown.
const MAX_IMPORT_DEPTH: usize = 2_000;

impl Typer<'_> {
    pub(crate) fn read_given(&mut self, given: &[ModuleFiles]) {
        let texts: Vec<_> = given.iter().map(|files| (files, self.texts(files))).collect();
        let parse = |(files, texts): &(&ModuleFiles, _)| Some((key(files)?, parse(files, texts)));
        // Starting the thread pool costs more than parsing one file.
        self.waiting = match texts.len() {
            ..=1 => texts.iter().filter_map(parse).collect(),
            _ => texts.par_iter().filter_map(parse).collect(),
        };
        for files in given {
            self.read_module(files);
        }
    }

    /// The module that the file `user` means by `name`.
    pub(super) fn import(&mut self, name: Symbol, user: FileId) -> Module {
        if let Some(module) = self.imports.get(&(name, user)) {
            return module.clone();
        }
        let text = self.frames.symbols.text(name).clone();
        let host = self.session.hosts.get(&user).copied().unwrap_or(user);
        if self.session.sml.files.contains(&host) {
            let module = self.sml_import(&text, host);
            self.imports.insert((name, user), module.clone());
            return module;
        }
        let mut files = None;
        if !self.session.library_files.contains(&host) && &*text != "Stdlib" {
            // OCaml's own sources are far slower to read than the built-in library, and have no specs.
            let is_shipped = library::is_standard(&text)
                && ["Stdlib", "CamlinternalOO"].iter().all(|it| self.provider.is_beside(it, host));
            files = (!is_shipped).then(|| self.provider.find(&text, host)).flatten();
        }
        let is_other =
            |it: &ModuleFiles| it.implementation != Some(user) && it.interface != Some(user);
        let module = match files.filter(is_other) {
            Some(files) => match self.read_module(&files) {
                Some(module) => module,
                None => return Module::Unknown(None),
            },
            // The compiler's own name for `Stdlib.List` is `Stdlib__List`.
            None => match text.strip_prefix("Stdlib__").filter(|it| library::is_standard(it)) {
                Some(standard) => self.library_module(standard),
                None => self.library_module(&text),
            },
        };
        self.imports.insert((name, user), module.clone());
        module
    }

    pub(crate) fn require(&mut self, name: &str, user: FileId) {
        let symbol = self.symbol(name);
        self.import(symbol, user);
        // A module that the file opens may have an alias of that name, which nothing has followed.
        if let Some(unit) = self.program.units.iter().position(|unit| unit.file == user) {
            let end = self.frames.end(self.regions[self.roots[unit].0.0 as usize].frames[0]);
            if let Some(Entry::Module(module)) =
                self.frames.find(Within::Scope(end), Space::Module, name).entry
            {
                self.force(module.clone());
            }
        }
    }

    pub(crate) fn require_files(&mut self, files: &ModuleFiles) {
        self.read_module(files);
    }

    /// Types the text of `file` as an expression at the end of `unit`.
    pub(crate) fn lone_expression(
        &mut self,
        unit: UnitId,
        file: FileId,
    ) -> Result<Expr, Diagnostic> {
        let Unit { name, file: host, language, .. } = self.program.unit(unit);
        let parse = match language {
            Language::OCaml => catalyst_syntax::parse_expression,
            Language::Sml => catalyst_syntax::parse_sml_expression,
        };
        let tree = parse(file, &self.provider.text(file))?.tree;
        self.session.hosts.insert(file, *host);
        self.cx = Context {
            name: name.clone(),
            role: Some(Role::Checked),
            language: Some(*language),
            ..Context::default()
        };
        let root = self.roots[unit.0 as usize].0;
        self.revisit(self.frames.end(self.regions[root.0 as usize].frames[0]));
        self.enter_region(RegionKind::Structure, None, tree.span);
        let infer = |it: &mut Self| {
            let expr = it.infer(&tree)?;
            it.settle(Level::Module, tree.span).map(|()| expr)
        };
        let typed = self.as_definition(Level::Module, |it| it.deeper(infer));
        self.close_sml_unit(&[]);
        self.assign_unit(unit);
        typed.map_err(|failure| {
            let message = format!("this expression uses {}, so it cannot be run", failure.reason);
            failure
                .diagnostic
                .unwrap_or_else(|| Diagnostic::error("unsupported", failure.span, message))
        })
    }

    fn texts(&self, files: &ModuleFiles) -> [Option<Text>; 2] {
        [files.implementation, files.interface]
            .map(|file| Some((self.provider.text(file?), self.provider.saved(file?))))
    }

    /// `None` if the module is being read already, as in a cycle.
    pub(super) fn read_module(&mut self, files: &ModuleFiles) -> Option<Module> {
        let key = key(files)?;
        if let Some(module) = self.session.modules.get(&key).cloned() {
            self.inherit_package_types(key);
            return module;
        }
        if self.cx.depth > MAX_IMPORT_DEPTH {
            return None;
        }
        self.session.modules.insert(key, None);
        let (role, mut trees) = match self.waiting.remove(&key) {
            Some(trees) => (Role::Checked, trees),
            None if self.session.library_files.contains(&key) => {
                (Role::Library, parse(files, &self.texts(files)))
            }
            None => (Role::Dependency, parse(files, &self.texts(files))),
        };
        trees.implementation = self.parse_with_used_fixities(files).or(trees.implementation);
        let (name, depth) = (files.name.as_str().into(), self.cx.depth + 1);
        let inner = Context {
            name,
            role: Some(role),
            language: Some(files.language),
            depth,
            ..Context::default()
        };
        let outer = std::mem::replace(&mut self.cx, inner);
        let store = &mut *self.store;
        let state = (
            std::mem::take(&mut store.level),
            std::mem::take(&mut store.doubt),
            std::mem::take(&mut store.transparent),
        );
        let module = match (trees.implementation.transpose(), trees.interface.transpose()) {
            (Ok(implementation), Ok(interface)) => {
                self.read_unit(key, files.language, role, implementation, interface)
            }
            (implementation, interface) => {
                self.report(implementation.err());
                self.report(interface.err());
                Module::Unknown(None)
            }
        };
        (self.store.level, self.store.doubt, self.store.transparent) = state;
        let inner = std::mem::replace(&mut self.cx, outer);
        self.session.package_types.insert(key, inner.packages.types);
        self.inherit_package_types(key);
        self.session.modules.insert(key, Some(module.clone()));
        Some(module)
    }

    fn read_unit(
        &mut self,
        file: FileId,
        language: Language,
        role: Role,
        implementation: Option<(Parsed<ast::Structure>, Span)>,
        interface: Option<(Parsed<ast::Signature>, Span)>,
    ) -> Module {
        let (name, mut statements) = (self.cx.name.clone(), Vec::new());
        let (mut reading, mut roots) = (Reading::Declaration, (None, None));
        if let Some((parsed, span)) = implementation {
            self.enter_file(span.file, role);
            self.comments.insert(span.file, parsed.spec_comments);
            roots.0 = Some(self.enter_region(RegionKind::File, Some(name.clone()), span));
            reading = Reading::Constraint(self.structure(&parsed.tree, &mut statements));
        }
        let mut module = reading.module().cloned().unwrap_or(Module::Unknown(None));
        if let Some((parsed, span)) = interface {
            self.enter_file(span.file, role);
            self.comments.insert(span.file, parsed.spec_comments);
            roots.1 = Some(RegionId(self.regions.len() as u32));
            module =
                self.signature(&parsed.tree, &reading, &[], Some(&name), span, &mut statements);
        }
        statements.extend(self.cx.owed.take_statements());
        self.diagnostics.extend(std::mem::take(&mut self.cx.mismatches).into_values());
        self.close_sml_unit(&statements);
        self.mark_exported(&module);
        self.assign_unit(UnitId(self.program.units.len() as u32));
        self.roots.push((roots.0.or(roots.1).unwrap_or_default(), roots.1));
        self.program.units.push(Unit { name, file, language, role, statements });
        module
    }

    /// A unit is numbered last, so that it follows those that it uses.
    fn assign_unit(&mut self, unit: UnitId) {
        for var in std::mem::take(&mut self.cx.variables) {
            self.variable_mut(var).unit = unit;
        }
        for region in std::mem::take(&mut self.cx.regions) {
            self.regions[region.0 as usize].unit = unit;
        }
    }

    /// Goes to the scope in which a file starts.
    fn enter_file(&mut self, file: FileId, role: Role) {
        self.library_module("Stdlib");
        if self.is_sml() {
            return self.enter_sml_file(file);
        }
        self.revisit(self.frames.end(self.session.predefined.frame));
        if let Some(pervasives) = self.session.predefined.pervasives {
            self.open(Module::Structure(pervasives), 0, false);
        }
        if role != Role::Library {
            for name in self.provider.implicit_opens(file) {
                let mut names: Vec<_> = name.split('.').map(str::to_owned).collect();
                let last = names.pop().unwrap_or_default();
                let module = self.module_named(&names, &last, Span { file, start: 0, end: 0 });
                self.open(module, 0, false);
            }
        }
    }

    pub(super) fn library_module(&mut self, name: &str) -> Module {
        let symbol = self.symbol(name);
        if let Some(module) = self.library.get(&symbol) {
            return module.clone();
        }
        let missing = Module::Unknown(Some(name.into()));
        let [implementation, interface] = [".ml", ".mli"].map(|extension| {
            let (name, text) = library::file(name, extension)?;
            Some(self.provider.add_library(name, text))
        });
        self.session.library_files.extend(implementation.iter().chain(&interface));
        self.library.insert(symbol, missing.clone());
        let files =
            ModuleFiles { name: name.into(), language: Language::OCaml, implementation, interface };
        let own = match self.read_module(&files) {
            Some(Module::Structure(frame)) => Some(frame),
            _ => None,
        };
        let listing = self.listing(name, own).map(|it| Entry::Veil(Veil::Standard(it.into())));
        let predefined = (name == "Stdlib").then_some(self.session.predefined.frame);
        let known = predefined.into_iter().chain(own).map(Entry::Open);
        let entries: Vec<_> = listing.into_iter().chain(known).collect();
        if entries.is_empty() {
            return missing;
        }
        let like = own.unwrap_or(self.session.predefined.frame);
        let mut frame = self.joined(like, entries);
        if let Some(file) = key(&files).filter(|_| name == "Stdlib") {
            frame = self.complete_stdlib(frame, file);
        }
        // A later version of OCaml may add names.
        let module =
            Module::Structure(self.joined(like, [Entry::Veil(Veil::Extra), Entry::Open(frame)]));
        self.library.insert(symbol, module.clone());
        module
    }

    /// `Stdlib.List` is the library's, though a plain `List` may be the user's.
    fn complete_stdlib(&mut self, frame: FrameId, file: FileId) -> FrameId {
        let predefined = &mut self.session.predefined;
        predefined.pervasives = Some(frame);
        predefined.basic_tycons = self.store.tycons.len();
        predefined.basic_cases = self.store.cases.len();
        let whole = self.joined(frame, [Entry::Open(frame)]);
        let mut varying = Vec::new();
        for name in library::STANDARD_MODULES.split(' ') {
            let varies = library::VARYING_MODULES.split(' ').any(|known| known == name);
            let name = self.symbol(name);
            let (key, entry) = ((Space::Module, name), Entry::Module(Module::File(name, file)));
            match varies {
                true => varying.push((key, entry)),
                false => self.frames.push(whole, Some(key), entry, 0, true),
            }
        }
        let maybe = self.maybe(varying);
        self.frames.push(whole, None, maybe, 0, true);
        whole
    }
}

fn key(files: &ModuleFiles) -> Option<FileId> {
    files.implementation.or(files.interface)
}

fn parse(files: &ModuleFiles, [implementation, interface]: &[Option<Text>; 2]) -> Trees {
    fn tree<T>(
        file: Option<FileId>,
        text: &Option<Text>,
        parse: fn(&Saved, FileId, &str) -> Result<Parsed<T>, Diagnostic>,
    ) -> Option<Tree<T>> {
        let (file, (text, saved)) = (file?, text.as_ref()?);
        Some(
            parse(saved, file, text)
                .map(|parsed| (parsed, Span { file, start: 0, end: text.len() as u32 })),
        )
    }
    Trees {
        implementation: tree(
            files.implementation,
            implementation,
            match files.language {
                Language::OCaml => Saved::parse_structure,
                Language::Sml => Saved::parse_sml,
            },
        ),
        interface: tree(files.interface, interface, Saved::parse_signature),
    }
}
