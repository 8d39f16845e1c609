//! The folders of a workspace that dune reads, each with its stanzas.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::sets::{matches_glob, meets};
use super::sexp::{self, Problem, Sexp, field, fields, value};

/// The most files that one folder's `include` stanzas may read. More means a cycle.
const MAX_INCLUDES: usize = 200;

#[derive(Default)]
pub struct Tree {
    /// The root is first, and a folder comes before those in it.
    pub dirs: Vec<Dir>,
    by_path: FxHashMap<PathBuf, usize>,
    others: FxHashSet<PathBuf>,
    /// The folders whose `dune` files are not read. The folders in them are not listed here.
    pub skipped: FxHashSet<PathBuf>,
}

pub struct Dir {
    /// As dune names it, which may be through a link.
    pub path: PathBuf,
    /// With no links.
    pub real: PathBuf,
    pub parent: Option<usize>,
    /// The folder of its `dune-project`.
    pub project: usize,
    /// The stanzas of `dune-project`, if it has one itself.
    pub settings: Vec<Sexp>,
    /// The stanzas of its `dune-workspace`, if dune may be started with that one.
    pub workspace: Vec<Sexp>,
    /// With `include` and `subdir` expanded.
    pub stanzas: Vec<Sexp>,
    pub files: BTreeSet<String>,
    /// The folder whose `include_subdirs` takes this one in, which may be itself.
    pub group: Option<usize>,
    pub is_vendored: bool,
    /// Why its stanzas, or those above it, are not all known.
    pub unreadable: Option<Problem>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Normal,
    Vendored,
    DataOnly,
}

/// The stanzas that `subdir` has written for folders that are still to be read.
type Pending = BTreeMap<PathBuf, Vec<Sexp>>;

impl Tree {
    /// Leaves out the workspaces at `others`.
    pub fn read(root: &Path, others: &FxHashSet<PathBuf>) -> Self {
        let mut tree = Self { others: others.clone(), ..Self::default() };
        tree.visit(root.to_owned(), None, Status::Normal, &mut Pending::new());
        tree
    }

    pub fn dir_at(&self, path: &Path) -> Option<usize> {
        self.by_path.get(path).copied()
    }

    /// A folder and those above it, up to the top of its project.
    pub fn upwards<'a>(&'a self, dir: &'a Dir) -> impl Iterator<Item = &'a Dir> {
        let parent = |dir: &&'a Dir| Some(&self.dirs[dir.parent?]);
        std::iter::successors(Some(dir), parent).take_while(|above| above.project == dir.project)
    }

    /// The folders that dune may take for the root when it builds `dir`.
    pub fn roots<'a>(&'a self, dir: &'a Dir) -> impl Iterator<Item = &'a Dir> {
        let above = std::iter::successors(Some(dir), |dir| Some(&self.dirs[dir.parent?]));
        above.filter(|it| it.parent.is_none() || !it.workspace.is_empty())
    }

    /// The stanzas of the `dune-project` that holds for a folder.
    pub fn settings(&self, dir: &Dir) -> &[Sexp] {
        &self.dirs[dir.project].settings
    }

    /// The major number of `(lang dune 2.9)`.
    pub fn version(&self, dir: &Dir) -> u32 {
        let version = field(self.settings(dir), "lang").and_then(|lang| lang.get(1)?.literal());
        version.and_then(|text| text.split('.').next()?.parse().ok()).unwrap_or(2)
    }

    /// Where a path that is written in `dir` leads, unless a variable hides that.
    pub fn path(&self, dir: &Dir, written: &Sexp) -> Option<PathBuf> {
        let (base, rest) = self.start(dir, written)?;
        (!rest.contains("%{")).then(|| joined(base, rest))
    }

    /// The source files that a path or a glob may lead to, if each variable is part of one name.
    /// There are none if even the ending is hidden.
    pub fn matching(&self, dir: &Dir, written: &Sexp) -> Vec<PathBuf> {
        let Some((base, mut rest)) = self.start(dir, written) else { return vec![] };
        let mut glob = String::new();
        while let Some((before, variable)) = rest.split_once("%{") {
            glob.extend([before, "*"]);
            rest = variable.split_once('}').map_or("", |(_, after)| after);
        }
        if rest.is_empty() {
            return vec![];
        }
        glob.push_str(rest);
        let mut found = vec![base.to_owned()];
        let mut parts = glob.split('/').peekable();
        while let Some(part) = parts.next() {
            let is_last = parts.peek().is_none();
            let step = |folder: &PathBuf| {
                if !is_last && !part.contains('*') {
                    return vec![joined(folder, part)];
                }
                let (files, folders) = list(folder);
                let names = if is_last { files } else { folders }.into_iter();
                names.filter(|name| matches_glob(part, name)).map(|it| folder.join(it)).collect()
            };
            found = found.iter().flat_map(step).collect();
        }
        found
    }

    /// The folder that a written path starts from, and the rest of it.
    fn start<'a>(&'a self, dir: &'a Dir, written: &'a Sexp) -> Option<(&'a Path, &'a str)> {
        let text = &*written.word()?.text;
        let inner = text.strip_prefix("%{dep:").and_then(|rest| rest.strip_suffix('}'));
        let roots = [("%{project_root}/", dir.project), ("%{workspace_root}/", 0)];
        let rooted = |(variable, root): (_, usize)| {
            Some((&self.dirs[root].path, text.strip_prefix(variable)?))
        };
        let (base, rest) =
            roots.into_iter().find_map(rooted).unwrap_or((&dir.path, inner.unwrap_or(text)));
        Some((base, rest))
    }

    fn visit(&mut self, path: PathBuf, parent: Option<usize>, status: Status, later: &mut Pending) {
        let real = fs::canonicalize(&path).unwrap_or_else(|_| path.clone());
        let mut above = std::iter::successors(parent, |&index| self.dirs[index].parent);
        if self.others.contains(&path)
            || above.any(|index| self.dirs[index].real.starts_with(&real))
        {
            return;
        }
        let (files, mut folders) = list(&path);
        let (index, outer) = (self.dirs.len(), parent.map(|parent| &self.dirs[parent]));
        let is_project = status != Status::DataOnly && files.contains("dune-project");
        let inherited = outer.filter(|_| !is_project);
        self.by_path.insert(path.clone(), index);
        self.dirs.push(Dir {
            path: path.clone(),
            real,
            parent,
            project: inherited.map_or(index, |outer| outer.project),
            settings: vec![],
            workspace: vec![],
            stanzas: vec![],
            files,
            group: inherited.and_then(|outer| outer.group),
            is_vendored: status == Status::Vendored,
            unreadable: outer.and_then(|outer| outer.unreadable.clone()),
        });
        if let Err(problem) = self.read_stanzas(index, status, later) {
            self.dirs[index].unreadable = Some(problem);
        }

        let dir = &mut self.dirs[index];
        if let Some([mode, ..]) = field(&dir.stanzas, "include_subdirs") {
            dir.group = (mode.literal() != Some("no")).then_some(index);
            if !matches!(mode.literal(), Some("no" | "unqualified" | "qualified")) {
                dir.unreadable = Some(mode.problem("catalyst does not know this mode"));
            }
        }
        if let Some(predicate) = field(&dir.stanzas, "files") {
            dir.files.retain(|name| meets(predicate, name, true));
        }
        let written =
            later.keys().filter_map(|below| below.strip_prefix(&path).ok()?.iter().next());
        let written: BTreeSet<_> =
            written.map(|name| name.to_string_lossy().into_owned()).collect();
        folders.extend(written.iter().cloned());
        for name in folders {
            let inner = self.status(&self.dirs[index], status, &name);
            if matches!(inner, None | Some(Status::DataOnly)) {
                self.skipped.insert(path.join(&name));
            }
            // A folder of data still gives its modules to a group, and takes stanzas from `subdir`.
            let has_modules = self.dirs[index].group.is_some() || written.contains(&name);
            if let Some(inner) = inner.filter(|&inner| inner != Status::DataOnly || has_modules) {
                self.visit(path.join(name), Some(index), inner, later);
            }
        }
    }

    fn read_stanzas(
        &mut self,
        index: usize,
        status: Status,
        later: &mut Pending,
    ) -> Result<(), Problem> {
        let path = self.dirs[index].path.clone();
        let mut expansion = Expansion { later, includes: 0 };
        let own =
            |name: &str, dir: &Dir| match status != Status::DataOnly && dir.files.contains(name) {
                true => sexp::read(&path.join(name)),
                false => Ok(vec![]),
            };
        self.dirs[index].settings = own("dune-project", &self.dirs[index])?;
        // The outermost one wins, wherever dune is started.
        if self.dirs[0].workspace.is_empty() {
            self.dirs[index].workspace = own("dune-workspace", &self.dirs[index])?;
        }
        let dir = &self.dirs[index];
        let is_renamed = dir.files.contains("dune-file")
            && field(self.settings(dir), "accept_alternative_dune_file_name").is_some();
        expansion.add(own(if is_renamed { "dune-file" } else { "dune" }, dir)?, &path, &path)?;
        self.dirs[index].stanzas = later.remove(&path).unwrap_or_default();
        Ok(())
    }

    /// That of the folder `name` in `dir`. There is none if dune does not look at it at all.
    fn status(&self, dir: &Dir, outer: Status, name: &str) -> Option<Status> {
        let is_standard = !name.starts_with(['.', '_']);
        let names = |stanza| fields(&dir.stanzas, stanza).any(|it| meets(it, name, false));
        let listed = field(&dir.stanzas, "dirs");
        if name == "_build" || !listed.map_or(is_standard, |it| meets(it, name, is_standard)) {
            return None;
        }
        let is_data = outer == Status::DataOnly
            || names("data_only_dirs")
            || names("ignored_subdirs")
            || name.ends_with(".t") && self.is_cram_test(dir, &dir.path.join(name));
        Some(match is_data {
            true => Status::DataOnly,
            false if names("vendored_dirs") => Status::Vendored,
            false => outer,
        })
    }

    fn is_cram_test(&self, parent: &Dir, folder: &Path) -> bool {
        let setting = value(self.settings(parent), "cram");
        setting.map_or(self.version(parent) >= 3, |setting| setting == "enable")
            // With cram tests off, the folder is built only if it has stanzas.
            || !folder.join("dune").is_file()
    }
}

/// Sorts the stanzas of a file by the folder that they are for.
struct Expansion<'a> {
    later: &'a mut Pending,
    includes: usize,
}

impl Expansion<'_> {
    /// `base` is where the paths of `include` start.
    fn add(&mut self, stanzas: Vec<Sexp>, folder: &Path, base: &Path) -> Result<(), Problem> {
        for stanza in stanzas {
            let name = |first: Option<&Sexp>| {
                let name = first.and_then(Sexp::literal).map(str::to_owned);
                name.ok_or_else(|| stanza.problem("this stanza needs a plain path"))
            };
            match stanza.call() {
                Some(("include", arguments)) => {
                    let file = joined(base, &name(arguments.first())?);
                    self.includes += 1;
                    if self.includes > MAX_INCLUDES {
                        return Err(stanza.problem("too many files are included here"));
                    } else if !file.is_file() {
                        return Err(stanza.problem("the file to include does not exist"));
                    }
                    self.add(sexp::read(&file)?, folder, file.parent().unwrap_or(base))?;
                }
                Some(("subdir", arguments)) => {
                    let below = joined(folder, &name(arguments.first())?);
                    self.add(arguments[1..].to_vec(), &below, &below)?;
                }
                Some(_) => self.later.entry(folder.to_owned()).or_default().push(stanza),
                None => return Err(stanza.problem("this is no stanza")),
            }
        }
        Ok(())
    }
}

/// The names of the files, and of the folders, in a folder.
pub fn list(folder: &Path) -> (BTreeSet<String>, BTreeSet<String>) {
    let (mut files, mut folders) = (BTreeSet::new(), BTreeSet::new());
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let kind = entry.file_type().and_then(|kind| match kind.is_symlink() {
            true => entry.path().metadata().map(|target| target.file_type()),
            false => Ok(kind),
        });
        match (kind, entry.file_name().into_string()) {
            (Ok(kind), Ok(name)) if kind.is_dir() => folders.insert(name),
            (Ok(kind), Ok(name)) if kind.is_file() => files.insert(name),
            _ => false,
        };
    }
    (files, folders)
}

/// Like dune, this takes `..` to undo the part before it, even if that is a link.
fn joined(base: &Path, rest: &str) -> PathBuf {
    let mut path = base.to_owned();
    for part in Path::new(rest).components() {
        match part {
            Component::ParentDir => drop(path.pop()),
            Component::CurDir => {}
            _ => path.push(part),
        }
    }
    path
}
