//! Which source a `.spec` file is for, when that is not beside it.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::PathBuf;

use super::Kind;
use super::dune::{Entity, UnitId};
use super::folders::{FolderId, relative, shared_length};
use super::kind::{module_of, text_of};
use super::search::Search;
use super::spec_text::may_describe;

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
            !self.implementations(id, name).is_empty()
                || takes_interfaces && self.has(id, name, &[Kind::Mli])
        });
        let assumed = self.folders[specs].path(name, Kind::Specs).map(|file| text_of(&file));
        all.retain(|&id| {
            let interface = self.folders[id].path(name, Kind::Mli);
            let files = self.implementations(id, name).into_iter().chain(interface);
            may_describe(assumed.as_deref().unwrap_or_default(), files.map(|file| text_of(&file)))
        });
        let rank = |&id: &FolderId| {
            let position = self.included.iter().position(|&included| included == id);
            let nearness = shared_length(&self.folders[specs].real, &self.folders[id].real);
            (!self.implementations(id, name).is_empty(), position.map(Reverse), nearness)
        };
        let best = all.iter().map(rank).max();
        let mut sources: Vec<_> = all.into_iter().filter(|id| Some(rank(id)) == best).collect();
        sources.sort_by_key(|&folder| &self.folders[folder].real);
        sources
    }

    /// Whether a `.spec` file in another folder is for a unit, and not for any of the `others`.
    pub fn has_stray_specs_of_its_own(&mut self, unit: UnitId, others: &[Entity]) -> bool {
        let mut homes = self.dune.unit(unit).homes.clone();
        for other in others {
            if let &Entity::Unit(other) = other {
                homes.retain(|home| !self.dune.unit(other).homes.contains(home));
            }
        }
        homes.into_iter().any(|(folder, name)| {
            let folder = self.folders.open(&relative(&folder));
            !self.stray_specs_for(folder, &name).is_empty()
        })
    }

    /// The files with a module's code. A rule or a `select` may take it from one of another name.
    fn implementations(&self, folder: FolderId, name: &str) -> Vec<PathBuf> {
        let folder = &self.folders[folder];
        let own = IMPLEMENTATIONS.iter().filter_map(|&kind| folder.path(name, kind));
        let units = self.dune.units_of(&folder.real, name).iter().map(|&id| self.dune.unit(id));
        // An implementation of a virtual module is at home beside the interface too.
        let units = units.filter(|unit| unit.folder() == folder.real);
        let renamed = units.filter_map(|unit| unit.implementation.clone());
        own.chain(renamed.filter(|file| module_of(file) != name)).collect()
    }
}
