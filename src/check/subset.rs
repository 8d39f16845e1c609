//! Checks part of a project whose `catalyst.toml` sets `closed` or `spec`.
//!
//! Those make each verdict depend on all the project's files. So all are checked, and only what is
//! found in the given ones is reported.

use std::collections::BTreeSet;
use std::path::Path;

use super::{Check, Settings};
use crate::project::{ModuleId, Project, relative};
use crate::report::Findings;

/// The modules to check for the sake of the given ones.
pub fn widen(project: &mut Project, given: &[ModuleId], settings: &Settings) -> Vec<ModuleId> {
    let Some(root) = settings.root.as_ref().filter(|_| settings.needs_whole_project) else {
        return given.to_vec();
    };
    let top = Path::new(".").join(relative(root));
    let mut all = project.add_paths(&[top], &mut Findings::default());
    let known: BTreeSet<_> = all.iter().copied().collect();
    if !given.iter().any(|id| known.contains(id)) {
        return given.to_vec();
    }
    all.extend(given.iter().filter(|id| !known.contains(id)));
    all
}

impl Check {
    /// Drops what was found in the other modules, but for errors that may have stopped the check.
    pub(super) fn narrow(&self, findings: &mut Findings) {
        if self.checked.len() == self.given.len() {
            return;
        }
        let names = |modules: &[ModuleId]| -> BTreeSet<_> {
            let files = modules.iter().flat_map(|&id| self.project.module(id).files());
            files.map(|file| self.project.sources.name(file)).collect()
        };
        let others = &names(&self.checked) - &names(&self.given);
        let is_broken = findings.broken;
        findings.verdicts.retain(|verdict| !others.contains(&*verdict.file));
        findings
            .messages
            .retain(|it| is_broken && it.is_error || !others.contains(&*it.place.file));
        let has_code = |&&id: &&ModuleId| {
            let module = self.project.module(id);
            module.has_code() || module.m_file.is_some()
        };
        findings.files = self.given.iter().filter(has_code).count();
    }
}
