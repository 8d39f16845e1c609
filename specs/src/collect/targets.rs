//! The definition that a spec names.

use std::sync::Arc;

use catalyst_frontend::core::{Origin, Program, VarId};
use catalyst_frontend::{Loaded, OpaqueText, Place, RegionId, RegionKind, Scopes};
use catalyst_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::syntax::ast::Target;
use crate::{codes, hint};

pub struct Targets<'a> {
    program: &'a Program,
    scopes: &'a Scopes,
    /// Where each variable is defined.
    homes: FxHashMap<VarId, Place>,
    /// Each region's definitions of a name, by where they start.
    named: FxHashMap<(RegionId, &'a str), Vec<(u32, VarId)>>,
    /// Each region's functions, by where their names end.
    functions: FxHashMap<RegionId, Vec<(u32, RegionId)>>,
    region_copies: FxHashMap<RegionId, Vec<RegionId>>,
    variable_copies: FxHashMap<VarId, Vec<VarId>>,
}

impl<'a> Targets<'a> {
    pub fn new(loaded: &'a Loaded) -> Self {
        let Loaded { program, scopes, .. } = loaded;
        let mut homes = FxHashMap::default();
        let mut region_copies = FxHashMap::<_, Vec<_>>::default();
        let mut variable_copies = FxHashMap::<_, Vec<_>>::default();
        for (id, region) in scopes.regions() {
            if let Some(original) = region.copy_of {
                region_copies.entry(original).or_default().push(id);
            }
            for definition in &region.definitions {
                homes.entry(definition.var).or_insert_with(|| {
                    if let Some(original) = program.variable(definition.var).copy_of {
                        variable_copies.entry(original).or_default().push(definition.var);
                    }
                    Place { region: id, offset: definition.span.start }
                });
            }
        }
        let (mut named, mut functions) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashMap::<_, Vec<_>>::default());
        for (id, region) in scopes.regions() {
            for definition in &region.definitions {
                named
                    .entry((id, &*definition.name))
                    .or_default()
                    .push((definition.span.start, definition.var));
            }
            for &child in &region.children {
                if let RegionKind::Function(var) = scopes.region(child).kind {
                    functions.entry(id).or_default().push((program.variable(var).span.end, child));
                }
            }
        }
        functions.values_mut().for_each(|all| all.sort_by_key(|(end, _)| *end));
        Targets { program, scopes, homes, named, functions, region_copies, variable_copies }
    }

    pub fn copies_of_region(&self, region: RegionId) -> &[RegionId] {
        self.region_copies.get(&region).map_or(&[], Vec::as_slice)
    }

    pub fn copies_of(&self, var: VarId) -> &[VarId] {
        self.variable_copies.get(&var).map_or(&[], Vec::as_slice)
    }

    pub fn home(&self, var: VarId) -> Option<Place> {
        self.homes.get(&var).copied()
    }

    pub fn around(&self, region: RegionId) -> impl Iterator<Item = RegionId> {
        std::iter::successors(Some(region), |&inner| self.scopes.region(inner).parent)
    }

    /// Where a comment is, within a region. One that follows `let f =` is in `f`.
    pub fn place(&self, region: RegionId, comment: Span) -> Place {
        let place = self.scopes.place(region, comment);
        let functions = self.functions.get(&place.region).map_or(&[][..], Vec::as_slice);
        let before = &functions[..functions.partition_point(|(end, _)| *end <= comment.start)];
        let function = before.last().map(|(_, child)| *child);
        let function =
            function.filter(|child| comment.end <= self.scopes.region(*child).span.start);
        Place { region: function.unwrap_or(place.region), ..place }
    }

    pub fn next(&self, place: Place, name: &str) -> Option<VarId> {
        let later = self
            .named
            .get(&(place.region, name))?
            .iter()
            .filter(|(start, _)| *start > place.offset);
        later.min_by_key(|(start, _)| *start).map(|(_, var)| *var)
    }

    /// The last definition that a path leads to from a region: by what the region holds, or else
    /// by what is in scope at its end.
    pub fn last(&self, region: RegionId, path: &[Arc<str>]) -> Option<VarId> {
        let (name, outer) = path.split_last()?;
        let end = |region| Place { region, offset: u32::MAX };
        let within = |inner: RegionId| {
            let definitions = &self.scopes.region(inner).definitions;
            let is_module = !matches!(self.scopes.region(inner).kind, RegionKind::Function(_));
            let exported = self.scopes.exported(inner, name).filter(|_| is_module);
            let last = definitions.iter().rfind(|found| found.name == *name).map(|found| found.var);
            exported.or(last)
        };
        if let Some(inner) = self.container(region, outer) {
            return within(inner);
        }
        // A functor's parameter, or another file: `Make.Ord.compare`, `Other.f`.
        (0..outer.len()).rev().find_map(|split| {
            let modules: Vec<&str> = outer[split..].iter().map(|module| &**module).collect();
            self.scopes.value(end(self.container(region, &outer[..split])?), &modules, name)
        })
    }

    /// The last definition of a name in any of the regions within a region.
    pub fn nested(&self, region: RegionId, name: &str) -> Option<VarId> {
        self.scopes.region(region).children.iter().rev().find_map(|&child| {
            let own =
                self.scopes.region(child).definitions.iter().rfind(|found| *found.name == *name);
            own.map(|found| found.var).or_else(|| self.nested(child, name))
        })
    }

    /// The module, functor body or function that a path leads to from a region.
    pub fn container(&self, region: RegionId, path: &[Arc<str>]) -> Option<RegionId> {
        path.iter().try_fold(region, |outer, name| {
            let mut children = self.scopes.region(outer).children.iter().copied();
            let is_it = |&child: &RegionId| {
                let child = self.scopes.region(child);
                child.name.as_ref() == Some(name)
                    && !matches!(child.kind, RegionKind::ModuleType | RegionKind::Signature(_))
            };
            // A later module, an alias or an application may have taken the name of the text.
            let meant = self.scopes.module(Place { region: outer, offset: u32::MAX }, &[name]);
            let Some(meant) = meant.map(|module| self.scopes.implementation(module)) else {
                return children.rfind(is_it).map(|child| self.body(child));
            };
            let region = self.scopes.region(meant);
            let is_own = region.unit == self.scopes.region(outer).unit
                && !matches!(region.kind, RegionKind::Signature(_));
            is_own.then_some(meant)
        })
    }

    /// The code outside the subset that defines one of the modules on a path from a region.
    pub fn opaque_module(&self, region: RegionId, path: &[Arc<str>]) -> Option<&'a OpaqueText> {
        path.iter().enumerate().find_map(|(depth, name)| {
            let outer = self.scopes.region(self.container(region, &path[..depth])?);
            outer.opaque.iter().rfind(|text| text.modules.contains(name))
        })
    }

    /// The first name on a path from a region that something unknown may hide.
    pub fn doubtful_step<'p>(&self, region: RegionId, path: &'p [Arc<str>]) -> Option<&'p str> {
        let is_doubtful = |depth: &usize| {
            let outer = self.container(region, &path[..*depth]);
            outer.is_some_and(|outer| {
                !matches!(self.scopes.region(outer).kind, RegionKind::Function(_))
                    && self.scopes.may_hide(outer, &path[*depth])
            })
        };
        (0..path.len()).find(is_doubtful).map(|depth| &*path[depth])
    }

    /// Whether a spec in a region can be held to a variable: proved of it, or of each argument.
    pub fn is_provable(&self, var: VarId, region: RegionId) -> bool {
        let variable = self.program.variable(var);
        variable.unit == self.scopes.region(region).unit || variable.origin == Origin::Parameter
    }

    pub fn not_found(&self, target: &Target, place: Place, is_inline: bool) -> Diagnostic {
        let name = target.text();
        let mut names = Vec::new();
        self.names_within(place.region, "", &mut names);
        let message = match is_inline {
            true => format!("this spec is for `{name}`, but no definition of that name follows it"),
            false => format!("this spec is for `{name}`, but nothing of that name is defined"),
        };
        let error = Diagnostic::error(codes::TARGET, target.span, message);
        let suffix = format!(".{name}");
        match names.iter().find(|known| **known == name || known.ends_with(&suffix)) {
            Some(known) if *known == name => error.with_note("a spec goes before its definition"),
            Some(known) => error.with_note(format!("did you mean `{known}`?")),
            None => hint::with_nearest(error, &name, names.iter().map(String::as_str)),
        }
    }

    pub fn no_module(&self, target: &Target, region: RegionId) -> Diagnostic {
        let name = target.text();
        let error = Diagnostic::error(
            codes::TARGET,
            target.span,
            format!("no module `{name}` is defined here"),
        );
        let children = self.scopes.region(region).children.iter().map(|&id| self.scopes.region(id));
        let modules = children.filter(|child| !matches!(child.kind, RegionKind::Function(_)));
        hint::with_nearest(error, &name, modules.filter_map(|module| module.name.as_deref()))
    }

    fn body(&self, region: RegionId) -> RegionId {
        let is_functor =
            |kind| matches!(kind, RegionKind::Functor | RegionKind::Application { .. });
        let is_body = |child: &&RegionId| {
            let kind = self.scopes.region(**child).kind;
            kind == RegionKind::Structure || is_functor(kind)
        };
        let outer = self.scopes.region(region);
        match outer.children.iter().rfind(is_body) {
            Some(&child) if is_functor(outer.kind) => self.body(child),
            _ => region,
        }
    }

    fn names_within(&self, region: RegionId, prefix: &str, names: &mut Vec<String>) {
        let region = self.scopes.region(self.body(region));
        names.extend(region.definitions.iter().map(|found| format!("{prefix}{}", found.name)));
        for &child in &region.children {
            if let Some(name) = &self.scopes.region(child).name {
                self.names_within(child, &format!("{prefix}{name}."), names);
            }
        }
    }
}
