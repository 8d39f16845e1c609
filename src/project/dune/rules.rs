//! The files that a folder has once it is built, and where the text of each comes from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::TARGET_STANZAS;
use super::libraries::Libraries;
use super::sets::matches_glob;
use super::sexp::{Problem, Sexp, field, fields, is_conditional, value};
use super::tree::{Dir, Tree, list};

/// The stanzas that make no module, beside those of `TARGET_STANZAS`.
const OTHER_STANZAS: &str = "alias cinaps coq.pp coq.theory coqpp cram data_only_dirs \
    deprecated_library_name dirs documentation env external_variant files foreign_library \
    ignored_subdirs include_subdirs install jbuild_version mdx plugin rocq.pp rocq.theory toplevel \
    vendored_dirs";

/// The variables that never end a file's name in `.ml`, by how they start.
const HARMLESS_VARIABLES: &str =
    "ext_ ocaml-config: target null arch system profile context_name ocaml_version version:";

/// The longest chain of copies that is followed.
const MAX_COPIES: usize = 8;

/// What the rules of each folder of a tree make.
pub struct Rules<'a> {
    tree: &'a Tree,
    folders: Vec<Made>,
}

#[derive(Default)]
struct Made {
    files: BTreeMap<String, Vec<Rule>>,
    /// A stanza that may make modules of any name.
    unknown: Option<Problem>,
    /// A rule that makes a whole folder.
    folder: Option<Problem>,
}

struct Rule {
    /// The file that it copies, if that is all it does.
    copies: Option<PathBuf>,
    /// The source files that it may copy, if a variable chooses one.
    may_copy: Vec<PathBuf>,
    is_conditional: bool,
    /// Whether it gives way to a source file.
    is_fallback: bool,
}

/// What a file of the build may be.
#[derive(Clone, Default)]
pub struct Origins {
    /// Source files, in folders with no links.
    pub sources: Vec<PathBuf>,
    /// More of them, whose names only fit a path with a variable.
    pub guesses: Vec<PathBuf>,
    pub may_be_generated: bool,
    pub may_be_absent: bool,
}

impl<'a> Rules<'a> {
    pub fn new(tree: &'a Tree, libraries: &Libraries) -> Self {
        let own = |dir| {
            let mut reader = Reader { tree, dir, libraries, made: Made::default() };
            dir.stanzas.iter().for_each(|stanza| reader.stanza(stanza));
            reader.made
        };
        let mut rules = Self { tree, folders: tree.dirs.iter().map(own).collect() };
        let mut is_started = vec![false; tree.dirs.len()];
        (0..tree.dirs.len()).for_each(|index| rules.add_copies(index, &mut is_started));
        rules
    }

    /// The names of a folder's source files and of those that are made in it.
    pub fn names(&self, dir: usize) -> impl Iterator<Item = &String> {
        let sources = &self.tree.dirs[dir].files;
        sources.iter().chain(self.folders[dir].files.keys().filter(|name| !sources.contains(*name)))
    }

    /// Why a folder may have modules that [`Rules::names`] does not list.
    pub fn unknown(&self, dir: usize) -> Option<&Problem> {
        let made = &self.folders[dir];
        made.unknown.as_ref().or(self.tree.dirs[dir].group.and(made.folder.as_ref()))
    }

    pub fn is_made(&self, path: &Path) -> bool {
        let origins = self.origins(path);
        origins.may_be_generated || origins.sources.len() != 1 || !path.is_file()
    }

    pub fn origins(&self, path: &Path) -> Origins {
        let mut origins = Origins::default();
        self.trace(path, 0, &mut origins);
        origins
    }

    fn trace(&self, path: &Path, depth: usize, origins: &mut Origins) {
        let (folder, name) = (path.parent().unwrap_or(path), path.file_name().unwrap_or_default());
        let dir = self.tree.dir_at(folder);
        let rules = dir.and_then(|dir| self.folders[dir].files.get(name.to_str()?));
        let rules = rules.map_or(&[][..], Vec::as_slice);
        let source = match dir.map(|dir| &self.tree.dirs[dir]) {
            Some(dir) => dir.files.contains(&*name.to_string_lossy()).then(|| dir.real.join(name)),
            None => path.is_file().then(|| crate::project::real_path(path)),
        };
        let is_source = source.is_some();
        origins.sources.extend(source.filter(|source| !origins.sources.contains(source)));
        origins.may_be_generated |= !is_source && rules.is_empty();
        origins.may_be_absent |= !is_source && rules.iter().all(|rule| rule.is_conditional);
        for rule in rules.iter().filter(|rule| !(rule.is_fallback && is_source)) {
            let guesses = rule.may_copy.iter().filter(|it| it.extension() == path.extension());
            origins.guesses.extend(guesses.map(|it| crate::project::real_path(it)));
            match rule.copies.as_ref().filter(|from| from.extension() == path.extension()) {
                Some(from) if depth < MAX_COPIES => self.trace(from, depth + 1, origins),
                _ => origins.may_be_generated = true,
            }
        }
    }

    /// A glob also matches what the other folder's rules make, so that folder is done first.
    fn add_copies(&mut self, index: usize, is_started: &mut [bool]) {
        if std::mem::replace(&mut is_started[index], true) {
            return;
        }
        let (tree, dir) = (self.tree, &self.tree.dirs[index]);
        for stanza in &dir.stanzas {
            let Some(("copy_files" | "copy_files#", items)) = stanza.call() else { continue };
            let Some(written) = field(items, "files").unwrap_or(items).first() else { continue };
            let path = tree.path(dir, written);
            let parts =
                path.as_ref().and_then(|path| path.parent().zip(path.file_name()?.to_str()));
            let mut unknown = Some(written.problem("these files are not known before the build"));
            if let Some((folder, glob)) = parts {
                let names: Vec<_> = if let Some(other) = tree.dir_at(folder) {
                    self.add_copies(other, is_started);
                    unknown = self.folders[other].unknown.clone();
                    let is_wanted = |name: &&String| {
                        value(items, "only_sources") != Some("true")
                            || tree.dirs[other].files.contains(*name)
                    };
                    self.names(other).filter(is_wanted).cloned().collect()
                } else {
                    unknown = unknown.filter(|_| !folder.is_dir());
                    list(folder).0.into_iter().collect()
                };
                for name in names.into_iter().filter(|name| matches_glob(glob, name)) {
                    let rule = Rule::new(items, Some(folder.join(&name)));
                    self.folders[index].files.entry(name).or_default().push(rule);
                }
            } else {
                let files = tree.matching(dir, written).into_iter();
                for file in files.filter(|file| file.parent() != Some(&dir.path)) {
                    let name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
                    let rule = Rule {
                        may_copy: vec![file],
                        is_conditional: true,
                        ..Rule::new(items, None)
                    };
                    self.folders[index].files.entry(name).or_default().push(rule);
                }
            }
            if unknown.is_some() && may_name_a_module(written) {
                self.folders[index].unknown = unknown;
            }
        }
    }
}

impl Origins {
    pub fn add(&mut self, other: Origins) {
        self.sources.extend(other.sources);
        self.guesses.extend(other.guesses);
        self.may_be_generated |= other.may_be_generated;
        self.may_be_absent |= other.may_be_absent;
    }

    /// Whether it is known which source file it is, or that there is no such file.
    pub fn is_settled(&self) -> bool {
        self.sources.len() <= 1 && !self.may_be_generated && !self.may_be_absent
    }
}

impl Rule {
    fn new(items: &[Sexp], copies: Option<PathBuf>) -> Self {
        let is_fallback =
            value(items, "mode") == Some("fallback") || field(items, "fallback").is_some();
        Self { copies, may_copy: vec![], is_conditional: is_conditional(items), is_fallback }
    }
}

/// Finds what the stanzas of one folder make, except by `copy_files`.
struct Reader<'a> {
    tree: &'a Tree,
    dir: &'a Dir,
    libraries: &'a Libraries,
    made: Made,
}

impl Reader<'_> {
    fn stanza(&mut self, stanza: &Sexp) {
        let Some((kind, items)) = stanza.call() else { return };
        let named = |name| field(items, name).unwrap_or_default();
        match kind {
            "rule" => self.rule(items),
            "ocamllex" => self.modules(field(items, "modules").unwrap_or(items), &["ml"], items),
            "ocamlyacc" | "menhir" => {
                let modules = field(items, "merge_into").or(field(items, "modules"));
                self.modules(modules.unwrap_or(items), &["ml", "mli"], items);
            }
            "generate_sites_module" => self.modules(named("module"), &["ml"], items),
            "coq.extraction" | "rocq.extraction" => {
                self.modules(named("extracted_modules"), &["ml", "mli"], items);
                named("extracted_files").iter().for_each(|file| self.add(file, items, None));
            }
            "copy_files" | "copy_files#" => {}
            "dynamic_include" => {
                self.made.unknown = Some(stanza.problem("these stanzas are made by the build"));
            }
            _ if TARGET_STANZAS.contains(&kind) => self.target(items),
            _ if OTHER_STANZAS.split(' ').any(|known| known == kind) => {}
            _ => self.made.unknown = Some(stanza.problem("catalyst does not know this stanza")),
        }
    }

    fn target(&mut self, items: &[Sexp]) {
        for item in fields(items, "libraries").flatten() {
            let Some(select) = self.libraries.select(item, self.dir) else { continue };
            for branch in select.branches {
                self.add(select.file, &[], Some(branch.source));
            }
        }
        for ctypes in fields(items, "ctypes") {
            for name in ["generated_entry_point", "generated_types"] {
                self.modules(field(ctypes, name).unwrap_or_default(), &["ml"], &[]);
            }
        }
    }

    fn rule(&mut self, items: &[Sexp]) {
        let declared = ["targets", "target"].into_iter().flat_map(|name| fields(items, name));
        let mut targets: Vec<_> = declared.flatten().collect();
        let action = field(items, "action").unwrap_or(items);
        infer_targets(action, &mut targets);
        targets.retain(|it| !it.word().is_some_and(|word| word.text.starts_with("%{target")));
        targets.dedup_by_key(|target| target.word().map(|word| word.text.clone()));
        let copies = copied(items, action).filter(|_| targets.len() == 1);
        for target in targets {
            match target.call() {
                Some(_) => self.made.folder = Some(target.problem("this rule makes a folder")),
                None => self.add(target, items, copies),
            }
        }
    }

    /// Adds the files that a generator makes for modules.
    fn modules(&mut self, names: &[Sexp], endings: &[&str], stanza: &[Sexp]) {
        for name in names {
            match name.literal().filter(|stem| !stem.starts_with(':')) {
                Some(stem) => endings.iter().for_each(|ending| {
                    let rules = self.made.files.entry(format!("{stem}.{ending}")).or_default();
                    rules.push(Rule::new(stanza, None));
                }),
                None => {
                    let problem = name.problem("these modules are not known before the build");
                    self.made.unknown = Some(problem);
                }
            }
        }
    }

    fn add(&mut self, target: &Sexp, stanza: &[Sexp], from: Option<&Sexp>) {
        let name = target.word().and_then(|word| word.text.rsplit('/').next());
        if let Some(name) = name.filter(|name| !name.contains("%{")) {
            let mut rule = Rule::new(stanza, from.and_then(|it| self.tree.path(self.dir, it)));
            if let Some(from) = from.filter(|_| rule.copies.is_none()) {
                rule.may_copy = self.tree.matching(self.dir, from);
            }
            self.made.files.entry(name.to_owned()).or_default().push(rule);
        } else if may_name_a_module(target) {
            self.made.unknown = Some(target.problem("this name is not known before the build"));
        }
    }
}

/// The file that an action copies, if that is all it does.
fn copied<'a>(rule: &'a [Sexp], action: &'a [Sexp]) -> Option<&'a Sexp> {
    let [action] = action else { return None };
    let from = match action.call()? {
        ("progn" | "no-infer", inner) => return copied(rule, inner),
        ("copy" | "copy#" | "copy-and-add-line-directive", [from, _]) => from,
        ("run", [program, from, _]) if program.literal() == Some("cp") => from,
        ("with-stdout-to", [_, inner]) => match inner.call()? {
            ("cat", [from]) => from,
            ("run", [program, from]) if program.literal() == Some("cat") => from,
            _ => return None,
        },
        _ => return None,
    };
    let deps = field(rule, "deps").unwrap_or_default();
    // `(:name file)` among the dependencies binds `%{name}`.
    let bound = deps.iter().filter_map(Sexp::call).find_map(|(name, files)| {
        from.is_keyword(&format!("%{{{}}}", name.strip_prefix(':')?)).then_some(files)
    });
    match bound.or(from.is_keyword("%{deps}").then_some(deps)) {
        Some([only]) => Some(only),
        _ => Some(from),
    }
}

/// Adds the files that actions write.
fn infer_targets<'a>(actions: &'a [Sexp], targets: &mut Vec<&'a Sexp>) {
    for (name, arguments) in actions.iter().filter_map(Sexp::call) {
        match name {
            "no-infer" | "deps" => continue,
            "with-stdout-to" | "with-stderr-to" | "with-outputs-to" | "write-file" => {
                targets.extend(arguments.first());
            }
            "copy" | "copy#" | "copy-and-add-line-directive" | "format-dune-file" => {
                targets.extend(arguments.get(1));
            }
            _ => {}
        }
        infer_targets(arguments, targets);
    }
}

/// Whether a glob, or a name with variables, may stand for the source of a module.
fn may_name_a_module(written: &Sexp) -> bool {
    let name = written.word().map_or("", |word| &word.text);
    let after_variable = name.rsplit_once("%{").and_then(|(_, rest)| rest.split_once('}'));
    let (variable, end) = after_variable.unzip();
    match end.unwrap_or(name).rsplit_once('.').filter(|(_, ending)| !ending.contains('/')) {
        Some((_, ending)) => ["ml", "mli", "re", "rei"].iter().any(|it| matches_glob(ending, it)),
        None => {
            let is_harmless =
                |name: &str| HARMLESS_VARIABLES.split(' ').any(|it| name.starts_with(it));
            !(end == Some("") && variable.is_some_and(is_harmless))
        }
    }
}
