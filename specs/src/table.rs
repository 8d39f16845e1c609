//! The relations, measures and predicates that a program declares, and which one a name means.

use std::sync::Arc;

use catalyst_frontend::core::{Language, UnitId};
use catalyst_frontend::{Place, RegionId, RegionKind, Scopes};
use rustc_hash::FxHashMap;

use crate::syntax::ast::{Definition, Word};

/// Where an item is read.
#[derive(Clone, Debug)]
pub struct Site {
    pub scope: Scope,
    /// Where ML names are looked up.
    pub place: Option<Place>,
    pub unit: Option<UnitId>,
    pub language: Language,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Prelude,
    Region(RegionId),
    /// The `.spec` file of a module that has no source, or a `module` item in it: `Lib.Lists`.
    Foreign(Arc<str>),
}

pub struct Declaration {
    pub definition: Arc<Definition>,
    pub site: Site,
    /// Whether it is elaborated only if something uses it.
    pub is_lazy: bool,
}

#[derive(Default)]
pub struct Table {
    pub declarations: Vec<Declaration>,
    by_name: FxHashMap<Arc<str>, Vec<usize>>,
}

impl Table {
    pub fn declare(&mut self, declaration: Declaration) {
        let same_name = self.by_name.entry(declaration.definition.name.text.clone()).or_default();
        same_name.push(self.declarations.len());
        self.declarations.push(declaration);
    }

    /// The scopes around the site come first, then the structures behind those that are
    /// signatures, opened modules, the prelude, and the rest of the unit.
    pub fn find(&self, scopes: &Scopes, site: &Site, word: &Word) -> Option<usize> {
        let (modules, name) = word.split();
        let named = self.by_name.get(name)?;
        let latest = |test: &dyn Fn(&Declaration) -> bool| {
            named.iter().copied().rfind(|&index| test(&self.declarations[index]))
        };
        let is_later = |found: &Declaration| {
            let span = found.definition.name.span;
            span.file == word.span.file && span.start > word.span.start
        };
        let within = |scope: Scope| latest(&|found| found.site.scope == scope);
        // What another text adds to a scope does not hide a definition that the reader can see.
        let before = |scope: Scope| {
            let fits = |found: &Declaration| found.site.scope == scope && !is_later(found);
            let is_in_sight =
                |found: &Declaration| found.definition.name.span.file == word.span.file;
            latest(&|found| fits(found) && is_in_sight(found)).or_else(|| latest(&fits))
        };
        let anywhere_in = |outermost: &str| {
            latest(
                &|found| matches!(&found.site.scope, Scope::Foreign(path) if path.split('.').next() == Some(outermost)),
            )
        };
        let member = |module| parts(scopes, module).find_map(|part| within(Scope::Region(part)));
        if let Some(first) = modules.first() {
            return match site.place.and_then(|place| scopes.module(place, &modules)) {
                Some(module) => member(module),
                None => {
                    within(Scope::Foreign(modules.join(".").into())).or_else(|| anywhere_in(first))
                }
            };
        }
        let lexical = match &site.scope {
            Scope::Region(region) => {
                let around = || std::iter::successors(Some(*region), |&r| scopes.region(r).parent);
                let behind = |region| {
                    let behind = scopes.implementation(region);
                    (behind != region).then(|| member(behind))?
                };
                (around().find_map(|region| before(Scope::Region(region))))
                    .or_else(|| around().find_map(behind))
            }
            Scope::Foreign(path) => {
                let mut around =
                    std::iter::successors(Some(&**path), |it| Some(it.rsplit_once('.')?.0));
                around.find_map(|path| before(Scope::Foreign(path.into())))
            }
            Scope::Prelude => before(Scope::Prelude),
        };
        let is_at_home = |found: &Declaration| {
            found.site.unit == site.unit
                && match found.site.scope {
                    Scope::Region(region) => {
                        let region = scopes.region(region);
                        region.copy_of.is_none() && !matches!(region.kind, RegionKind::Function(_))
                    }
                    _ => false,
                }
        };
        lexical
            .or_else(|| scopes.opened(site.place?).into_iter().find_map(member))
            .or_else(|| within(Scope::Prelude))
            .or_else(|| within(site.scope.clone()))
            .or_else(|| latest(&|found| is_at_home(found) && !is_later(found)))
            .or_else(|| latest(&is_at_home))
            .or_else(|| match &site.scope {
                Scope::Foreign(path) => anywhere_in(path.split('.').next()?),
                _ => None,
            })
    }

    /// The names to choose a hint from.
    pub fn names(&self, unit: Option<UnitId>) -> impl Iterator<Item = &str> {
        let near =
            self.declarations.iter().filter(move |d| d.site.unit.is_none() || d.site.unit == unit);
        near.map(|declaration| &*declaration.definition.name.text)
    }

    /// The unit of some declaration of this name.
    pub fn home_of(&self, name: &str) -> Option<UnitId> {
        self.declarations[*self.by_name.get(name)?.first()?].site.unit
    }
}

/// The regions that make up a module: its signature, its implementation and what they include.
fn parts(scopes: &Scopes, module: RegionId) -> impl Iterator<Item = RegionId> {
    let mut all = vec![module];
    let mut next = 0;
    while let Some(&part) = all.get(next) {
        let included = scopes.region(part).includes.iter().rev().copied();
        for more in [scopes.implementation(part)].into_iter().chain(included) {
            if !all.contains(&more) {
                all.push(more);
            }
        }
        next += 1;
    }
    all.into_iter()
}
