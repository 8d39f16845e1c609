//! The scope in which a file starts, and the structures that other files define.

use catalyst_syntax::{FileId, Span};

use crate::core::{ConstructorId, ExprKind, Language, Statement, TypeId};
use crate::env::{Entry, FrameId, Module, NO_REGION, Space, Veil, Within};
use crate::typer::Typer;
use crate::types::{Case, CaseKind, TyconId};
use crate::{ModuleFiles, library};

/// What SML takes from the predefined names: the space, its name, and OCaml's.
const PREDEFINED: &[(Space, &str, &str)] = &[
    (Space::Type, "real", "float"),
    (Space::Constructor, "NONE", "None"),
    (Space::Constructor, "SOME", "Some"),
];
const SAME_TYPES: &str = "int bool char string array exn list option ref unit";
const SAME_CONSTRUCTORS: &str = "true false () [] ::";
/// The part of the top level that is also in `General`.
const GENERAL: &[(Space, &str)] = &[
    (Space::Type, "unit exn order"),
    (Space::Constructor, "Bind Match Chr Div Domain Fail Overflow Size Span Subscript"),
    (Space::Constructor, "LESS EQUAL GREATER"),
    (Space::Value, "exnName exnMessage ! := o before ignore"),
];
const UNKNOWN_TYPES: &str = "word vector substring";

impl Typer<'_> {
    /// Goes to the scope in which an SML file starts.
    pub(in crate::typer) fn enter_sml_file(&mut self, file: FileId) {
        self.session.sml.files.insert(file);
        let (start, _) = self.sml_frames();
        let basis = self.basis_structure("Basis");
        self.revisit(self.frames.end(start));
        if let Some(Module::Structure(basis)) = basis {
            self.open(Module::Structure(basis), 0, false);
        }
    }

    /// The structure or functor `name`: the Basis's, or the one in the file of that name.
    pub(in crate::typer) fn sml_import(&mut self, name: &str, user: FileId) -> Module {
        let in_library = self.session.library_files.contains(&user);
        match name {
            "Stdlib" if in_library => return self.library_module(name),
            "Primitives" if in_library => return self.library_module("Sml__primitives"),
            "General" => return self.general(),
            _ if name != "Basis" && library::sml_file(name).is_some() => {
                return self.open_ended_structure(name);
            }
            _ => {}
        }
        let file = (!in_library).then(|| self.sml_file(name, user)).flatten();
        match file.map(|file| self.member(&file, Space::Module, name)) {
            Some(found) if found.entry.is_some() => self.found_module(found),
            _ => Module::Unknown(Some(name.into())),
        }
    }

    /// What the file of the module `name` declares at its top level.
    pub(super) fn sml_file(&mut self, name: &str, user: FileId) -> Option<Module> {
        let is_other =
            |it: &ModuleFiles| it.language == Language::Sml && it.implementation != Some(user);
        let files = self.provider.find(name, user).filter(is_other)?;
        let module = self.read_module(&files)?;
        self.inherit_escaped_use(&module);
        Some(module)
    }

    /// The frames of [`super::Shared::start`].
    pub(super) fn sml_frames(&mut self) -> (FrameId, FrameId) {
        if let Some(frames) = self.session.sml.start {
            return frames;
        }
        let [start, labels] = [(); 2].map(|()| self.frames.add(None, NO_REGION, Span::default()));
        self.session.sml.start = Some((start, labels));
        self.frames.push(start, None, Entry::Open(labels), 0, false);
        self.restoring(|typer| {
            typer.cx.here.frame = start;
            typer.predefine_sml();
        });
        (start, labels)
    }

    /// Notes which values of a library unit only stand for others, so that uses can skip them.
    pub(super) fn note_wrappers(&mut self, statements: &[Statement]) {
        for statement in statements {
            let Statement::Let(bindings) = statement else { continue };
            for binding in bindings {
                let Some(var) = binding.pattern.as_name() else { continue };
                if let ExprKind::Var(target) = binding.value.kind {
                    self.session.sml.aliases.insert(var, target);
                }
                self.session.sml.uncurried.extend(binding.value.curried_form().map(|it| (var, it)));
                self.note_overloading(var);
            }
        }
    }

    fn predefine_sml(&mut self) {
        let same = |space, names: &'static str| names.split(' ').map(move |it| (space, it, it));
        let all = same(Space::Type, SAME_TYPES).chain(same(Space::Constructor, SAME_CONSTRUCTORS));
        let predefined = Within::Exports(self.session.predefined.frame);
        for (space, name, original) in all.chain(PREDEFINED.iter().copied()) {
            let entry = self.resolve_within(predefined, space, original).entry;
            self.bind(space, name, entry.unwrap_or(Entry::Unknown), 0);
        }
        UNKNOWN_TYPES.split(' ').for_each(|name| self.bind(Space::Type, name, Entry::Unknown, 0));
        let stdlib = self.library_module("Stdlib");
        let raise = self.member(&stdlib, Space::Value, "raise").entry;
        self.bind(Space::Value, "raise", raise.unwrap_or(Entry::Unknown), 0);
        let case = Case {
            name: self.symbol("ref"),
            kind: CaseKind::Plain(ConstructorId::REF),
            args: self.store.tycon(TyconId(TypeId::REF.0)).params.clone(),
            result: self.builtin(TypeId::REF),
        };
        let entry = Entry::Constructor(self.store.add_case(case));
        self.bind(Space::Constructor, "ref", entry, 0);
    }

    fn general(&mut self) -> Module {
        let ((start, _), basis) = (self.sml_frames(), self.basis_structure("Basis"));
        let Some(Module::Structure(basis)) = basis else { return Module::Unknown(None) };
        let top = Within::Exports(self.joined(basis, [Entry::Open(start), Entry::Open(basis)]));
        let frame = self.joined(basis, []);
        self.restoring(|typer| {
            typer.cx.here.frame = frame;
            for &(space, names) in GENERAL {
                for name in names.split(' ') {
                    let entry = typer.resolve_within(top, space, name).entry;
                    typer.bind(space, name, entry.unwrap_or(Entry::Unknown), 0);
                }
            }
        });
        Module::Structure(frame)
    }

    /// A library structure lists only some of its members. The others are unknown, not errors.
    fn open_ended_structure(&mut self, name: &str) -> Module {
        let Some(Module::Structure(frame)) = self.basis_structure(name) else {
            return Module::Unknown(Some(name.into()));
        };
        let listed = self.listed(frame, &format!("Sml.{name}"));
        Module::Structure(self.joined(frame, [Entry::Veil(Veil::Extra), Entry::Open(listed)]))
    }

    /// `None` while it is being read.
    fn basis_structure(&mut self, name: &str) -> Option<Module> {
        let (path, text) = library::sml_file(name)?;
        let key = self.symbol(path);
        if let Some(module) = self.library.get(&key) {
            return matches!(module, Module::Structure(_)).then(|| module.clone());
        }
        self.library.insert(key, Module::Unknown(None));
        let file = self.provider.add_library(path, text);
        self.session.library_files.insert(file);
        let (name, implementation) = (name.into(), Some(file));
        let files = ModuleFiles { name, language: Language::Sml, implementation, interface: None };
        let module = self.read_module(&files)?;
        self.library.insert(key, module.clone());
        Some(module)
    }
}
