//! The files that git ignores.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rustc_hash::{FxHashMap, FxHashSet};

/// The rules that a walk has met so far.
#[derive(Default)]
pub struct Ignores {
    /// Outer ones come first.
    rules: Vec<Gitignore>,
    /// The top folders of repositories, each with its tracked files once those were needed.
    repositories: FxHashMap<PathBuf, Option<Tracked>>,
    /// The folders that are ignored, but were entered for the tracked files in them.
    entered: FxHashSet<PathBuf>,
}

enum Tracked {
    /// By their paths from the top, with `/` between the parts.
    Files(BTreeSet<String>),
    /// git could not say, so any file may be.
    Unknown,
}

impl Ignores {
    /// The rules of the repository around `folder`, from its top down to the parent of `folder`.
    pub fn above(folder: &Path) -> Self {
        let mut ignores = Self::default();
        let Some(top) = folder.ancestors().position(|above| above.join(".git").exists()) else {
            return ignores;
        };
        let above: Vec<_> = folder.ancestors().take(top + 1).skip(1).collect();
        above.into_iter().rev().for_each(|above| ignores.enter(above));
        // What is ignored as a whole was asked for by name.
        ignores.rules.retain(|rules| !rules.matched_path_or_any_parents(folder, true).is_ignore());
        ignores
    }

    /// Takes in the rules of a folder.
    pub fn enter(&mut self, folder: &Path) {
        if folder.join(".git").exists() {
            self.repositories.insert(folder.to_owned(), None);
            self.rules.extend(read(folder, ".git/info/exclude"));
        }
        self.rules.extend(read(folder, ".gitignore"));
    }

    /// A folder is ignored only if nothing in it is tracked.
    pub fn ignores(&mut self, path: &Path, is_folder: bool) -> bool {
        let top = path.ancestors().skip(1).find(|above| self.repositories.contains_key(*above));
        // The rules of a repository stop at another one inside it.
        let rules =
            self.rules.iter().rev().filter(|it| top.is_none_or(|top| it.path().starts_with(top)));
        let is_named =
            rules.filter_map(|rules| verdict(rules, path, is_folder)).next() == Some(true);
        let is_in_ignored =
            path.parent().is_some_and(|up| self.entered.contains(up) && Some(up) != top);
        if !is_named && !is_in_ignored {
            return false;
        }
        let is_tracked = top.is_some_and(|top| {
            let tracked = self.repositories.entry(top.to_owned()).or_default();
            tracked
                .get_or_insert_with(|| Tracked::list(top))
                .has(path.strip_prefix(top).unwrap_or(path))
        });
        if is_tracked && is_folder {
            self.entered.insert(path.to_owned());
        }
        !is_tracked
    }
}

/// Whether the rules ignore a path or take it back in, if they say either.
pub fn verdict(rules: &Gitignore, path: &Path, is_folder: bool) -> Option<bool> {
    let found = rules.matched(path.strip_prefix(rules.path()).ok()?, is_folder);
    (!found.is_none()).then(|| found.is_ignore())
}

impl Tracked {
    fn list(top: &Path) -> Self {
        let store = top.join(".git");
        if store.is_dir() && !store.join("index").exists() {
            return Self::Files(BTreeSet::new());
        }
        let mut git = Command::new("git");
        // A repository's own settings could name a monitor, which git would run.
        git.args(["-c", "core.fsmonitor=", "ls-files", "-z"]).current_dir(top).stdin(Stdio::null());
        // A hook has these set for its own repository, which may be another.
        for variable in ["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"] {
            git.env_remove(variable);
        }
        match git.output() {
            Ok(output) if output.status.success() => Self::Files(
                String::from_utf8_lossy(&output.stdout).split('\0').map(str::to_owned).collect(),
            ),
            _ => Self::Unknown,
        }
    }

    /// Whether the path is that of a tracked file, or of a folder with one.
    fn has(&self, path: &Path) -> bool {
        let Self::Files(files) = self else { return true };
        let name = path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/");
        let inside = format!("{name}/");
        files.contains(&name)
            || files.range(inside.clone()..).next().is_some_and(|it| it.starts_with(&inside))
    }
}

/// Like git, this passes over a line that is no pattern.
fn read(folder: &Path, name: &str) -> Option<Gitignore> {
    let file = Some(folder.join(name)).filter(|file| file.is_file())?;
    let bytes = fs::read(file).ok()?;
    let mut rules = GitignoreBuilder::new(folder);
    rules.allow_unclosed_class(false);
    for line in String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').lines() {
        let _ = rules.add_line(None, &with_literal_braces(line));
    }
    rules.build().ok().filter(|rules| !rules.is_empty())
}

/// To git, `*.{ml,cmo}` names only the files that end in those very characters.
fn with_literal_braces(pattern: &str) -> String {
    let (mut result, mut characters, mut is_in_class) = (String::new(), pattern.chars(), false);
    while let Some(next) = characters.next() {
        if matches!(next, '{' | '}') && !is_in_class {
            result.push('\\');
        }
        result.push(next);
        match next {
            '\\' => result.extend(characters.next()),
            '[' | ']' => is_in_class = next == '[',
            _ => {}
        }
    }
    result
}
