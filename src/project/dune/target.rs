//! The stanzas that compile modules: which modules each has, and what it links with.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::TargetId;
use super::flags::Flags;
use super::libraries::Libraries;
use super::rules::{Origins, Rules};
use super::sets::Site;
use super::sexp::{Problem, Sexp, field, fields, value};
use super::tree::{Dir, Tree};
use crate::project::module_name;

/// The fields whose effect is followed, or that have none on what code means.
const KNOWN_FIELDS: &str = "action alias allow_overlapping_dependencies allow_unused_libraries \
    bootstrap_info build_if c_flags c_library_flags c_names compile_flags ctypes cxx_flags \
    cxx_names default_implementation deps embed_in_plugin_libraries emit_stdlib \
    empty_module_interface_if_absent enabled_if extra_objects flags forbidden_libraries \
    foreign_archives foreign_stubs implements inline_tests inline_tests.backend install_c_headers \
    instrumentation instrumentation.backend js_of_ocaml kind libraries library_flags link_deps \
    link_executables link_flags lint locks melange.compile_flags melange.runtime_deps modes \
    module_systems modules modules_without_implementation name names no_dynlink no_keep_locs \
    ocamlc_flags ocamlopt_flags optional package ppx.driver ppx_runtime_libraries preprocess \
    preprocessor_deps private_modules promote public_headers public_name public_names root_module \
    runtime_deps self_build_stubs_archive special_builtin_support stdlib synopsis target variant \
    virtual_deps virtual_modules wasm_of_ocaml wrapped";

/// `["Sub", "Util"]`, for `sub/util.ml` under `(include_subdirs qualified)`.
pub type ModulePath = Vec<String>;

/// A library, or a set of executables or of tests.
#[derive(Default)]
pub struct Target {
    pub folder: PathBuf,
    /// The folder of the workspace.
    pub root: PathBuf,
    pub role: Role,
    /// Whether its modules are inside one of aliases, which each of them opens.
    pub is_wrapped: bool,
    pub members: BTreeMap<ModulePath, Member>,
    pub links: Vec<Link>,
    /// Whether it names a library that the workspace is not known to have.
    pub has_installed_links: bool,
    /// Whether it names one in a way that is not understood, which could be any.
    pub has_unknown_links: bool,
    pub transitive: Transitive,
    pub implements: Vec<TargetId>,
    /// The libraries that code needs if this one has preprocessed it.
    pub runtime_links: Vec<Link>,
    /// The libraries of its `pps`.
    pub rewriters: Vec<TargetId>,
    /// Whether it supplies the program that runs rewriters.
    pub is_ppx_driver: bool,
    pub flags: Flags,
    /// Why nothing is known of how it is built.
    pub unknown: Option<Problem>,
    /// Why it may have modules of any name.
    pub unknown_members: Option<Problem>,
    /// Each `select` or library name that may go either way.
    pub open_choices: Vec<Problem>,
    /// The libraries whose modules it can name, each with whether that is certain.
    pub visible: OnceLock<BTreeMap<TargetId, bool>>,
}

#[derive(Default)]
pub enum Role {
    #[default]
    Program,
    /// With its name as a module's.
    Library { name: String, has_bare_names: bool },
    /// It stands for whatever an unreadable `dune` file builds.
    Unreadable,
}

/// Whether it can name the modules of its libraries' libraries.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Transitive {
    #[default]
    Yes,
    No,
    /// That depends on the version of OCaml.
    Maybe,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub library: TargetId,
    pub is_certain: bool,
    pub is_re_exported: bool,
}

/// A module of a target.
#[derive(Clone, Default)]
pub struct Member {
    /// Where its files are in the build.
    pub folder: PathBuf,
    pub implementation: Origins,
    pub interface: Origins,
    pub may_be_absent: bool,
    pub is_private: bool,
    pub is_virtual: bool,
    /// Whether it is the `root_module`, which holds an alias for each library.
    pub is_root: bool,
    /// The action that its text goes through.
    pub rewriter: Option<Problem>,
    /// The workspace's libraries among its `pps`, each with what to say if it is not trusted.
    pub own_ppx: Vec<(TargetId, Problem)>,
    /// Whether dune gives it an interface that exports nothing.
    pub is_sealed: bool,
}

impl Member {
    pub fn sides(&self) -> impl Iterator<Item = &Origins> {
        [&self.implementation, &self.interface].into_iter()
    }
}

pub struct Reader<'a> {
    pub tree: &'a Tree,
    pub rules: &'a Rules<'a>,
    pub libraries: &'a Libraries,
}

impl Reader<'_> {
    /// The target for a folder whose stanzas are not known.
    pub fn unreadable(&self, index: usize) -> Target {
        let dir = &self.tree.dirs[index];
        let (members, _) = self.modules(index, &[index]);
        let unknown = dir.unreadable.clone();
        Target { role: Role::Unreadable, members, unknown, ..self.empty(dir) }
    }

    /// The target for the modules that a `dynamic_include` may build, since no `known` one does.
    pub fn dynamic(&self, index: usize, known: &[Target]) -> Option<Target> {
        let dir = &self.tree.dirs[index];
        let is_dynamic = |it: &&Sexp| it.call().is_some_and(|call| call.0 == "dynamic_include");
        let stanza = dir.stanzas.iter().find(is_dynamic)?;
        let (mut members, _) = self.modules(index, &self.group(index));
        let beside = || known.iter().filter(|target| target.folder == dir.real);
        members.retain(|path, _| beside().all(|target| !target.members.contains_key(path)));
        let unknown = Some(stanza.problem("these stanzas are made by the build"));
        Some(Target { members, unknown, ..self.empty(dir) })
    }

    pub fn target(&self, index: usize, kind: &str, items: &[Sexp]) -> Target {
        let dir = &self.tree.dirs[index];
        let is_made = |path: &Path| self.rules.is_made(path);
        let site = Site { tree: self.tree, dir, is_made: &is_made };
        let mut target = self.empty(dir);
        self.name(&mut target, dir, kind, items);
        let steps = [
            self.choose_members(&mut target, index, site, items),
            self.link(&mut target, dir, items),
            self.preprocess(&mut target, dir, field(items, "preprocess").unwrap_or_default()),
            Flags::of(site, items).map(|flags| target.flags = flags),
        ];
        self.seal(&mut target, dir, kind, items);
        target.is_ppx_driver = field(items, "ppx.driver").is_some();
        let is_known = |item: &&Sexp| {
            item.call().is_some_and(|(name, _)| KNOWN_FIELDS.split(' ').any(|known| known == name))
        };
        let strange = items.iter().find(|item| !is_known(item));
        target.unknown = (dir.unreadable.clone())
            .or(strange.map(|item| item.problem("catalyst does not know this field")))
            .or(steps.into_iter().find_map(Result::err));
        target
    }

    fn empty(&self, dir: &Dir) -> Target {
        let transitive = match value(self.tree.settings(dir), "implicit_transitive_deps") {
            None | Some("true") => Transitive::Yes,
            Some("false") => Transitive::No,
            Some(_) => Transitive::Maybe,
        };
        let (folder, root) = (dir.real.clone(), self.tree.dirs[0].real.clone());
        Target { folder, root, transitive, ..Target::default() }
    }

    fn name(&self, target: &mut Target, dir: &Dir, kind: &str, items: &[Sexp]) {
        if !kind.starts_with("library") {
            let setting = value(self.tree.settings(dir), "wrapped_executables");
            target.is_wrapped = setting.map_or(self.tree.version(dir) >= 2, |it| it == "true");
            return;
        }
        let name = module_name(value(items, "name").or(value(items, "public_name")).unwrap_or(""));
        target.is_wrapped = value(items, "wrapped") != Some("false");
        // `(wrapped (transition ...))` keeps the bare names too.
        let has_bare_names =
            field(items, "wrapped").is_some() && value(items, "wrapped") != Some("true");
        target.role = Role::Library { name, has_bare_names };
    }

    fn seal(&self, target: &mut Target, dir: &Dir, kind: &str, items: &[Sexp]) {
        let seals_all = field(items, "empty_module_interface_if_absent").is_some();
        let setting = value(self.tree.settings(dir), "executables_implicit_empty_intf");
        let seals_programs = !kind.starts_with("library")
            && setting.map_or(self.tree.version(dir) >= 3, |it| it == "true");
        let names = fields(items, "name").chain(fields(items, "names")).flatten();
        let programs: Vec<_> = names.filter_map(Sexp::literal).map(module_name).collect();
        for (path, member) in &mut target.members {
            let is_program = matches!(&path[..], [name] if programs.contains(name));
            member.is_sealed =
                (seals_all || seals_programs && is_program) && member.interface.sources.is_empty();
        }
    }

    /// A folder, and those that its `include_subdirs` takes in.
    fn group(&self, index: usize) -> Vec<usize> {
        let dirs = &self.tree.dirs;
        let below =
            (index..dirs.len()).take_while(|&it| dirs[it].path.starts_with(&dirs[index].path));
        below.filter(|&other| other == index || dirs[other].group == Some(index)).collect()
    }

    fn choose_members(
        &self,
        target: &mut Target,
        index: usize,
        site: Site,
        items: &[Sexp],
    ) -> Result<(), Problem> {
        let (mut all, unknown) = self.modules(index, &self.group(index));
        // The empty path stands for the modules that are not known.
        let standard: Vec<_> = all.keys().cloned().chain([vec![]]).collect();
        let set = |name, default: &[ModulePath]| {
            let element = |word: &Sexp| paths_named(word, &all);
            let set = field(items, name).map(|set| site.ordered_set(set, default, &element));
            set.unwrap_or(Ok(default.to_vec())).map(BTreeSet::from_iter)
        };
        let (private, virtuals) = (set("private_modules", &[]), set("virtual_modules", &[]));
        match set("modules", &standard) {
            Ok(mut chosen) => {
                target.unknown_members = unknown.filter(|_| chosen.remove(&vec![]));
                let mut take = |path: &ModulePath| {
                    let implementation = Origins { may_be_generated: true, ..Origins::default() };
                    let folder = target.folder.clone();
                    all.remove(path).unwrap_or(Member {
                        folder,
                        implementation,
                        ..Member::default()
                    })
                };
                let known = chosen.into_iter().filter(|path| !path.is_empty());
                target.members = known.map(|path| (path.clone(), take(&path))).collect();
            }
            Err(problem) => {
                all.values_mut().for_each(|member| member.may_be_absent = true);
                (target.members, target.unknown_members) = (all, Some(problem));
            }
        }
        if let Some(name) = value(items, "root_module") {
            let root = Member { is_root: true, ..Member::default() };
            target.members.insert(vec![module_name(name)], root);
        }
        let (private, virtuals) = (private?, virtuals?);
        for (path, member) in &mut target.members {
            (member.is_private, member.is_virtual) =
                (private.contains(path), virtuals.contains(path));
        }
        Ok(())
    }

    /// The modules in a group of folders, and why there may be more.
    fn modules(
        &self,
        top: usize,
        group: &[usize],
    ) -> (BTreeMap<ModulePath, Member>, Option<Problem>) {
        let top = &self.tree.dirs[top];
        let is_qualified = value(&top.stanzas, "include_subdirs") == Some("qualified");
        let dialects = fields(self.tree.settings(top), "dialect").flatten().filter_map(Sexp::call);
        let dialects: Vec<_> =
            dialects.filter_map(|(side, items)| Some((side, value(items, "extension")?))).collect();
        let (mut members, mut unknown) = (BTreeMap::<_, Member>::new(), None);
        for &index in group {
            let dir = &self.tree.dirs[index];
            unknown = unknown.or(self.rules.unknown(index)).or(dir.unreadable.as_ref());
            let below = dir.path.strip_prefix(&top.path).ok().filter(|_| is_qualified);
            let outer =
                below.into_iter().flatten().map(|part| module_name(&part.to_string_lossy()));
            for file in self.rules.names(index) {
                let Some((stem, ending)) = file.split_once('.') else { continue };
                let dialect = dialects.iter().find(|dialect| dialect.1 == ending);
                let is_interface = match (ending, dialect) {
                    ("ml" | "re", _) => false,
                    ("mli" | "rei", _) => true,
                    (_, Some((side, _))) => *side == "interface",
                    _ => continue,
                };
                let mut origins = self.rules.origins(&dir.path.join(file));
                if !["ml", "mli"].contains(&ending) {
                    (origins.sources, origins.may_be_generated) = (vec![], true);
                }
                let path = outer.clone().chain([module_name(stem)]).collect();
                let member = members.entry(path).or_insert_with(|| Member {
                    folder: dir.real.clone(),
                    may_be_absent: true,
                    ..Member::default()
                });
                member.may_be_absent &= origins.may_be_absent;
                match is_interface {
                    true => member.interface.add(origins),
                    false => member.implementation.add(origins),
                }
            }
        }
        (members, unknown.cloned())
    }

    fn link(&self, target: &mut Target, dir: &Dir, items: &[Sexp]) -> Result<(), Problem> {
        let links = |name: &str, is_certain: bool, is_re_exported| {
            let found = self.libraries.find(name, dir);
            let is_certain = is_certain && found.len() == 1;
            found.into_iter().map(move |library| Link { library, is_certain, is_re_exported })
        };
        let names = |field| fields(items, field).flatten().filter_map(Sexp::literal);
        target.runtime_links =
            names("ppx_runtime_libraries").flat_map(|name| links(name, true, false)).collect();
        target.implements =
            names("implements").flat_map(|it| self.libraries.find(it, dir)).collect();

        let mut wanted: Vec<_> = names("implements").map(|name| (name, true, true)).collect();
        let mut result = Ok(());
        for item in fields(items, "libraries").flatten() {
            let re_exported = item.call().filter(|call| call.0 == "re_export");
            if let Some(name) = item.literal().filter(|name| !name.starts_with(':')) {
                wanted.push((name, true, false));
                let what = "`enabled_if` chooses among several libraries of this name";
                let has_several = self.libraries.find(name, dir).len() > 1;
                target.open_choices.extend(has_several.then(|| item.problem(what)));
            } else if let Some(name) = re_exported.and_then(|call| call.1.first()?.literal()) {
                wanted.push((name, true, true));
            } else if let Some(select) = self.libraries.select(item, dir) {
                let is_certain = select.branches.len() == 1;
                let names = select.branches.into_iter().flat_map(|branch| branch.libraries);
                wanted.extend(names.map(|name| (name, is_certain, false)));
                let what = "which file this is depends on the libraries that are installed";
                target.open_choices.extend((!is_certain).then(|| select.file.problem(what)));
            } else {
                target.has_unknown_links = true;
                result = Err(item.problem("catalyst cannot tell which library this is"));
            }
        }
        for (name, is_certain, is_re_exported) in wanted {
            target.has_installed_links |= self.libraries.find(name, dir).is_empty();
            target.links.extend(links(name, is_certain, is_re_exported));
        }
        result
    }

    fn preprocess(&self, target: &mut Target, dir: &Dir, spec: &[Sexp]) -> Result<(), Problem> {
        let Some(spec) = spec.first() else { return Ok(()) };
        let Some(("per_module" | "per_file", cases)) = spec.call() else {
            self.rewrite(target, dir, spec, &|_| true);
            return Ok(());
        };
        for case in cases {
            let parts = case.list().and_then(<[Sexp]>::split_first);
            let (spec, names) = parts.ok_or_else(|| case.problem("this names no preprocessor"))?;
            let named: Result<Vec<_>, _> =
                names.iter().map(|name| paths_named(name, &target.members)).collect();
            let named = named.map(|paths| paths.concat());
            // dune matches these by their last part alone. Unknown names may be any.
            let is_named = |path: &ModulePath| {
                named.as_ref().map_or(true, |named| named.iter().any(|it| it.last() == path.last()))
            };
            self.rewrite(target, dir, spec, &is_named);
        }
        Ok(())
    }

    /// Notes one preprocessor in the members that it is for.
    fn rewrite(
        &self,
        target: &mut Target,
        dir: &Dir,
        spec: &Sexp,
        is_for: &dyn Fn(&ModulePath) -> bool,
    ) {
        let (mut action, mut own_ppx) = (None, vec![]);
        match (spec.literal(), spec.call()) {
            (Some("no_preprocessing" | "future_syntax"), _) => {}
            (_, Some(("pps" | "staged_pps", words))) => {
                for word in words.iter().take_while(|it| !it.is_keyword("--")) {
                    let found = self.libraries.find(word.literal().unwrap_or_default(), dir);
                    let problem = word.problem("this rewriter of the project may change any code");
                    own_ppx.extend(found.into_iter().map(|library| (library, problem.clone())));
                }
            }
            _ => action = Some(spec.problem("this preprocessor rewrites the code")),
        }
        target.rewriters.extend(own_ppx.iter().map(|(library, _)| library));
        for (_, member) in target.members.iter_mut().filter(|(path, _)| is_for(path)) {
            member.rewriter = member.rewriter.take().or(action.clone());
            member.own_ppx.extend(own_ppx.iter().cloned());
        }
    }
}

/// The modules that a word stands for. A subfolder's name stands for all of its modules.
fn paths_named(
    word: &Sexp,
    all: &BTreeMap<ModulePath, Member>,
) -> Result<Vec<ModulePath>, Problem> {
    let unknown = || word.problem("these modules are not known before the build");
    let path: ModulePath =
        word.literal().ok_or_else(unknown)?.split('.').map(module_name).collect();
    let inside = all.range(path.clone()..).map(|(it, _)| it).take_while(|it| it.starts_with(&path));
    let inside: Vec<_> = inside.cloned().collect();
    Ok(if inside.is_empty() { vec![path] } else { inside })
}
