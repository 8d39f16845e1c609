//! The `pps` rewriters that the workspace itself defines.
//!
//! An installed or vendored one is taken to change only what its extension nodes and attributes ask
//! for. The project's own is trusted as far only if its source shows that it does no more.

use std::collections::{BTreeMap, BTreeSet};

use super::target::Target;
use super::{Dune, TargetId};
use crate::project::kind::text_of;

/// The modules with which a rewriter declares an extension or a deriver.
const LOCAL_REWRITES: [&str; 3] = ["Extension", "Deriving", "Ppx_deriving"];

/// The ways to register a rewrite of code that does not ask for one.
const GLOBAL_REWRITES: &str = "~impl ?impl ~intf ?intf preprocess_impl preprocess_intf \
    enclose_impl enclose_intf Instrument ~instrument ?instrument special_function Constant_kind \
    Rule.constant attr_replace Migrate_parsetree Ast_mapper";

impl Dune {
    /// Marks the members that such a rewriter may change, in the targets from `first` on.
    pub(super) fn judge_rewriters(&mut self, first: usize) {
        let mut is_trusted = BTreeMap::new();
        for index in first..self.targets.len() {
            for ppx in std::mem::take(&mut self.targets[index].rewriters) {
                let parts = self.with_links(ppx);
                is_trusted.entry(ppx).or_insert_with(|| self.rewrites_locally(&parts));
                // Code gets the runtime libraries of each rewriter that is linked into the driver.
                self.targets[index].rewriters.extend(parts);
            }
            for member in self.targets[index].members.values_mut() {
                let doubted = member.own_ppx.iter().find(|(ppx, _)| !is_trusted[ppx]);
                member.rewriter = member.rewriter.take().or(doubted.map(|it| it.1.clone()));
            }
        }
    }

    fn with_links(&self, library: TargetId) -> BTreeSet<TargetId> {
        let (mut all, mut pending) = (BTreeSet::new(), vec![library]);
        while let Some(next) = pending.pop() {
            if all.insert(next) {
                pending.extend(self.targets[next.0].links.iter().map(|link| link.library));
            }
        }
        all
    }

    fn rewrites_locally(&self, parts: &BTreeSet<TargetId>) -> bool {
        let own = parts.iter().map(|id| &self.targets[id.0]);
        let own: Vec<_> = own.filter(|part| !self.is_vendored(&part.folder)).collect();
        let is_unclear = |part: &&Target| {
            part.is_ppx_driver
                || part.unknown.is_some()
                || part.unknown_members.is_some()
                || part.members.values().any(|it| it.implementation.may_be_generated)
        };
        let members = own.iter().flat_map(|part| part.members.values());
        let texts: Vec<_> =
            members.flat_map(|it| &it.implementation.sources).map(|file| text_of(file)).collect();
        let mentions = |word: &str| texts.iter().any(|text| text.contains(word));
        // A library with no code only gathers other rewriters.
        let is_empty = texts.iter().all(|text| text.trim().is_empty());
        !own.iter().any(is_unclear)
            && (is_empty || LOCAL_REWRITES.into_iter().any(mentions))
            && !GLOBAL_REWRITES.split(' ').any(mentions)
    }
}
