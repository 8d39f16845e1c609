//! Which source a `.spec` file is for, when that is not beside it.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::PathBuf;

use super::Kind;
use super::folders::{FolderId, relative, shared_length};
use super::kind::text_of;
use super::search::Search;

const IMPLEMENTATIONS: &[Kind] = &[Kind::Ml, Kind::Sml];

impl Search {
    /// Whether the folder has a `.spec` file for `name`, but neither its code nor a rule for that.
    pub fn has_stray_specs(&self, folder: FolderId, name: &str) -> bool {
        self.has(folder, name, &[Kind::Specs])
            && !self.has(folder, name, IMPLEMENTATIONS)
            && !self.folders[folder].generates(name)
            && self.dune.member_in(&self.folders[folder].real, name).is_none()
    }

    /// The other folders whose `.spec` file is for the module `name` in `source`.
    pub fn stray_specs_for(&mut self, source: FolderId, name: &str) -> Vec<FolderId> {
        let known: BTreeSet<_> = self.included.iter().copied().chain(self.indexed(name)).collect();
        let mut folders: Vec<_> = known.into_iter().filter(|&folder| folder != source).collect();
        folders.retain(|&folder| {
            self.has_stray_specs(folder, name)
                && self.sources_for(folder, name, Some(source)).contains(&source)
        });
        folders.sort_by_key(|&folder| &self.folders[folder].real);
        folders
    }

    /// The folders with the source that a stray `.spec` file is for: the first under `-I`, or else
    /// all of the nearest. `also` has a module of that name too, and may be in no project.
    pub fn sources_for(
        &mut self,
        specs: FolderId,
        name: &str,
        also: Option<FolderId>,
    ) -> Vec<FolderId> {
        let built: Vec<_> = self.dune.folders_with(name).map(relative).collect();
        let mut all: BTreeSet<_> = built.iter().map(|path| self.folders.open(path)).collect();
        all.extend(self.included.iter().copied().chain(self.indexed(name)).chain(also));
        let takes_interfaces = !self.has(specs, name, &[Kind::Mli]);
        all.retain(|&id| {
            self.has(id, name, IMPLEMENTATIONS)
                || takes_interfaces && self.has(id, name, &[Kind::Mli])
        });
        let assumed = self.folders[specs].path(name, Kind::Specs).map(|file| text_of(&file));
        all.retain(|&id| {
            let files =
                [Kind::Ml, Kind::Mli, Kind::Sml].map(|kind| self.folders[id].path(name, kind));
            may_describe(assumed.as_deref().unwrap_or_default(), files.iter().flatten())
        });
        let rank = |&id: &FolderId| {
            let position = self.included.iter().position(|&included| included == id);
            let nearness = shared_length(&self.folders[specs].real, &self.folders[id].real);
            (self.has(id, name, IMPLEMENTATIONS), position.map(Reverse), nearness)
        };
        let best = all.iter().map(rank).max();
        let mut sources: Vec<_> = all.into_iter().filter(|id| Some(rank(id)) == best).collect();
        sources.sort_by_key(|&folder| &self.folders[folder].real);
        sources
    }
}

/// Assumptions about an installed library may share their name with an unrelated source, which
/// then has none of the assumed values.
fn may_describe<'a>(specs: &str, sources: impl Iterator<Item = &'a PathBuf>) -> bool {
    let is_letter = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let heads =
        specs.split("assume").skip(1).filter_map(|rest| Some(rest.split_once(':')?.0.trim()));
    let assumed: Vec<_> =
        heads.filter(|head| !head.is_empty() && head.chars().all(is_letter)).collect();
    let has_one = |text: String| text.split(|c| !is_letter(c)).any(|word| assumed.contains(&word));
    assumed.is_empty() || sources.map(|file| text_of(file)).any(has_one)
}
