//! Paths to their meanings.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};

use super::{Failure, Typed, Typer, node};
use crate::core::{Expr, ExprKind};
use crate::env::{
    Candidates, Entry, FrameId, Module, NO_REGION, Space, Trust, Value, Veil, Within,
};
use crate::library::Listing;
use crate::types::{Passing, Ty};

/// The outcome of looking up a path.
#[derive(Default)]
pub(super) struct Resolved {
    pub entry: Option<Entry>,
    /// The entry may be hidden, or may not be in scope at all.
    pub veiled: bool,
    /// If it is veiled, every known definition that the name may mean.
    pub candidates: Candidates,
    /// Something unknown may bind the name.
    pub open_ended: bool,
    /// The name of the path's module, if that was not found.
    pub missing: Option<Arc<str>>,
    /// A standard module that may be the source of the name, though the built-in library lacks it.
    pub maybe_standard: Option<&'static str>,
}

impl Resolved {
    /// What the core calls the value at `path`, if its definition is not known for sure.
    pub fn foreign_name(&self, path: &ast::Path) -> String {
        // No module has a name in parentheses, so no assumption about a missing module can apply.
        match (&self.missing, self.maybe_standard) {
            (Some(module), _) => format!("{module}.{}", path.name),
            (_, Some(module)) => format!("({module}.{})", path.name),
            _ if self.entry.is_none() && !path.modules.is_empty() => format!("({path})"),
            _ => path.to_string(),
        }
    }

    fn sure_value(&self) -> Option<Value> {
        match self.entry {
            Some(Entry::Value(value)) if !self.veiled && value.trust != Trust::Broken => {
                Some(value)
            }
            _ => None,
        }
    }
}

impl Typer<'_> {
    pub(super) fn resolve(&mut self, space: Space, path: &ast::Path) -> Resolved {
        match self.within(&path.modules, path.span) {
            Ok(within) => self.resolve_within(within, space, &path.name),
            Err(missing) => Resolved { open_ended: true, missing, ..Resolved::default() },
        }
    }

    pub(super) fn resolve_within(&self, within: Within, space: Space, name: &str) -> Resolved {
        let found = self.frames.find(within, space, name);
        let mut candidates = found.veiled.then(|| self.frames.candidates(within, space, name));
        if let (Space::Module, Some(outer), Some(all)) = (space, found.standard, &mut candidates) {
            all.entries.insert(0, Entry::Module(unknown_submodule(outer, name)));
        }
        Resolved {
            entry: found.entry.cloned(),
            veiled: found.veiled,
            candidates: candidates.unwrap_or_default(),
            open_ended: found.open_ended,
            missing: found.standard.filter(|_| found.is_surely_standard).map(Arc::from),
            maybe_standard: found.standard.filter(|_| !found.is_surely_standard),
        }
    }

    /// What `module`, which is loaded, exports under a name.
    pub(super) fn member(&self, module: &Module, space: Space, name: &str) -> Resolved {
        match module {
            Module::Structure(frame) => self.resolve_within(Within::Exports(*frame), space, name),
            Module::Unknown(Some(outer)) if space == Space::Module => {
                let entries = vec![Entry::Module(unknown_submodule(outer, name))];
                let candidates = Candidates { entries, is_bound: false };
                Resolved { veiled: true, open_ended: true, candidates, ..Resolved::default() }
            }
            Module::Unknown(missing) => {
                Resolved { open_ended: true, missing: missing.clone(), ..Resolved::default() }
            }
            _ => Resolved { open_ended: true, ..Resolved::default() },
        }
    }

    /// Where to look for a name that follows `modules`, or else the name of the unknown module.
    pub(super) fn within(
        &mut self,
        modules: &[String],
        span: Span,
    ) -> Result<Within, Option<Arc<str>>> {
        let Some((last, outer)) = modules.split_last() else {
            return Ok(Within::Scope(self.env()));
        };
        let module = self.module_named(outer, last, span);
        match self.force(module) {
            Module::Structure(frame) => Ok(Within::Exports(frame)),
            Module::Unknown(name) => Err(name),
            _ => Err(None),
        }
    }

    /// The module at a path, loaded.
    pub(super) fn module_at(&mut self, path: &ast::Path) -> Module {
        let module = self.module_named(&path.modules, &path.name, path.span);
        self.force(module)
    }

    pub(super) fn module_named(&mut self, outer: &[String], name: &str, span: Span) -> Module {
        let found = match self.within(outer, span) {
            Ok(within) => self.resolve_within(within, Space::Module, name),
            Err(Some(outer)) => return unknown_submodule(&outer, name),
            Err(None) => return Module::Unknown(None),
        };
        let is_bound = if found.veiled { found.candidates.is_bound } else { found.entry.is_some() };
        if is_bound || !outer.is_empty() || name.contains('(') {
            return self.found_module(found);
        }
        self.demand_use(&found, Space::Module, name, span);
        let file = Module::File(self.symbol(name), span.file);
        if !found.veiled {
            return file;
        }
        self.any_of(modules_among(found.candidates.entries).chain([file]).collect())
    }

    pub(super) fn found_module(&mut self, found: Resolved) -> Module {
        match found.entry {
            _ if found.veiled => self.any_of(modules_among(found.candidates.entries).collect()),
            Some(Entry::Module(module)) => module,
            _ => Module::Unknown(None),
        }
    }

    /// Loads a module, if it is another file's.
    pub(super) fn force(&mut self, module: Module) -> Module {
        match module {
            Module::File(name, user) => self.import(name, user),
            _ => module,
        }
    }

    /// A module of the library, with the other names that it really has.
    pub(super) fn listed(&mut self, frame: FrameId, name: &str) -> FrameId {
        let Some(listing) = self.listing(name, Some(frame)) else { return frame };
        self.joined(frame, [Entry::Veil(Veil::Standard(listing.into())), Entry::Open(frame)])
    }

    /// The listing of a standard module, whose built-in part is `own`.
    pub(super) fn listing(&self, name: &str, own: Option<FrameId>) -> Option<Listing> {
        let find = |frame, name: &str| self.frames.find(Within::Exports(frame), Space::Value, name);
        let is_defined = |name: &str| own.is_some_and(|frame| find(frame, name).entry.is_some());
        Some(Listing::of(name)?.with_built_in(is_defined))
    }

    /// The values that a standard module which is not built in, such as `Float.Array`, may bring
    /// into scope. Nothing is known of them, but `--safety` needs to know whose they are.
    pub(super) fn maybe_listed(&mut self, module: &Module) -> Option<Entry> {
        let Module::Unknown(Some(name)) = module else { return None };
        let prefix = if self.is_sml() { "Sml." } else { "" };
        let veil = Veil::Standard(Listing::of(&format!("{prefix}{name}"))?.into());
        let frame = self.frames.add(None, NO_REGION, Span::default());
        self.frames.push(frame, None, Entry::Veil(veil), 0, true);
        Some(Entry::Maybe(frame))
    }

    /// A module of nameless entries, in the region of the frame `like`.
    pub(super) fn joined(
        &mut self,
        like: FrameId,
        entries: impl IntoIterator<Item = Entry>,
    ) -> FrameId {
        let frame = self.frames.add(None, self.frames.get(like).region, Span::default());
        entries.into_iter().for_each(|entry| self.frames.push(frame, None, entry, 0, true));
        frame
    }

    /// Brings a module's names into the current frame, as `open` or as `include`.
    pub(super) fn open(&mut self, module: Module, from: u32, include: bool) {
        let module = self.force(module);
        let listed = self.maybe_listed(&module);
        // No path has this name. It tells whose values a functor gets along with this module.
        let key = (Space::Module, self.symbol(ast::ANY_NAME));
        let source = (include && matches!(module, Module::Unknown(Some(_))))
            .then(|| self.maybe([(key, Entry::Module(module.clone()))]));
        let entry = match module {
            Module::Structure(frame) => {
                if include {
                    let included = self.frames.region(frame);
                    self.region_mut().includes.extend(included);
                }
                Entry::Open(frame)
            }
            _ => Entry::Veil(Veil::Total),
        };
        for entry in [entry].into_iter().chain(listed).chain(source) {
            self.frames.push(self.cx.here.frame, None, entry, from, include);
        }
    }

    /// A use of a value, at a fresh instance of its type.
    pub(super) fn value(&mut self, path: &ast::Path) -> Typed<Expr> {
        if self.is_sml() { self.sml_value(path) } else { self.named_value(path) }
    }

    pub(super) fn named_value(&mut self, path: &ast::Path) -> Typed<Expr> {
        self.called_value(path, &[])
    }

    /// The same for a value that is applied to arguments with these labels.
    pub(super) fn called_value(&mut self, path: &ast::Path, args: &[Passing]) -> Typed<Expr> {
        let found = self.resolve(Space::Value, path);
        if found.entry.is_none() && !found.open_ended {
            return Err(self.unbound("value", path));
        }
        Ok(match found.sure_value() {
            Some(value) => self.use_value(value, path.span),
            None => self.doubtful_value(&found, found.foreign_name(path).into(), args, path.span),
        })
    }

    pub(super) fn found_value(
        &mut self,
        found: &Resolved,
        name: impl FnOnce() -> String,
        span: Span,
    ) -> Expr {
        match found.sure_value() {
            Some(value) => self.use_value(value, span),
            None => self.doubtful_value(found, name().into(), &[], span),
        }
    }

    pub(super) fn use_value(&mut self, value: Value, span: Span) -> Expr {
        self.store.doubt |= match value.trust {
            Trust::Sure => false,
            Trust::Weak => self.cx.any_doubt,
            Trust::Doubtful | Trust::Broken => true,
        };
        node(ExprKind::Var(value.var), self.store.instantiate(value.scheme), span)
    }

    /// The error for a name that nothing can bind. No guess about types has a part in it.
    pub(super) fn unbound(&mut self, what: &str, path: &ast::Path) -> Box<Failure> {
        let doubt = std::mem::take(&mut self.store.doubt);
        let failure = self.error(path.span, format!("the {what} `{path}` is not defined"));
        self.store.doubt = doubt;
        failure
    }

    /// Whether a type is predefined or from `Stdlib`. Libraries keep the meaning of these names.
    pub(super) fn is_basic(&self, ty: Ty) -> bool {
        let basic = self.session.predefined.basic_tycons;
        ty == Ty::UNIT || self.store.head(ty).is_some_and(|id| (id.0 as usize) < basic)
    }
}

/// A submodule of a module that was not found, or one of a standard module that is not built in.
fn unknown_submodule(outer: &str, name: &str) -> Module {
    Module::Unknown(Some(format!("{outer}.{name}").into()))
}

pub(super) fn modules_among(entries: Vec<Entry>) -> impl Iterator<Item = Module> {
    entries.into_iter().filter_map(|it| if let Entry::Module(it) = it { Some(it) } else { None })
}
