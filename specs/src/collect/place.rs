//! Gives each item its site, and each spec its variable. An item in a functor or a signature has
//! a site for each time that the text was read.

use std::sync::Arc;

use catalyst_frontend::core::{Language, Origin, Role, UnitId, VarId};
use catalyst_frontend::{Loaded, OpaqueText, Place, RegionId, RegionKind, SignatureUse};
use catalyst_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use super::hiding::OpaqueModule;
use super::read::{About, Texts, units};
use super::targets::Targets;
use crate::codes;
use crate::logic::{Trust, Unreachable};
use crate::syntax::Comment;
use crate::syntax::ast::{Item, Signature, Target};
use crate::table::{Declaration, Scope, Site, Table};

const HIDDEN: &str = "a name that a later `include` of a recursive or first-class module may hide";

#[derive(Default)]
pub struct Placed {
    pub table: Table,
    /// A function's come before those of the functions in it.
    pub jobs: Vec<Job>,
    pub broken: FxHashSet<VarId>,
    pub unreachable: Vec<Unreachable>,
    /// The comments in module types that nothing in their own file has.
    pub unused: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Whether the specs of module types are placed at their definitions too.
#[derive(Clone, Copy, PartialEq)]
pub enum Trials {
    Skipped,
    Placed,
}

/// A spec to elaborate.
#[derive(Clone)]
pub struct Job {
    pub signature: Arc<Signature>,
    pub site: Site,
    pub subject: Subject,
    /// Whether the variable is a copy of one that has this spec.
    pub is_copied: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    Variable(VarId),
    Foreign(Arc<str>),
}

/// How items came to be at a place.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Comment,
    File,
    /// A file that is shared among units, so that this one need not define every name.
    SharedFile,
    Library,
}

struct Placer<'a> {
    loaded: &'a Loaded,
    targets: Targets<'a>,
    opaque_modules: &'a [OpaqueModule],
    placed: Placed,
    /// The targets that were found in some unit.
    found: FxHashSet<Span>,
    missing: Vec<Diagnostic>,
    trials: Trials,
    /// The comments that were placed in the unit of their own file.
    used: FxHashSet<Span>,
}

impl Placed {
    pub fn new(loaded: &Loaded, texts: &Texts, safety: bool, trials: Trials) -> Placed {
        let (placed, found) = (Placed::default(), FxHashSet::default());
        let mut placer = Placer {
            loaded,
            targets: Targets::new(loaded),
            opaque_modules: &texts.opaque_modules,
            placed,
            found,
            missing: vec![],
            trials,
            used: FxHashSet::default(),
        };
        let (built_in, written): (Vec<_>, Vec<_>) =
            texts.files.iter().partition(|file| !texts.owners.contains_key(&file.file));
        built_in.iter().for_each(|file| placer.file(&file.about, &file.items));
        placer.comments(texts);
        written.iter().for_each(|file| placer.file(&file.about, &file.items));
        placer.finish(texts, safety)
    }
}

impl Placer<'_> {
    fn file(&mut self, about: &About, items: &[Item]) {
        let Loaded { program, scopes, .. } = self.loaded;
        let end = |unit| Place { region: scopes.root(unit), offset: u32::MAX };
        match about {
            About::Prelude => {
                let site = Site {
                    scope: Scope::Prelude,
                    place: None,
                    unit: None,
                    language: Language::OCaml,
                };
                self.without_source(items, &site, "");
            }
            About::Foreign(module, user) => {
                let site = Site { scope: Scope::Foreign(module.clone()), ..self.site(end(*user)) };
                self.without_source(items, &site, module);
            }
            About::Unit(unit) if program.unit(*unit).role == Role::Library => {
                self.items(items, end(*unit), Source::Library);
            }
            About::Unit(unit) => self.items(items, end(*unit), Source::File),
            About::Checked => {
                let mut about: Vec<UnitId> = units(program, Role::Checked).collect();
                let first = about.first().copied();
                about.retain(|&unit| {
                    items.iter().any(|item| self.names_something(item, scopes.root(unit)))
                });
                let source = if about.len() > 1 { Source::SharedFile } else { Source::File };
                about.extend(first.filter(|_| about.is_empty()));
                about.into_iter().for_each(|unit| self.items(items, end(unit), source));
            }
        }
    }

    fn comments(&mut self, texts: &Texts) {
        let scopes = &self.loaded.scopes;
        let nested: FxHashSet<_> =
            scopes.regions().flat_map(|(_, region)| &region.children).collect();
        for (id, region) in scopes.regions() {
            let Some(comments) = texts.comments.get(&region.span.file) else { continue };
            if nested.contains(&id) {
                continue;
            }
            for (span, comment) in comments {
                if let Comment::Items(items) = comment
                    && (region.parent.is_none() || region.span.contains(*span))
                    && !self.is_abandoned(id, *span)
                {
                    self.comment(items, *span, self.targets.place(id, *span), texts);
                }
            }
        }
    }

    /// Whether a region is what was read of an opaque definition before it failed.
    fn is_abandoned(&self, region: RegionId, comment: Span) -> bool {
        let outer = self.targets.around(region).skip(1);
        let mut opaque = outer.flat_map(|outer| &self.loaded.scopes.region(outer).opaque);
        opaque.any(|text| text.span.contains(comment))
    }

    fn comment(&mut self, items: &[Item], span: Span, place: Place, texts: &Texts) {
        let scopes = &self.loaded.scopes;
        let opaque =
            scopes.region(place.region).opaque.iter().find(|text| text.span.contains(span));
        let is_unread = self.targets.around(place.region).any(|region| {
            scopes.region(region).kind == RegionKind::ModuleType
                && scopes.region(region).span.contains(span)
        }) && !matches!(scopes.region(place.region).kind, RegionKind::Signature(_));
        let region = scopes.region(place.region);
        if region.kind == RegionKind::Signature(SignatureUse::Trial) {
            self.placed.unused.push(span);
            if self.trials == Trials::Skipped {
                return;
            }
        } else if !is_unread && texts.owners.get(&span.file) == Some(&region.unit) {
            self.used.insert(span);
        }
        match opaque {
            _ if is_unread => {}
            None => self.items(items, place, Source::Comment),
            Some(text) => self.within_opaque(items, place, text),
        }
    }

    /// A claim that cannot be checked must not pass in silence. The definition around it gets a
    /// spec with no condition, for which it is reported as unsupported.
    fn within_opaque(&mut self, items: &[Item], place: Place, text: &OpaqueText) {
        let Some(var) = text.var else { return self.unreachable(items, "", &text.reason) };
        let mut claims = items.iter().filter_map(|item| match item {
            Item::Signature(signature) if signature.trust == Trust::Claimed => Some(signature),
            _ => None,
        });
        if let Some(claim) = claims.next() {
            let claim = Arc::new(claim.without_conditions());
            self.add(&claim, self.site(place), Subject::Variable(var));
        }
    }

    /// Notes claims that cannot be checked, for a reason that completes "it uses ...". Their names get `prefix`.
    fn unreachable(&mut self, items: &[Item], prefix: &str, reason: &str) {
        for item in items {
            match item {
                Item::Signature(claim) if claim.trust == Trust::Claimed => {
                    self.placed.unreachable.push(Unreachable {
                        name: format!("{prefix}{}", claim.target.text()),
                        span: claim.target.span,
                        reason: reason.to_owned(),
                    });
                }
                Item::Module(name, items) => {
                    self.unreachable(items, &format!("{prefix}{}.", name.text()), reason);
                }
                Item::Signature(_) | Item::Definition(_) | Item::Broken(_) => {}
            }
        }
    }

    fn items(&mut self, items: &[Item], place: Place, source: Source) {
        for item in items {
            match item {
                Item::Definition(definition) => {
                    let (definition, site) = (definition.clone(), self.site(place));
                    let is_copy = self.loaded.scopes.region(place.region).copy_of.is_some();
                    let is_lazy = is_copy || matches!(source, Source::Library | Source::SharedFile);
                    self.placed.table.declare(Declaration { definition, site, is_lazy });
                }
                Item::Signature(signature) => self.signature(signature, place, source),
                Item::Broken(target) => {
                    self.placed.broken.extend(self.resolve(target, place, source))
                }
                Item::Module(name, items) => self.module(name, items, place.region, source),
            }
        }
    }

    fn module(&mut self, name: &Target, items: &[Item], outer: RegionId, source: Source) {
        let Some(region) = self.targets.container(outer, &name.path) else {
            if let Some(text) = self.targets.opaque_module(outer, &name.path) {
                self.found.insert(name.span);
                return self.unreachable(items, &format!("{}.", name.text()), &text.reason);
            }
            return self.missing.push(self.targets.no_module(name, outer));
        };
        self.found.insert(name.span);
        if self.may_be_hidden(name, outer, source) {
            return self.unreachable(items, &format!("{}.", name.text()), HIDDEN);
        }
        let source = if source == Source::Comment { Source::File } else { source };
        // Within a copy, the enclosing module has already placed these items in each copy.
        let is_first = self.targets.copies_of_region(outer).is_empty();
        let copies = if is_first { self.targets.copies_of_region(region) } else { &[] };
        for region in [&[region], copies].concat() {
            self.items(items, Place { region, offset: u32::MAX }, source);
        }
    }

    fn signature(&mut self, signature: &Arc<Signature>, place: Place, source: Source) {
        let target = &signature.target;
        let Some(var) = self.resolve(target, place, source) else {
            let modules: Vec<&str> = target.path.iter().map(|part| &**part).collect();
            let is_foreign = signature.trust != Trust::Claimed
                && modules.len() > 1
                && modules[0].starts_with(char::is_uppercase)
                && self.loaded.scopes.module(place, &modules[..1]).is_none();
            if is_foreign {
                let module = self.loaded.scopes.missing_module(place, modules[0]);
                let module = module.as_deref().unwrap_or(modules[0]);
                let name = format!("{module}.{}", modules[1..].join("."));
                return self.add(signature, self.site(place), Subject::Foreign(name.into()));
            }
            let outer = &target.path[..target.path.len() - 1];
            if let Some(text) = self.targets.opaque_module(place.region, outer) {
                self.found.insert(target.span);
                return self.unreachable(&[Item::Signature(signature.clone())], "", &text.reason);
            }
            let is_inline = source == Source::Comment && target.path.len() == 1;
            return self.missing.push(self.targets.not_found(target, place, is_inline));
        };
        self.found.insert(target.span);
        if signature.trust == Trust::Claimed && !self.targets.is_provable(var, place.region) {
            let name = target.text();
            let message =
                format!("`{name}` is defined in another file, so its spec cannot be proved here");
            let note = "write `assume` before it, or define a function here that calls it";
            let error = Diagnostic::error(codes::TARGET, target.span, message).with_note(note);
            return self.placed.diagnostics.push(error);
        }
        if signature.trust == Trust::Claimed && self.may_be_hidden(target, place.region, source) {
            return self.unreachable(&[Item::Signature(signature.clone())], "", HIDDEN);
        }
        let is_adjacent = source == Source::Comment && target.path.len() == 1;
        let home = self
            .targets
            .home(var)
            .filter(|home| self.targets.around(home.region).any(|r| r == place.region));
        let mut site = self.site(place);
        match home {
            Some(home) if is_adjacent && home.region == place.region => site.place = Some(home),
            Some(home) if !is_adjacent => site = self.site(home),
            _ => {}
        }
        self.add(signature, site, Subject::Variable(var));
    }

    /// A `.spec` file speaks of what is exported, which may be an opaque module's value.
    fn may_be_hidden(&self, target: &Target, region: RegionId, source: Source) -> bool {
        matches!(source, Source::File | Source::SharedFile)
            && !self.opaque_modules.is_empty()
            && self.targets.doubtful_step(region, &target.path).is_some_and(|name| {
                self.opaque_modules.iter().any(|module| module.may_export(name))
            })
    }

    fn resolve(&self, target: &Target, place: Place, source: Source) -> Option<VarId> {
        match &target.path[..] {
            [name] if source == Source::Comment => self.targets.next(place, name),
            // The paper's tool finds a local function by its name alone.
            [name] if self.site(place).language == Language::Sml => {
                let outermost = self.targets.last(place.region, &target.path);
                outermost.or_else(|| self.targets.nested(place.region, name))
            }
            path => self.targets.last(place.region, path),
        }
    }

    fn names_something(&self, item: &Item, root: RegionId) -> bool {
        let is_opaque = |path| self.targets.opaque_module(root, path).is_some();
        match item {
            Item::Signature(signature) => {
                let path = &signature.target.path;
                self.targets.last(root, path).is_some() || is_opaque(path)
            }
            Item::Module(name, _) => {
                self.targets.container(root, &name.path).is_some() || is_opaque(&name.path)
            }
            Item::Definition(_) | Item::Broken(_) => false,
        }
    }

    fn without_source(&mut self, items: &[Item], site: &Site, module: &str) {
        for item in items {
            match item {
                Item::Definition(definition) => {
                    let (definition, site) = (definition.clone(), site.clone());
                    self.placed.table.declare(Declaration { definition, site, is_lazy: false });
                }
                Item::Signature(signature) => {
                    let name = format!("{module}.{}", signature.target.text());
                    self.add(signature, site.clone(), Subject::Foreign(name.into()));
                }
                Item::Module(name, items) => {
                    let inner = format!("{module}.{}", name.text());
                    let site =
                        Site { scope: Scope::Foreign(inner.as_str().into()), ..site.clone() };
                    self.without_source(items, &site, &inner);
                }
                Item::Broken(_) => {}
            }
        }
    }

    fn add(&mut self, signature: &Arc<Signature>, site: Site, subject: Subject) {
        self.placed.jobs.push(Job {
            signature: signature.clone(),
            site,
            subject,
            is_copied: false,
        });
    }

    fn site(&self, place: Place) -> Site {
        let unit = self.loaded.scopes.region(place.region).unit;
        let language = self.loaded.program.unit(unit).language;
        Site { scope: Scope::Region(place.region), place: Some(place), unit: Some(unit), language }
    }

    /// An argument must be held to the relations that the functor's body was promised, though
    /// another signature may have given the parameter its spec.
    fn site_of_copy(&self, job: &Job, var: VarId, copy: VarId) -> Site {
        let Some(home) = self.targets.home(copy) else { return job.site.clone() };
        let is_at_home =
            self.targets.home(var).is_some_and(|own| job.site.scope == Scope::Region(own.region));
        match self.loaded.program.variable(var).origin == Origin::Parameter && !is_at_home {
            true => Site { scope: job.site.scope.clone(), ..self.site(home) },
            false => self.site(home),
        }
    }

    fn finish(mut self, texts: &Texts, safety: bool) -> Placed {
        let program = &self.loaded.program;
        self.missing.retain(|error| !self.found.contains(&error.span));
        self.placed.diagnostics.append(&mut self.missing);
        self.placed.unused.retain(|span| !self.used.contains(span));
        // A spec that reaches into a functor from outside is for each copy too.
        let key = |job: &Job| (job.subject.clone(), job.signature.span);
        let mut seen: FxHashSet<_> = self.placed.jobs.iter().map(key).collect();
        for job in self.placed.jobs.clone() {
            let Subject::Variable(var) = job.subject else { continue };
            for copy in self.targets.copies_of(var).to_vec() {
                if seen.insert((Subject::Variable(copy), job.signature.span)) {
                    self.add(
                        &job.signature,
                        self.site_of_copy(&job, var, copy),
                        Subject::Variable(copy),
                    );
                }
            }
        }
        let mut jobs = std::mem::take(&mut self.placed.jobs);
        let mut readings = FxHashSet::default();
        jobs.retain(|job| readings.insert((key(job), job.site.scope.clone())));
        jobs.retain_mut(|job| {
            let span = job.signature.span;
            let is_wanted = safety || job.signature.trust != Trust::Safety;
            let Subject::Variable(var) = job.subject else { return is_wanted };
            let original = program.variable(var).copy_of;
            job.is_copied =
                original.is_some_and(|var| seen.contains(&(Subject::Variable(var), span)));
            let is_parameter =
                program.variable(original.unwrap_or(var)).origin == Origin::Parameter;
            is_wanted
                && (texts.owners.contains_key(&span.file)
                    || is_parameter
                    || texts.reached.contains(&var))
        });
        let depth =
            |job: &Job| job.site.place.map(|place| self.targets.around(place.region).count());
        jobs.sort_by_cached_key(|job| (job.is_copied, depth(job)));
        let broken = self.placed.broken.clone();
        self.placed.broken.extend(broken.into_iter().flat_map(|var| self.targets.copies_of(var)));
        self.placed.unreachable.sort_by_key(|claim| claim.span);
        self.placed.unreachable.dedup_by_key(|claim| claim.span);
        Placed { jobs, ..self.placed }
    }
}
