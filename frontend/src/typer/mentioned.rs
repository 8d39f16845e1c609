//! Every definition that the names in a piece of text may mean, found without typing it.

use std::sync::Arc;

use catalyst_syntax::{Span, ast};
use rustc_hash::FxHashSet;

use super::Typer;
use super::lookup::modules_among;
use super::mentions::Mentions;
use crate::env::{Entry, Env, Module, Signature, Space, Within};

/// Where the names in a text may be bound.
pub(super) struct Places {
    /// The environment of the text, and each module that it may open or rename.
    pub scopes: Vec<Within>,
    /// Those of them that are not among the modules that it may use whole.
    pub partly_used: Vec<Within>,
    /// The modules that it may use whole, and where it names them.
    pub whole: Vec<(Module, Span)>,
    /// Whether it may open or rename a module whose names are not all known.
    pub has_unknown: bool,
}

impl Typer<'_> {
    pub(super) fn places_of(&mut self, mentions: &Mentions, env: Env) -> Places {
        let opened = mentions.opened.iter().map(|path| (path, false, true));
        let whole = mentions.whole.iter().map(|path| (path, true, true));
        let perhaps = mentions.perhaps_whole.iter().map(|path| (path, true, false));
        let mut paths: Vec<_> = opened.chain(whole).chain(perhaps).collect();
        let mut seen = FxHashSet::default();
        paths.retain(|(path, is_whole, _)| seen.insert((&path.modules, &path.name, *is_whole)));
        let scopes = vec![Within::Scope(env)];
        let partly_used = scopes.clone();
        let mut places = Places { scopes, partly_used, whole: Vec::new(), has_unknown: false };
        let (mut frames, mut next) = (FxHashSet::default(), 0);
        // Each path is tried in each scope, since one `open` may be within any other.
        while let Some(&scope) = places.scopes.get(next) {
            next += 1;
            for &(path, is_whole, is_sure) in &paths {
                let modules = readings(scope, path).flat_map(|(scope, outer)| {
                    self.modules_at(scope, outer, &path.name, path.span)
                });
                for module in modules.collect::<Vec<_>>() {
                    // Loading a file that only shares a constructor's name could close a cycle.
                    let module = if is_sure { self.force(module) } else { module };
                    places.has_unknown |= is_sure
                        && (matches!(module, Module::Unknown(Some(_)))
                            || self.member(&module, Space::Value, "").veiled);
                    for inner in self.results_of(&module).iter().chain([&module]) {
                        if let Module::Structure(frame) = inner
                            && frames.insert(*frame)
                        {
                            places.scopes.push(Within::Exports(*frame));
                            places
                                .partly_used
                                .extend((!is_whole).then_some(Within::Exports(*frame)));
                        }
                    }
                    places.whole.extend(is_whole.then_some((module, path.span)));
                }
            }
        }
        places
    }

    /// Whether a module type has a spec, in its own text or in that of one that it names.
    pub(super) fn has_specs(&mut self, tree: &ast::ModuleType, env: Env) -> bool {
        if self.holds_comment(tree.span) {
            return true;
        }
        let (mut waiting, mut seen) = (Vec::new(), FxHashSet::default());
        waiting.extend(self.signatures_named(&Mentions::of_module_type(tree), env));
        while let Some((Signature { tree, env }, _)) = waiting.pop() {
            if self.holds_comment(tree.span) {
                return true;
            }
            if seen.insert((tree.span, env.frame)) {
                waiting.extend(self.signatures_named(&Mentions::of_module_type(&tree), env));
            }
        }
        false
    }

    pub(super) fn holds_comment(&self, span: Span) -> bool {
        let comments = self.comments.get(&span.file).map_or(&[][..], Vec::as_slice);
        let first = comments.partition_point(|comment| comment.span.start < span.start);
        comments.get(first).is_some_and(|comment| span.contains(comment.span))
    }

    /// The module types that the mentions may mean here, and that have specs.
    pub(super) fn signatures_with_specs(&mut self, mentions: &Mentions) -> Vec<(Signature, Span)> {
        let mut signatures = self.signatures_named(mentions, self.env());
        signatures.retain(|(it, _)| self.has_specs(&it.tree, it.env));
        signatures
    }

    pub(super) fn signatures_named(
        &mut self,
        mentions: &Mentions,
        env: Env,
    ) -> Vec<(Signature, Span)> {
        if mentions.signatures.is_empty() {
            return Vec::new();
        }
        let scopes = self.places_of(mentions, env).scopes;
        self.signatures_in(&scopes, &mentions.signatures)
    }

    pub(super) fn signatures_in(
        &mut self,
        scopes: &[Within],
        paths: &[ast::Path],
    ) -> Vec<(Signature, Span)> {
        let mut found: Vec<(Signature, Span)> = Vec::new();
        for path in paths {
            // Most of the names in code that is not parsed are those of values.
            let symbol = self.frames.symbols.get(&path.name);
            let is_likely = path.name.starts_with(char::is_uppercase)
                || self.session.module_type_names.contains(&symbol);
            let scopes = if is_likely { scopes } else { &scopes[..1] };
            for (scope, modules) in scopes.iter().flat_map(|&scope| readings(scope, path)) {
                for entry in self.entries_at(scope, modules, Space::ModuleType, path) {
                    if let Entry::ModuleType(signature) = entry
                        && !found.iter().any(|(it, _)| Arc::ptr_eq(&it.tree, &signature.tree))
                    {
                        found.push((signature, path.span));
                    }
                }
            }
        }
        found
    }

    /// Every known definition that the last name of `path` may mean after `modules`.
    pub(super) fn entries_at(
        &mut self,
        scope: Within,
        modules: &[String],
        space: Space,
        path: &ast::Path,
    ) -> Vec<Entry> {
        let places = self.places_at(scope, modules, path.span).into_iter();
        places
            .flat_map(|within| self.frames.candidates(within, space, &path.name).entries)
            .collect()
    }

    fn places_at(&mut self, scope: Within, modules: &[String], span: Span) -> Vec<Within> {
        let Some((last, outer)) = modules.split_last() else { return vec![scope] };
        let modules = self.modules_at(scope, outer, last, span).into_iter();
        let place = |module| match self.force(module) {
            Module::Structure(frame) => Some(Within::Exports(frame)),
            _ => None,
        };
        modules.filter_map(place).collect()
    }

    /// The modules that `outer.name` may be. `F(X)` stands for the result of `F` for any argument.
    pub(super) fn modules_at(
        &mut self,
        scope: Within,
        outer: &[String],
        name: &str,
        span: Span,
    ) -> Vec<Module> {
        let (name, is_applied) = name.split_once('(').map_or((name, false), |it| (it.0, true));
        let mut modules = Vec::new();
        for within in self.places_at(scope, outer, span) {
            let found = self.frames.candidates(within, Space::Module, name);
            modules.extend(modules_among(found.entries));
            if !found.is_bound && matches!(within, Within::Scope(_)) {
                modules.push(Module::File(self.symbol(name), span.file));
            }
        }
        if is_applied {
            modules.iter().flat_map(|it| self.results_of(it)).collect()
        } else {
            modules
        }
    }

    /// What applying a module to all its arguments may give.
    fn results_of(&mut self, module: &Module) -> Vec<Module> {
        let (mut results, mut functors) = (Vec::new(), self.possible_functors(module));
        while let Some(functor) = functors.pop() {
            for (_, result) in self.functor_parts(&functor) {
                functors.extend(self.possible_functors(&result));
                results.push(result);
            }
        }
        results
    }
}

/// The qualifiers that `path` may have in `scope`. The text may have its own name for a module.
fn readings(scope: Within, path: &ast::Path) -> impl Iterator<Item = (Within, &[String])> {
    let most = if matches!(scope, Within::Scope(_)) { 0 } else { path.modules.len().min(1) };
    (0..=most).map(move |skipped| (scope, &path.modules[skipped..]))
}
