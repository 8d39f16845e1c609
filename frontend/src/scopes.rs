//! What each name means at each place in the text, for those who read specs.

use std::sync::Arc;

use catalyst_syntax::ast::SpecComment;
use catalyst_syntax::{FileId, Span};
use rustc_hash::FxHashMap;

use crate::core::{ConstructorId, Type, UnitId, VarId};
use crate::env::{Entry, Env, FrameId, Frames, Module, Space, Symbol, Within};
use crate::typer::Session;
use crate::types::Store;

#[derive(Debug, Default)]
pub struct Scopes {
    pub(crate) regions: Vec<Region>,
    pub(crate) frames: Frames,
    pub(crate) store: Store,
    pub(crate) comments: FxHashMap<FileId, Vec<SpecComment>>,
    /// For each unit, the regions of its implementation and of its interface.
    pub(crate) roots: Vec<(RegionId, Option<RegionId>)>,
    /// Other files' modules, as each file has named them.
    pub(crate) imports: FxHashMap<(Symbol, FileId), Module>,
    pub(crate) library: FxHashMap<Symbol, Module>,
    pub(crate) session: Session,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RegionId(pub u32);

/// A stretch of text as it was read once. The text of a functor is read again for each
/// application, and that of a signature for each module that has it.
#[derive(Debug)]
pub struct Region {
    pub kind: RegionKind,
    /// The name of the module, functor, parameter or function.
    pub name: Option<Arc<str>>,
    pub span: Span,
    /// The unit whose statements hold its code. A copy's text may be in another file.
    pub unit: UnitId,
    /// The region around its text.
    pub parent: Option<RegionId>,
    /// The regions first read within its text, in its order. A copy or a signature that is read from elsewhere
    /// has a parent, but is not among its children.
    pub children: Vec<RegionId>,
    /// Within a copy of a functor, the region of the functor's own text.
    pub copy_of: Option<RegionId>,
    /// What `let`, `external` and `val` define directly in it, in order, local ones too.
    pub definitions: Vec<Definition>,
    /// The definitions in it that are outside the subset. Nothing within them has a region.
    pub opaque: Vec<OpaqueText>,
    /// The modules and signatures that it includes.
    pub includes: Vec<RegionId>,
    pub(crate) frames: Vec<FrameId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegionKind {
    File,
    /// `struct .. end`
    Structure,
    /// One parameter and the body. Its children are the parameter's signature and the body.
    Functor,
    /// A copy of a `Functor`, made by an application in the region `site`, at `span`.
    Application {
        site: RegionId,
        span: Span,
    },
    /// `sig .. end` or an interface file. Each `val` is a definition.
    Signature(SignatureUse),
    /// The text of `module type S = ..`, which is read where it is used. It defines nothing.
    ModuleType,
    /// The right side of a `let` that defines a function, or any name in a module.
    Function(VarId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignatureUse {
    /// It constrains a module, which has this region. Its variables are the module's.
    Constraint(Option<RegionId>),
    /// A functor's parameter. Its variables have `Origin::Parameter`.
    Parameter,
    /// A parameter in a copy. Its variables are bound to those of the argument in this region.
    Argument(Option<RegionId>),
    /// There is no implementation. Its variables have `Origin::Declared`.
    Declaration,
    /// A module type that has specs, read where it is defined so that their errors can be found.
    /// No code has its variables, and its abstract types are unknown.
    Trial,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Arc<str>,
    /// The name, in this region's text.
    pub span: Span,
    pub var: VarId,
    /// The type that it has here. A `val` may give less than the variable's own.
    pub ty: Type,
}

/// A definition that is outside the subset.
#[derive(Clone, Debug)]
pub struct OpaqueText {
    pub span: Span,
    /// The first variable that it binds. A class or a recursive module binds none.
    pub var: Option<VarId>,
    /// The modules that it binds.
    pub modules: Vec<Arc<str>>,
    /// Completes "it uses ...".
    pub reason: String,
}

/// A byte offset in a region's text. `u32::MAX` is its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub region: RegionId,
    pub offset: u32,
}

impl Scopes {
    pub fn region(&self, id: RegionId) -> &Region {
        &self.regions[id.0 as usize]
    }

    /// Every region. Each comes after its parent.
    pub fn regions(&self) -> impl Iterator<Item = (RegionId, &Region)> {
        (0..).map(RegionId).zip(&self.regions)
    }

    /// The region of a unit's file: its interface, if it has no implementation.
    pub fn root(&self, unit: UnitId) -> RegionId {
        self.roots[unit.0 as usize].0
    }

    pub fn interface(&self, unit: UnitId) -> Option<RegionId> {
        self.roots[unit.0 as usize].1
    }

    /// The values that are held to a module type or a functor which an unknown module may hide.
    pub fn doubted_values(&self) -> impl Iterator<Item = VarId> {
        self.session.doubted.iter().copied()
    }

    /// The user's `external`s, each with the name of its primitive, such as `%divint`.
    pub fn externals(&self) -> impl Iterator<Item = (VarId, &str)> {
        self.session.externals.iter().map(|(var, name)| (*var, &**name))
    }

    /// The `(*: *)` comments of an implementation or an interface, in order.
    pub fn comments(&self, file: FileId) -> &[SpecComment] {
        self.comments.get(&file).map_or(&[], Vec::as_slice)
    }

    /// The modules that a file names and that were not found, in order.
    pub fn missing_modules(&self, file: FileId) -> Vec<&str> {
        let missing = self.imports.iter().filter_map(|((_, user), module)| match module {
            Module::Unknown(name) if *user == file => name.as_deref(),
            _ => None,
        });
        let mut names: Vec<&str> = missing.collect();
        names.sort_unstable();
        names
    }

    /// The name under which a module was not found: `Lib` for `L`, after `module L = Lib`.
    pub fn missing_module(&self, place: Place, name: &str) -> Option<Arc<str>> {
        match self.find_module(place, &[name])? {
            Module::Unknown(name) => name,
            _ => None,
        }
    }

    /// The place of `span`: in `region`, or in the innermost of its descendants that holds it.
    pub fn place(&self, region: RegionId, span: Span) -> Place {
        let children = &self.region(region).children;
        let started =
            children.partition_point(|&child| self.region(child).span.start <= span.start);
        match children[..started].last().filter(|&&child| self.region(child).span.contains(span)) {
            Some(&child) => self.place(child, span),
            None => Place { region, offset: span.start },
        }
    }

    /// The value `modules.name`, unless it may come from a module that was not found.
    pub fn value(&self, place: Place, modules: &[&str], name: &str) -> Option<VarId> {
        let found = self.frames.find(self.within(place, modules)?, Space::Value, name);
        match found.entry {
            Some(Entry::Value(value)) if !found.veiled => Some(value.var),
            _ => None,
        }
    }

    /// The last value of a name that a module is known to define or include.
    pub fn exported(&self, module: RegionId, name: &str) -> Option<VarId> {
        let exports = Within::Exports(self.region(module).frames[0]);
        match self.frames.find(exports, Space::Value, name).entry? {
            Entry::Value(value) => Some(value.var),
            _ => None,
        }
    }

    /// Whether a module includes something unknown that may hide its value or module `name`.
    pub fn may_hide(&self, module: RegionId, name: &str) -> bool {
        let exports = Within::Exports(self.region(module).frames[0]);
        let mut found =
            [Space::Value, Space::Module].into_iter().map(|it| self.frames.find(exports, it, name));
        found.any(|it| it.entry.is_some() && it.veiled)
    }

    /// The constructors of that name, latest first. `true`, `false` and `()` are not among them.
    pub fn constructors(&self, place: Place, modules: &[&str], name: &str) -> Vec<ConstructorId> {
        self.all(place, modules, Space::Constructor, name, |entry| match entry {
            Entry::Constructor(case) => self.store.case(*case).kind.constructor(),
            _ => None,
        })
    }

    /// The records with a field of that name, latest first, and the field's position in each.
    pub fn fields(
        &self,
        place: Place,
        modules: &[&str],
        name: &str,
    ) -> Vec<(ConstructorId, usize)> {
        self.all(place, modules, Space::Field, name, |entry| match entry {
            Entry::Field(tycon, index) => Some((self.store.record(*tycon)?.constructor?, *index)),
            _ => None,
        })
    }

    /// The region of a module: of its signature if it has one, and of its result if it is a
    /// functor. Another file's module is found only if it was loaded.
    pub fn module(&self, place: Place, path: &[&str]) -> Option<RegionId> {
        self.region_of(&self.find_module(place, path)?)
    }

    /// The region behind any signatures that constrain it.
    pub fn implementation(&self, region: RegionId) -> RegionId {
        match self.region(region).kind {
            RegionKind::Signature(SignatureUse::Constraint(Some(inner))) => {
                self.implementation(inner)
            }
            _ => region,
        }
    }

    /// The modules that are opened or included at a place, latest first.
    pub fn opened(&self, place: Place) -> Vec<RegionId> {
        let frames = self.frames.opened(self.env(place));
        frames.into_iter().filter_map(|frame| self.frames.region(frame)).collect()
    }

    pub(crate) fn region_of(&self, module: &Module) -> Option<RegionId> {
        match module {
            Module::Structure(frame) => self.frames.region(*frame),
            Module::Functor(functor) => self.region_of(&functor.generic.as_ref()?.1),
            Module::File(..) => self.region_of(&self.loaded(module.clone())?),
            Module::Unknown(_) => None,
        }
    }

    pub(crate) fn env(&self, place: Place) -> Env {
        let frames = &self.region(place.region).frames;
        let holds = |frame: &&FrameId| {
            let span = self.frames.get(**frame).span;
            (span.start..span.end).contains(&place.offset)
        };
        self.frames.at(*frames.iter().rfind(holds).unwrap_or(&frames[0]), place.offset)
    }

    pub(crate) fn loaded(&self, module: Module) -> Option<Module> {
        let Module::File(name, user) = module else { return Some(module) };
        self.imports.get(&(name, user)).or_else(|| self.library.get(&name)).cloned()
    }

    fn all<T>(
        &self,
        place: Place,
        modules: &[&str],
        space: Space,
        name: &str,
        meaning: impl Fn(&Entry) -> Option<T>,
    ) -> Vec<T> {
        let mut all = Vec::new();
        if let Some(within) = self.within(place, modules) {
            self.frames.find_if(within, space, name, &mut |entry| {
                all.extend(meaning(entry));
                false
            });
        }
        all
    }

    pub(crate) fn within(&self, place: Place, modules: &[&str]) -> Option<Within> {
        if modules.is_empty() {
            return Some(Within::Scope(self.env(place)));
        }
        let mut module = self.find_module(place, modules)?;
        while let Module::Functor(functor) = module {
            module = functor.generic.clone()?.1;
        }
        let Module::Structure(frame) = self.loaded(module)? else { return None };
        Some(Within::Exports(frame))
    }

    pub(crate) fn find_module(&self, place: Place, path: &[&str]) -> Option<Module> {
        let (name, outer) = path.split_last()?;
        let module = match self.frames.find(self.within(place, outer)?, Space::Module, name).entry {
            Some(Entry::Module(module)) => module.clone(),
            None if outer.is_empty() => {
                Module::File(self.frames.symbols.get(name), self.region(place.region).span.file)
            }
            None if outer == ["Stdlib"] => {
                self.library.get(&self.frames.symbols.get(name))?.clone()
            }
            _ => return None,
        };
        self.loaded(module)
    }
}
