//! What dune builds from a workspace, worked out from its files without running anything.
//!
//! A *target* is a stanza that compiles modules, and those modules are its *members*. A *unit* is
//! one way in which source files may be compiled as a member. A file that is copied into two
//! targets has two units, and a member that `select` chooses has one for each candidate.

mod flags;
mod libraries;
mod names;
mod ppx;
mod rules;
mod sets;
mod sexp;
mod target;
mod tree;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use self::libraries::Libraries;
pub use self::names::{Entity, Meaning};
use self::rules::Rules;
use self::sexp::Problem;
use self::target::{Member, ModulePath, Reader, Role, Target};
use self::tree::Tree;
use super::kind::{has_spec_comment, module_of, specs_behind_link};
use crate::verify::Build;

const TARGET_STANZAS: [&str; 7] =
    ["library", "library_parameter", "executable", "executables", "test", "tests", "melange.emit"];

/// All the workspaces that a run has met.
#[derive(Default)]
pub struct Dune {
    roots: FxHashSet<PathBuf>,
    entered: FxHashSet<PathBuf>,
    /// The folders that a workspace reaches through a link.
    linked: FxHashSet<PathBuf>,
    /// The folders that dune does not look into for `dune` files.
    skipped: FxHashSet<PathBuf>,
    vendored: FxHashSet<PathBuf>,
    targets: Vec<Target>,
    units: Vec<Unit>,
    by_member: BTreeMap<(TargetId, ModulePath), Units>,
    /// By the module name and the folder of each of their files.
    by_file: FxHashMap<String, BTreeMap<PathBuf, Vec<UnitId>>>,
    /// The members, by the folder that they are built in and their name.
    by_folder: FxHashMap<(PathBuf, String), (TargetId, ModulePath)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TargetId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnitId(usize);

/// Its paths have no links before their last part.
pub struct Unit {
    target: TargetId,
    path: ModulePath,
    pub implementation: Option<PathBuf>,
    pub interface: Option<PathBuf>,
    /// The folders and module names under which its `.spec` files would be.
    pub homes: Vec<(PathBuf, String)>,
    /// If not, it is only an interface for users, and other units prove its specs.
    pub is_checked: bool,
}

#[derive(Default)]
struct Units {
    all: Vec<UnitId>,
    /// The interface alone, if there is one for certain and the implementation is not certain.
    interface: Option<UnitId>,
}

/// What is lost by a [`Problem`].
#[derive(Clone, Copy)]
pub enum Loss {
    /// Nothing in the modules can be proved, and nothing is known of them elsewhere.
    Code,
    /// Any name from outside a module may mean something else.
    Names,
    /// Nothing is known of the implementation of some modules.
    Module,
}

impl Dune {
    /// Reads the workspace that a folder is in, unless that has been done. If it has `dune` files
    /// but no `dune-project`, it is taken to start at `widest`.
    pub fn enter(&mut self, folder: &Path, widest: Option<&Path>) {
        if !self.entered.insert(folder.to_owned()) || self.is_read(folder) {
            return;
        }
        let mut above: Vec<_> = folder.ancestors().collect();
        // Like dune, this stops at a `dune-workspace` only if it is started below that file.
        let here = std::env::current_dir().unwrap_or_default();
        let is_limit = |it: &&Path| here.starts_with(it) && it.join("dune-workspace").is_file();
        let workspace = above.iter().rposition(is_limit);
        above.truncate(workspace.map_or(above.len(), |index| index + 1));
        let projects = above.iter().rev().filter(|it| is_project(it)).copied();
        let plain = above.iter().rev().filter(|it| it.join("dune").is_file()).copied();
        let widest = widest.filter(|it| folder.starts_with(it) && plain.clone().next().is_some());
        // A folder that an outer workspace skips may be the root of its own.
        for root in projects.chain(widest).chain(plain) {
            if !self.is_read(root) && !self.is_read(folder) {
                self.read(root);
            }
        }
    }

    /// As [`Dune::enter`], for a folder whose parent has been entered.
    pub fn enter_below(&mut self, folder: &Path, widest: &Path) {
        if !self.is_read(folder) && (is_project(folder) || folder.join("dune").is_file()) {
            self.enter(folder, Some(widest));
        }
    }

    /// The root of the workspace that a folder is in, if a file marks it as one.
    pub fn project_around<'a>(&self, folder: &'a Path) -> Option<&'a Path> {
        folder.ancestors().find(|above| self.roots.contains(*above) && is_project(above))
    }

    /// Whether dune builds the `.ml` files of this folder and name, in the workspace of `user`.
    pub fn builds(&self, folder: &Path, name: &str, user: UnitId) -> bool {
        let root = |id: UnitId| &self.targets[self.unit(id).target.0].root;
        self.units_of(folder, name).iter().any(|&unit| root(unit) == root(user))
    }

    /// Whether dune would not look into a folder for `dune` files.
    pub fn skips(&self, folder: &Path) -> bool {
        self.skipped.contains(folder)
    }

    pub fn is_vendored(&self, folder: &Path) -> bool {
        self.vendored.contains(folder)
    }

    /// The source files that the targets under `top` take, each with whether it is outside the
    /// folders there that dune looks into.
    pub fn sources_under(&self, top: &Path) -> Vec<(&Path, bool)> {
        let is_inside = |unit: &&Unit| {
            let target = &self.targets[unit.target.0];
            target.folder.starts_with(top)
                && self.is_built_from(top, &target.folder)
                && !self.is_vendored(&target.folder)
        };
        let units = self.units.iter().filter(is_inside);
        let files = units.filter(|unit| unit.is_checked);
        let files = files.filter_map(|it| it.implementation.as_deref().or(it.interface.as_deref()));
        files.map(|file| (file, !file.starts_with(top) || !self.is_built_from(top, file))).collect()
    }

    /// Those of `others` that are built with, or linked against, any of `files`.
    pub fn callers_among(&self, mut others: Vec<PathBuf>, files: &[PathBuf]) -> Vec<PathBuf> {
        let targets = |file: &PathBuf| {
            let (folder, name) = home_of(&super::real_path(file));
            self.units_of(&folder, &name).iter().map(|&id| self.unit(id).target)
        };
        let called: BTreeSet<_> = files.iter().flat_map(targets).collect();
        let may_call = |id| self.visible(id).keys().chain([&id]).any(|it| called.contains(it));
        others.retain(|file| targets(file).any(may_call));
        others
    }

    pub fn unit(&self, id: UnitId) -> &Unit {
        &self.units[id.0]
    }

    /// The units that the files of this folder and module name are part of.
    pub fn units_of(&self, folder: &Path, name: &str) -> &[UnitId] {
        self.by_file.get(name).and_then(|folders| folders.get(folder)).map_or(&[], Vec::as_slice)
    }

    /// The folders with any file that dune builds.
    pub fn source_folders(&self) -> BTreeSet<&Path> {
        self.by_file.values().flat_map(BTreeMap::keys).map(|folder| &**folder).collect()
    }

    /// The folders with a file of this module name that dune builds.
    pub fn folders_with(&self, name: &str) -> impl Iterator<Item = &Path> {
        self.by_file.get(name).into_iter().flatten().map(|(folder, _)| &**folder)
    }

    pub fn build(&self, id: UnitId) -> Build {
        let unit = self.unit(id);
        let flags = &self.targets[unit.target.0].flags;
        let describe = |problem: &Problem| {
            let file = super::relative(&problem.place.file.path);
            match self.targets[unit.target.0].unknown {
                Some(_) => format!("for all that is known, `{}`", file.display()),
                None => format!("the preprocessor in `{}`", file.display()),
            }
        };
        Build {
            unchecked_bounds: flags.unchecked_bounds,
            no_asserts: flags.no_asserts,
            rewritten: self.rewriter(unit.target, &unit.path).map(describe),
        }
    }

    /// For a file that is in no target, since a rule may still give its text to one beside it.
    pub fn build_in(&self, folder: &Path) -> Build {
        let flags = || self.targets.iter().filter(|it| it.folder == folder).map(|it| &it.flags);
        Build {
            unchecked_bounds: flags().any(|it| it.unchecked_bounds),
            no_asserts: flags().any(|it| it.no_asserts),
            rewritten: None,
        }
    }

    /// What could not be worked out about a unit, or about the libraries that it sees.
    pub fn problems(&self, id: UnitId) -> Vec<(&Problem, Loss)> {
        let unit = self.unit(id);
        let mut problems = Vec::new();
        problems.extend(self.rewriter(unit.target, &unit.path).map(|it| (it, Loss::Code)));
        problems.extend(self.unknown_names(unit.target).map(|it| (it, Loss::Names)));
        for id in [&unit.target].into_iter().chain(self.visible(unit.target).keys()) {
            let target = &self.targets[id.0];
            problems.extend(target.unknown.iter().map(|it| (it, Loss::Code)));
            problems.extend(target.open_choices.iter().map(|it| (it, Loss::Module)));
        }
        problems
    }

    /// Why the compiler may not get a member's text as it is written.
    fn rewriter(&self, id: TargetId, path: &ModulePath) -> Option<&Problem> {
        let target = &self.targets[id.0];
        let own = target.members.get(path).and_then(|member| member.rewriter.as_ref());
        target.unknown.as_ref().or(target.flags.rewriter.as_ref()).or(own)
    }

    /// Whether the `dune` file of a folder, if it has one, has been read.
    fn is_read(&self, folder: &Path) -> bool {
        self.linked.contains(folder)
            || folder
                .ancestors()
                .any(|it| self.roots.contains(it) && self.is_built_from(it, folder))
    }

    fn is_built_from(&self, root: &Path, path: &Path) -> bool {
        !path.ancestors().take_while(|above| *above != root).any(|above| self.skips(above))
    }

    fn read(&mut self, root: &Path) {
        let tree = Tree::read(root, &self.roots);
        self.roots.insert(root.to_owned());
        let first = self.targets.len();
        let mut libraries = Libraries::new(&tree);
        let mut stanzas = vec![];
        for (index, dir) in tree.dirs.iter().enumerate() {
            let calls = dir.stanzas.iter().filter_map(sexp::Sexp::call);
            for (kind, items) in calls.filter(|call| TARGET_STANZAS.contains(&call.0)) {
                if kind.starts_with("library") {
                    libraries.add(TargetId(first + stanzas.len()), dir, items);
                }
                stanzas.push((index, kind, items));
            }
        }
        let rules = Rules::new(&tree, &libraries);
        let reader = Reader { tree: &tree, rules: &rules, libraries: &libraries };
        self.targets
            .extend(stanzas.iter().map(|&(dir, kind, items)| reader.target(dir, kind, items)));
        let is_unreadable = |&index: &usize| {
            tree.dirs[index].unreadable.is_some() && stanzas.iter().all(|it| it.0 != index)
        };
        let unreadable = (0..tree.dirs.len()).filter(is_unreadable);
        self.targets.extend(unreadable.map(|index| reader.unreadable(index)));
        for index in 0..tree.dirs.len() {
            self.targets.extend(reader.dynamic(index, &self.targets[first..]));
        }

        (first..self.targets.len()).for_each(|index| self.inherit_wrapping(index));
        (first..self.targets.len()).for_each(|index| self.adopt_guesses(index));
        for id in (first..self.targets.len()).map(TargetId) {
            for (path, member) in self.targets[id.0].members.clone() {
                self.add_units(id, path, member);
            }
        }
        self.vendored
            .extend(tree.dirs.iter().filter(|it| it.is_vendored).map(|it| it.real.clone()));
        self.linked
            .extend(tree.dirs.iter().filter(|it| it.real != it.path).map(|it| it.real.clone()));
        self.skipped.extend(tree.skipped);
        self.judge_rewriters(first);
    }

    /// An implementation is wrapped as its virtual library is.
    fn inherit_wrapping(&mut self, index: usize) {
        if let Some(&TargetId(of)) = self.targets[index].implements.first() {
            let is_wrapped = self.targets[of].is_wrapped;
            self.targets[index].is_wrapped = is_wrapped;
            if let Role::Library { has_bare_names, .. } = &mut self.targets[index].role {
                *has_bare_names = !is_wrapped;
            }
        }
    }

    /// Checks each file that a variable may choose as the module that it would be. A module that is
    /// built in the same folder under its own name is left out, since `%{system}.ml` fits them all.
    fn adopt_guesses(&mut self, index: usize) {
        let target = &self.targets[index];
        let has_guesses = |it: &Member| it.sides().any(|side| !side.guesses.is_empty());
        if !target.members.values().any(has_guesses) {
            return;
        }
        let beside = self.targets.iter().filter(|it| it.folder == target.folder);
        let mut own = FxHashSet::default();
        for (path, member) in beside.flat_map(|it| &it.members) {
            let is_own = |file: &&PathBuf| {
                file.parent() == Some(&member.folder) && path.last() == Some(&module_of(file))
            };
            own.extend(member.sides().flat_map(|it| &it.sources).filter(is_own).cloned());
        }
        for member in self.targets[index].members.values_mut() {
            for side in [&mut member.implementation, &mut member.interface] {
                for file in std::mem::take(&mut side.guesses) {
                    if !own.contains(&file) && !side.sources.contains(&file) {
                        side.sources.push(file);
                    }
                }
            }
        }
    }

    fn add_units(&mut self, target: TargetId, path: ModulePath, mut member: Member) {
        let virtuals = self.targets[target.0].implements.iter();
        if let Some(declared) =
            virtuals.filter_map(|of| self.targets[of.0].members.get(&path)).next()
        {
            member.interface = declared.interface.clone();
        }
        let Member { implementation, interface, folder, .. } = &member;
        let own_home = (folder.clone(), path.last().cloned().unwrap_or_default());
        let mut add = |implementation: Option<&PathBuf>,
                       interface: Option<&PathBuf>,
                       is_checked| {
            let files = implementation.into_iter().chain(interface);
            let mut homes = vec![own_home.clone()];
            for home in files.map(|file| home_of(file)) {
                homes.extend((!homes.contains(&home)).then_some(home));
            }
            let id = UnitId(self.units.len());
            for (folder, name) in homes.iter().filter(|_| is_checked).cloned() {
                self.by_file.entry(name).or_default().entry(folder).or_default().push(id);
            }
            let (implementation, interface) = (implementation.cloned(), interface.cloned());
            let path = path.clone();
            self.units.push(Unit { target, path, implementation, interface, homes, is_checked });
            id
        };

        let mut units = Units::default();
        for file in &implementation.sources {
            let matching = interface.sources.iter().find(|it| **it == file.with_extension("mli"));
            match matching {
                None if !interface.sources.is_empty() => {
                    units
                        .all
                        .extend(interface.sources.iter().map(|it| add(Some(file), Some(it), true)));
                }
                _ => units.all.push(add(Some(file), matching, true)),
            }
        }
        // Where some implementation has no source, the specs of the interface cannot be proved, and
        // a unit with none says so. Those of a virtual module are proved in each implementation.
        let is_implemented = |other: &Target| other.implements.contains(&target);
        let is_proved = match member.is_virtual {
            true => self.targets.iter().any(is_implemented),
            false => !implementation.sources.is_empty() && !implementation.may_be_generated,
        };
        if implementation.sources.is_empty() || !implementation.is_settled() {
            let alone: Vec<_> =
                interface.sources.iter().map(|it| add(None, Some(it), !is_proved)).collect();
            units.interface = alone.first().copied().filter(|_| interface.is_settled());
            if implementation.sources.is_empty() {
                units.all = alone;
            }
        }
        self.by_folder.entry(own_home).or_insert((target, path.clone()));
        self.by_member.insert((target, path), units);
    }
}

impl Unit {
    pub fn name(&self) -> &str {
        &self.homes[0].1
    }

    /// The folder that it is built in.
    pub fn folder(&self) -> &Path {
        &self.homes[0].0
    }

    /// Whether its implementation has specs that the interface does not show.
    fn has_own_specs(&self) -> bool {
        let Some(file) = &self.implementation else { return false };
        let is_shared = |home: &(PathBuf, String)| {
            self.interface.as_deref().map(home_of).as_ref() == Some(home)
        };
        let side_files =
            [file.with_extension("spec"), file.with_file_name(self.name()).with_extension("spec")];
        has_spec_comment(file)
            || specs_behind_link(file).is_some()
            || !is_shared(&home_of(file)) && side_files.iter().any(|it| it.is_file())
    }
}

fn is_project(folder: &Path) -> bool {
    ["dune-project", "dune-workspace"].iter().any(|name| folder.join(name).is_file())
}

fn home_of(file: &Path) -> (PathBuf, String) {
    (file.parent().unwrap_or(file).to_owned(), module_of(file))
}
