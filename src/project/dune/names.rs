//! What a module's name means in code that dune builds.
//!
//! The compiler looks among the target's own modules, innermost folder first, then in the
//! libraries that the target sees, and last in the standard library.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::sexp::Problem;
use super::target::{Link, ModulePath, Role, Transitive};
use super::{Dune, TargetId, UnitId};
use crate::project::stand_ins::UNKNOWN;

/// The names under which [`Dune::opens`] asks for two modules of aliases.
const SIBLINGS: &str = "Own_modules__";
const LIBRARIES: &str = "Linked_libraries__";

/// What a name may stand for. With no candidates, it is a module that has no source.
#[derive(Default)]
pub struct Meaning {
    pub candidates: Vec<Entity>,
    /// Whether it is the one candidate, compiled as it is written.
    pub is_certain: bool,
    /// The implementations that a candidate stands for, if it is only their interface.
    pub hidden: Vec<UnitId>,
    /// The folders of two libraries that both have the name.
    pub clash: Option<[PathBuf; 2]>,
    /// The folder of a module that the build generates.
    pub generated_in: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Unit(UnitId),
    Aliases(Aliases),
}

/// A module of aliases, such as dune writes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Aliases {
    /// For the modules of a library, or of one of its subfolders.
    Group(TargetId, ModulePath),
    /// For all the modules of the target that code in a subfolder can name.
    Siblings(TargetId, ModulePath),
    /// For the modules that a target gets from libraries.
    Libraries(TargetId),
}

impl Dune {
    /// There is none if the name is that of no module in the workspace.
    pub fn find(&self, name: &str, user: UnitId) -> Option<Meaning> {
        let unit = self.unit(user);
        let (target, outer) = (unit.target, &unit.path[..unit.path.len() - 1]);
        match name {
            SIBLINGS => return Some(Meaning::of(Aliases::Siblings(target, outer.to_vec()))),
            LIBRARIES => return Some(Meaning::of(Aliases::Libraries(target))),
            _ => {}
        }
        // No module can use itself, so `List` in `list.ml` is another.
        let own = self
            .scopes(target, outer)
            .filter(|(of, scope)| (*of, &scope[..], name) != (target, outer, unit.name()));
        let own = own
            .filter_map(|(of, scope)| self.entry(of, &[&scope[..], &[name.to_owned()]].concat()))
            .next();
        match own {
            Some(own) if own.is_certain || own.generated_in.is_some() => Some(own),
            Some(mut own) => {
                let others = self.in_libraries(name, target).unwrap_or_default();
                own.candidates.splice(0..0, others.candidates);
                own.hidden.extend(others.hidden);
                Some(own)
            }
            None if name == unit.name() => self.in_libraries(name, target),
            None => self.in_wrapper(name, target).or_else(|| self.in_libraries(name, target)),
        }
    }

    /// What a name means on the right of an alias.
    pub fn find_alias(&self, name: &str, aliases: &Aliases) -> Option<Meaning> {
        let inside =
            |target, scope: &[String]| self.entry(target, &[scope, &[name.to_owned()]].concat());
        match aliases {
            Aliases::Group(target, scope) => inside(*target, scope),
            Aliases::Siblings(target, outer) => {
                self.scopes(*target, outer).find_map(|(of, scope)| inside(of, &scope))
            }
            Aliases::Libraries(target) => self.in_libraries(name, *target),
        }
    }

    /// The names in a module of aliases, and whether it may have others.
    pub fn aliases(&self, aliases: &Aliases) -> (BTreeSet<&str>, bool) {
        match aliases {
            Aliases::Group(id, scope) => {
                let target = &self.targets[id.0];
                let is_open = target.unknown_members.is_some() || target.unknown.is_some();
                (self.names_in(*id, scope).collect(), is_open)
            }
            Aliases::Siblings(target, outer) => {
                let scopes = self.scopes(*target, outer);
                let names =
                    scopes.flat_map(|(of, scope)| self.names_in(of, &scope).collect::<Vec<_>>());
                // dune has no alias for the module that is the library's face.
                let is_aliased =
                    |name: &&str| ![Some("Stdlib"), self.wrapper(*target)].contains(&Some(name));
                (names.filter(is_aliased).collect(), false)
            }
            Aliases::Libraries(target) => (
                self.visible(*target).keys().flat_map(|&id| self.exported_names(id)).collect(),
                false,
            ),
        }
    }

    pub fn folder_of(&self, entity: &Entity) -> &Path {
        match entity {
            Entity::Unit(id) => self.unit(*id).folder(),
            Entity::Aliases(
                Aliases::Group(id, _) | Aliases::Siblings(id, _) | Aliases::Libraries(id),
            ) => &self.targets[id.0].folder,
        }
    }

    /// The modules that are opened before the first line of a unit.
    pub fn opens(&self, id: UnitId) -> Vec<String> {
        let unit = self.unit(id);
        let (target, mut opens) = (&self.targets[unit.target.0], vec![]);
        if target.flags.no_pervasives && !target.flags.opens.iter().any(|name| name == "Stdlib") {
            opens.push(UNKNOWN.to_owned());
        }
        // dune opens the target's own aliases last, so `-open` cannot name them or hide them.
        for (index, path) in target.flags.opens.iter().enumerate() {
            let first: ModulePath = path.split('.').take(1).map(str::to_owned).collect();
            let is_own = target.is_wrapped && self.entry(unit.target, &first).is_some();
            if !is_own {
                opens.push(path.clone());
            } else if index == 0 {
                opens.push(format!("{LIBRARIES}.{path}"));
            } else if self.in_libraries(&first[0], unit.target).is_some() {
                // An earlier `-open` may have a module of this name, which hides the library's.
                opens.insert(0, LIBRARIES.to_owned());
                opens.push(path.clone());
            } else {
                opens.extend([path.clone(), UNKNOWN.to_owned()]);
            }
        }
        // The front end takes `Stdlib` for OCaml's without asking.
        let hides_stdlib = target.is_wrapped && self.find("Stdlib", id).is_some();
        let is_rewritten = self.rewriter(unit.target, &unit.path).is_some();
        if is_rewritten || hides_stdlib || self.unknown_names(unit.target).is_some() {
            opens.push(UNKNOWN.to_owned());
        }
        if target.is_wrapped
            && !opens.is_empty()
            && target.members.len() + target.implements.len() > 1
        {
            opens.push(SIBLINGS.to_owned());
        }
        opens
    }

    /// What the libraries of all workspaces have under a name, each with its library's folder.
    pub fn public(&self, name: &str) -> impl Iterator<Item = (&Path, Meaning)> {
        let all = self.targets.iter().enumerate();
        all.filter_map(move |(id, target)| {
            Some((&*target.folder, self.export(TargetId(id), name)?))
        })
    }

    /// The member that is built in a folder under a name, for a file that is in no target.
    pub fn member_in(&self, folder: &Path, name: &str) -> Option<Meaning> {
        let (target, path) = self.by_folder.get(&(folder.to_owned(), name.to_owned()))?;
        self.member(*target, path)
    }

    /// The `-open` flags of the first target in a folder.
    pub fn opens_in(&self, folder: &Path) -> Vec<String> {
        let target = self.targets.iter().find(|target| target.folder == folder);
        target.map_or(vec![], |target| target.flags.opens.clone())
    }

    /// Why a target's code may see modules or values of any name.
    pub(super) fn unknown_names(&self, id: TargetId) -> Option<&Problem> {
        let target = &self.targets[id.0];
        let linked = self.visible(id).keys().map(|library| &self.targets[library.0]);
        let mut bare =
            linked.filter(|it| matches!(it.role, Role::Library { has_bare_names: true, .. }));
        (target.flags.unknown_names.as_ref())
            .or(target.unknown_members.as_ref())
            .or_else(|| {
                target.implements.iter().find_map(|of| self.targets[of.0].unknown_members.as_ref())
            })
            .or_else(|| bare.find_map(|library| library.unknown_members.as_ref()))
    }

    pub(super) fn visible(&self, id: TargetId) -> &BTreeMap<TargetId, bool> {
        let target = &self.targets[id.0];
        target.visible.get_or_init(|| {
            let runtime =
                target.rewriters.iter().flat_map(|ppx| &self.targets[ppx.0].runtime_links);
            let mut pending: Vec<Link> = target.links.iter().chain(runtime).copied().collect();
            let (mut visible, mut has_installed) = (BTreeMap::new(), target.has_installed_links);
            while let Some(Link { library, is_certain, .. }) = pending.pop() {
                if library == id || visible.get(&library).is_some_and(|&known| known >= is_certain)
                {
                    continue;
                }
                visible.insert(library, is_certain);
                let library = &self.targets[library.0];
                has_installed |= library.has_installed_links;
                let runtime =
                    library.rewriters.iter().flat_map(|it| &self.targets[it.0].runtime_links);
                for link in library.links.iter().chain(runtime) {
                    let passes =
                        if link.is_re_exported { Transitive::Yes } else { target.transitive };
                    let is_certain = is_certain && link.is_certain && passes == Transitive::Yes;
                    pending
                        .extend((passes != Transitive::No).then_some(Link { is_certain, ..*link }));
                }
            }
            // A library that seems to be installed may be one that an unreadable file defines, and
            // such a library may link with any other.
            let others = (0..).map(TargetId).zip(&self.targets);
            let others = others.filter(|(other, it)| *other != id && it.root == target.root);
            let is_unreadable = |role: &Role| matches!(role, Role::Unreadable);
            let may_see_all = has_installed
                && others.clone().any(|(_, it)| is_unreadable(&it.role))
                || visible.keys().any(|it| self.targets[it.0].has_unknown_links);
            for (other, _) in others.filter(|_| may_see_all) {
                visible.entry(other).or_insert(false);
            }
            visible
        })
    }

    /// The groups of modules that code in a subfolder of a target can name, innermost first.
    fn scopes(
        &self,
        id: TargetId,
        outer: &[String],
    ) -> impl Iterator<Item = (TargetId, ModulePath)> {
        let owners = move || [id].into_iter().chain(self.targets[id.0].implements.iter().copied());
        (0..=outer.len())
            .rev()
            .flat_map(move |depth| owners().map(move |of| (of, outer[..depth].to_vec())))
    }

    fn names_in(&self, id: TargetId, scope: &[String]) -> impl Iterator<Item = &str> + use<'_> {
        let (scope, members) = (scope.to_vec(), &self.targets[id.0].members);
        let paths = members.range(scope.clone()..).map(|(path, _)| path);
        paths
            .map_while(move |path| path.strip_prefix(&scope[..]))
            .filter_map(|rest| Some(&**rest.first()?))
    }

    /// The member or the subfolder at a path.
    fn entry(&self, id: TargetId, path: &ModulePath) -> Option<Meaning> {
        if self.targets[id.0].members.contains_key(path) {
            return self.member(id, path);
        }
        self.names_in(id, path).next()?;
        // A module with the name of its folder stands for the folder.
        let face = path.iter().chain(path.last()).cloned().collect();
        self.member(id, &face).or(Some(Meaning::of(Aliases::Group(id, path.clone()))))
    }

    fn member(&self, id: TargetId, path: &ModulePath) -> Option<Meaning> {
        let member = self.targets[id.0].members.get(path)?;
        if member.is_root {
            return Some(Meaning::of(Aliases::Libraries(id)));
        }
        let units_in = |target| self.by_member.get(&(target, path.clone()));
        let (units, mut is_certain) = (units_in(id)?, !member.may_be_absent);
        let mut candidates = units.all.clone();
        let mut owners = vec![id];
        if member.is_virtual {
            let all = (0..).map(TargetId).zip(&self.targets);
            owners
                .extend(all.filter(|(_, it)| it.implements.contains(&id)).map(|(other, _)| other));
            candidates
                .extend(owners[1..].iter().filter_map(|&it| units_in(it)).flat_map(|it| &it.all));
        }
        is_certain &= self.rewriter(id, path).is_none() && !member.is_sealed;
        // Whichever the implementation is, it is proved against the interface. A precondition that
        // only one of them has would be missed that way.
        let has_own_specs = |unit: &UnitId| self.unit(*unit).has_own_specs();
        let mut hidden = vec![];
        match units.interface.filter(|_| !candidates.iter().any(has_own_specs)) {
            Some(interface) => hidden = std::mem::replace(&mut candidates, vec![interface]),
            None if candidates.len() == 1 => {
                is_certain &= member.implementation.is_settled() && member.interface.is_settled();
            }
            None => {}
        }
        let is_generated = candidates.is_empty() && is_certain;
        Some(Meaning {
            is_certain: is_certain && candidates.len() == 1,
            candidates: candidates.into_iter().map(Entity::Unit).collect(),
            hidden,
            clash: None,
            generated_in: is_generated.then(|| member.folder.clone()),
        })
    }

    fn in_libraries(&self, name: &str, user: TargetId) -> Option<Meaning> {
        let exports = self.visible(user).iter().filter_map(|(&library, &is_certain)| {
            Some((library, is_certain, self.export(library, name)?))
        });
        let mut exports: Vec<_> = exports.collect();
        // The compiler finds a virtual module's interface, whichever implementation is linked.
        let declaring: Vec<_> = exports.iter().map(|export| export.0).collect();
        exports
            .retain(|it| !self.targets[it.0.0].implements.iter().any(|of| declaring.contains(of)));
        let mut exports = exports.into_iter();
        let (first, is_certain, mut meaning) = exports.next()?;
        meaning.is_certain &= is_certain;
        meaning.generated_in = meaning.generated_in.filter(|_| is_certain);
        for (other, _, more) in exports {
            meaning.candidates.extend(more.candidates);
            meaning.hidden.extend(more.hidden);
            (meaning.is_certain, meaning.generated_in) = (false, None);
            // Libraries of one folder are alternatives, which the user's stanza has a warning for.
            let folders = [first, other].map(|id| self.targets[id.0].folder.clone());
            meaning.clash = meaning.clash.or(Some(folders).filter(|[a, b]| a != b));
        }
        Some(meaning)
    }

    /// What a target's users find under a name.
    fn export(&self, id: TargetId, name: &str) -> Option<Meaning> {
        let target = &self.targets[id.0];
        let (path, is_private) = (vec![name.to_owned()], |it: &super::Member| it.is_private);
        let bare =
            || self.entry(id, &path).filter(|_| !target.members.get(&path).is_some_and(is_private));
        match target.role {
            Role::Program => None,
            Role::Unreadable => bare(),
            Role::Library { has_bare_names, .. } => {
                self.in_wrapper(name, id).or_else(|| has_bare_names.then(bare)?)
            }
        }
    }

    /// A wrapped library `Lib` also has the compiler's names `Lib__` and `Lib__Module`.
    fn in_wrapper(&self, name: &str, id: TargetId) -> Option<Meaning> {
        let all = || Meaning::of(Aliases::Group(id, vec![]));
        match name.strip_prefix(self.wrapper(id)?)? {
            "" => Some(self.entry(id, &vec![name.to_owned()]).unwrap_or_else(all)),
            "__" => Some(all()),
            rest => self.entry(id, &vec![rest.strip_prefix("__")?.to_owned()]),
        }
    }

    fn wrapper(&self, id: TargetId) -> Option<&str> {
        let target = &self.targets[id.0];
        match &target.role {
            Role::Library { name, .. } if target.is_wrapped && target.implements.is_empty() => {
                Some(name)
            }
            Role::Program if target.is_wrapped => Some("Dune__exe"),
            _ => None,
        }
    }

    fn exported_names(&self, id: TargetId) -> impl Iterator<Item = &str> {
        let names = self.wrapper(id).into_iter().chain(self.names_in(id, &[]));
        names.filter(move |name| self.export(id, name).is_some())
    }
}

impl Meaning {
    fn of(aliases: Aliases) -> Self {
        Self { candidates: vec![Entity::Aliases(aliases)], is_certain: true, ..Self::default() }
    }
}
