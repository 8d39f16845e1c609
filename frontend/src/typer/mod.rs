//! Name resolution, Hindley-Milner inference and lowering, in one pass over the surface tree.
//!
//! Until [`finish`] has run, each type in the core is a placeholder for a node of the store.

mod applications;
mod bindings;
mod cases;
mod constraints;
mod constructors;
mod declarations;
mod derived;
mod doubt;
mod errors;
mod expressions;
mod finish;
mod formats;
mod functions;
mod functor_types;
mod functors;
mod labels;
mod lookup;
mod matching;
mod mentioned;
mod mentions;
mod opaque;
mod packages;
mod patterns;
mod predefined;
mod reach;
mod records;
mod retype;
mod signatures;
mod sml;
mod structures;
mod timing;
mod type_expressions;
mod units;

use std::sync::Arc;

use catalyst_syntax::ast::SpecComment;
use catalyst_syntax::{Attribute, Diagnostic, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::errors::{Failure, Typed};
use crate::core::{
    Expr, ExprKind, Language, Origin, Pattern, PatternKind, Program, Role, UnitId, VarId, Variable,
};
use crate::env::{Entry, Env, FrameId, Frames, Module, Signature, Space, Symbol};
use crate::types::{Store, Ty};
use crate::{Loaded, Provider, Region, RegionId, RegionKind};

pub(crate) struct Typer<'a> {
    program: &'a mut Program,
    frames: &'a mut Frames,
    store: &'a mut Store,
    regions: &'a mut Vec<Region>,
    comments: &'a mut FxHashMap<FileId, Vec<SpecComment>>,
    roots: &'a mut Vec<(RegionId, Option<RegionId>)>,
    imports: &'a mut FxHashMap<(Symbol, FileId), Module>,
    library: &'a mut FxHashMap<Symbol, Module>,
    session: &'a mut Session,
    provider: &'a mut dyn Provider,
    diagnostics: Vec<Diagnostic>,
    /// The given modules that are parsed but not yet typed.
    waiting: FxHashMap<FileId, units::Trees>,
    pending: finish::Pending,
    cx: Context,
}

/// What outlives a run of the typer, so that it can go on later.
#[derive(Debug, Default)]
pub(crate) struct Session {
    predefined: predefined::Predefined,
    /// Each module that has been read, by its first file. `None` while it is being read.
    modules: FxHashMap<FileId, Option<Module>>,
    library_files: FxHashSet<FileId>,
    /// The primitive that each of the user's `external`s names.
    pub(crate) externals: std::collections::BTreeMap<VarId, Arc<str>>,
    /// The values that are held to a module type or a functor which an unknown module may hide.
    pub(crate) doubted: FxHashSet<VarId>,
    sml: sml::Shared,
    /// The file in whose scope each lone expression was read.
    hosts: FxHashMap<FileId, FileId>,
    /// The variables and regions of functors' own text, by where they are written.
    original_variables: FxHashMap<(Span, Span, Arc<str>), VarId>,
    original_regions: FxHashMap<(Span, Span), RegionId>,
    /// The parameter and the result of each functor's own text, by its span and that of its body.
    original_functors: FxHashMap<(Span, Span), (Module, Module)>,
    /// The calls in functors' own text that give every parameter, and leave out the labels.
    full_calls: FxHashSet<Span>,
    module_type_names: FxHashSet<Symbol>,
    /// The attributes of the files that derive code from types.
    attributes: FxHashMap<FileId, Arc<[Attribute]>>,
    /// The types of first-class modules that each module knows of, by its first file.
    package_types: FxHashMap<FileId, Vec<Signature>>,
}

/// The state of the unit being read. Reading a dependency sets it aside.
#[derive(Default)]
struct Context {
    name: Arc<str>,
    role: Option<Role>,
    language: Option<Language>,
    /// How many units are waiting for this one.
    depth: usize,
    here: Position,
    variables: Vec<VarId>,
    regions: Vec<RegionId>,
    type_variables: type_expressions::TypeVariables,
    /// The errors of `val`s, by path. A later `val` of the same name takes the place of one.
    mismatches: FxHashMap<(Path, Symbol), Diagnostic>,
    in_definition: bool,
    /// Whether any definition so far rests on a guess.
    any_doubt: bool,
    /// The bytes of functor text read again so far.
    copied: usize,
    owed: reach::Owed,
    packages: packages::Packages,
    sml: sml::Waiting,
}

/// The part of the context that nested code changes and restores.
#[derive(Clone, Default)]
struct Position {
    frame: FrameId,
    path: Path,
    in_functor: bool,
    /// The number of functor applications being copied.
    copies: usize,
    /// The argument of the innermost of them.
    application: Option<Span>,
    /// The name of the functor parameter whose signature is being read, and the path within it.
    parameter: Option<(Span, usize)>,
    quiet: bool,
    /// Whether the module type or the functor being read is only a candidate for its name.
    is_candidate: bool,
    /// Whether the signature being read leaves types in view, as SML's `:` does.
    shows_types: bool,
    /// Whether it has a `sharing` constraint, so that any two of its types may be one.
    shares_types: bool,
}

/// Modules and named functions, outermost first.
type Path = Arc<[Arc<str>]>;

impl<'a> Typer<'a> {
    pub(crate) fn new(loaded: &'a mut Loaded, provider: &'a mut dyn Provider) -> Self {
        let Loaded { program, scopes, .. } = loaded;
        let pending = finish::Pending::after(program, scopes.regions.len());
        let mut typer = Typer {
            program,
            frames: &mut scopes.frames,
            store: &mut scopes.store,
            regions: &mut scopes.regions,
            comments: &mut scopes.comments,
            roots: &mut scopes.roots,
            imports: &mut scopes.imports,
            library: &mut scopes.library,
            session: &mut scopes.session,
            provider,
            diagnostics: Vec::new(),
            waiting: FxHashMap::default(),
            pending,
            cx: Context::default(),
        };
        if typer.program.types.is_empty() {
            typer.predefine();
        }
        typer
    }

    fn env(&self) -> Env {
        self.frames.end(self.cx.here.frame)
    }

    fn region(&self) -> RegionId {
        self.frames.get(self.cx.here.frame).region
    }

    fn region_mut(&mut self) -> &mut Region {
        let region = self.region();
        &mut self.regions[region.0 as usize]
    }

    fn symbol(&mut self, text: &str) -> Symbol {
        self.frames.symbols.intern(text)
    }

    fn shared(&mut self, text: &str) -> Arc<str> {
        let symbol = self.symbol(text);
        self.frames.symbols.text(symbol).clone()
    }

    /// Binds a name in the current frame, from the offset `from` on.
    fn bind(&mut self, space: Space, name: &str, entry: Entry, from: u32) {
        if space == Space::Constructor && self.is_sml() {
            // In SML a value and a constructor hide each other.
            self.bind(Space::Value, name, entry.clone(), from);
        }
        let symbol = self.symbol(name);
        self.session.module_type_names.extend((space == Space::ModuleType).then_some(symbol));
        self.frames.push(self.cx.here.frame, Some((space, symbol)), entry, from, true);
    }

    /// Runs `read`, and then returns to the current position.
    fn restoring<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let here = self.cx.here.clone();
        let result = read(self);
        self.cx.here = here;
        result
    }

    /// Runs `read` in a new frame for the text at `span`.
    fn scoped<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.cx.here.frame;
        let frame = self.frames.add(Some(self.env()), self.region(), span);
        self.region_mut().frames.push(frame);
        self.cx.here.frame = frame;
        let result = read(self);
        self.cx.here.frame = outer;
        result
    }

    /// Goes to where a functor or a signature was written. The frame has no text of its own.
    fn revisit(&mut self, env: Env) {
        let region = self.frames.get(env.frame).region;
        self.cx.here.frame = self.frames.add(Some(env), region, Span::default());
    }

    /// Goes into a new region, within the current frame.
    fn enter_region(&mut self, kind: RegionKind, name: Option<Arc<str>>, span: Span) -> RegionId {
        let id = RegionId(self.regions.len() as u32);
        let here = &self.cx.here;
        let around = self.frames.get(here.frame);
        let parent = self.frames.region(here.frame);
        if let Some(parent) = parent.filter(|_| around.span != Span::default()) {
            self.regions[parent.0 as usize].children.push(id);
        }
        let key = (here.parameter.map_or(span, |(name, _)| name), span);
        let mut copy_of = None;
        if here.copies > 0 {
            copy_of = self.session.original_regions.get(&key).copied();
        } else if here.in_functor && (here.parameter.is_some() || !is_signature(kind)) {
            self.session.original_regions.entry(key).or_insert(id);
        }
        let frame = self.frames.add(Some(self.env()), id, span);
        self.regions.push(Region {
            kind,
            name,
            span,
            unit: UnitId(0),
            parent,
            children: Vec::new(),
            copy_of,
            definitions: Vec::new(),
            opaque: Vec::new(),
            includes: Vec::new(),
            frames: vec![frame],
        });
        self.cx.regions.push(id);
        self.cx.here.frame = frame;
        id
    }

    fn extend_path(&mut self, name: &str) -> Arc<str> {
        let name = self.shared(name);
        self.cx.here.path = self.cx.here.path.iter().cloned().chain([name.clone()]).collect();
        name
    }

    fn new_variable(&mut self, name: &str, span: Span, ty: Ty) -> VarId {
        let id = VarId(self.program.variables.len() as u32);
        let name = self.shared(name);
        let here = &self.cx.here;
        let mut copy_of = None;
        if here.copies > 0 || here.in_functor {
            // Many parameters share the text of one signature, and so may their submodules.
            let key = match here.parameter {
                Some((parameter, depth)) => (parameter, span, here.path[depth..].join(".").into()),
                None => (span, span, name.clone()),
            };
            if here.copies > 0 {
                copy_of = self.session.original_variables.get(&key).copied();
            } else {
                self.session.original_variables.entry(key).or_insert(id);
            }
        }
        self.program.variables.push(Variable {
            name,
            path: here.path.clone(),
            unit: UnitId(0),
            span,
            ty: ty.placeholder(),
            generic: Vec::new(),
            origin: Origin::Bound,
            exported: false,
            copy_of,
        });
        self.session.doubted.extend(here.is_candidate.then_some(id));
        self.cx.variables.push(id);
        id
    }

    fn variable_mut(&mut self, var: VarId) -> &mut Variable {
        &mut self.program.variables[var.0 as usize]
    }

    /// A variable that the text does not name: the pattern that binds it, and a use of it.
    fn temporary(&mut self, ty: Ty, span: Span) -> (Pattern, Expr) {
        let var = self.new_variable("_", span, ty);
        (name_pattern(var, ty, span), node(ExprKind::Var(var), ty, span))
    }
}

fn is_signature(kind: RegionKind) -> bool {
    matches!(kind, RegionKind::Signature(_))
}

fn node(kind: ExprKind, ty: Ty, span: Span) -> Expr {
    Expr { kind, ty: ty.placeholder(), span }
}

fn any_pattern(ty: Ty, span: Span) -> Pattern {
    Pattern { kind: PatternKind::Any, ty: ty.placeholder(), span }
}

fn name_pattern(var: VarId, ty: Ty, span: Span) -> Pattern {
    let kind = PatternKind::Bind(var, Box::new(any_pattern(ty, span)));
    Pattern { kind, ty: ty.placeholder(), span }
}
