//! Findings from earlier runs, recognised before anything is parsed.
//!
//! Each module has an entry, under the hash of its own files, with the names of the modules that it
//! uses. Those names are looked up afresh in every run, so a file that appears, goes or moves is
//! noticed. Findings are stored under the hash of all the modules so reached. A list of names that
//! is lost or out of date gives another hash, and so only a miss.

use std::collections::BTreeSet;
use std::env;
use std::path::PathBuf;

use blake3::Hash;
use catalyst_smt::SolverChoice;
use catalyst_syntax::FileId;
use rustc_hash::FxHashMap;

use super::Settings;
use super::store::{Key, Store};
use crate::project::{ModuleId, Project};
use crate::report::Findings;
use crate::sources::Sources;

pub struct Cache {
    store: Store,
    /// The programs, the flags and the files that they name.
    context: Hash,
    contents: FxHashMap<ModuleId, Hash>,
    /// The names that the store has for each module.
    stored_uses: FxHashMap<ModuleId, BTreeSet<String>>,
    nodes: FxHashMap<ModuleId, Node>,
}

struct Node {
    /// Of its files, the names that it uses, and the files that those lead to.
    hash: Hash,
    used: Vec<ModuleId>,
}

impl Cache {
    /// There is none for a solver given as a command, which may depend on anything.
    pub fn open(settings: &Settings, sources: &Sources, named: &[FileId]) -> Option<Self> {
        let store = Store::open()?;
        let Settings { only, safety, overflow, closed, solver, cross_check, timeout, .. } =
            settings;
        let mut key = Key::default()
            .with(store.hash_of_program(&env::current_exe().ok()?)?)
            .with(format!("{:?}", (only, safety, overflow, closed, solver, cross_check, timeout)))
            .with([settings.rules.is_some(), crate::verify::may_search()].map(u8::from));
        for solver in [solver].into_iter().chain(cross_check) {
            for program in solver_programs(solver)? {
                let hash = on_path(program).and_then(|path| store.hash_of_program(&path));
                key.add(hash.unwrap_or_default());
            }
        }
        named.iter().for_each(|&file| add_file(&mut key, sources, file));
        let (contents, stored_uses, nodes) = Default::default();
        Some(Self { store, context: key.finish(), contents, stored_uses, nodes })
    }

    pub fn get(&mut self, project: &mut Project, group: &[ModuleId]) -> Option<Findings> {
        let key = self.key(project, group);
        self.store.get(key)
    }

    /// Takes in the names that loading has looked for. Call it before [`Cache::put`].
    pub fn record_uses(&mut self, project: &Project, loaded: &BTreeSet<ModuleId>) {
        self.nodes.clear();
        for &id in loaded {
            let key = self.content(project, id);
            let stored = self.stored_uses.entry(id).or_insert_with(|| uses(&self.store, key));
            // An alias is followed only if someone uses it, so the list only grows: runs that
            // check different files would otherwise undo each other's entries.
            if !project.module(id).uses.is_subset(stored) {
                stored.extend(project.module(id).uses.iter().cloned());
                self.store.put(key, stored);
            }
        }
    }

    pub fn put(&mut self, project: &mut Project, group: &[ModuleId], findings: &Findings) {
        let key = self.key(project, group);
        self.store.put(key, findings);
    }

    fn key(&mut self, project: &mut Project, group: &[ModuleId]) -> Hash {
        let mut key = Key::default().with("findings").with(group.len().to_string());
        let mut order = group.to_vec();
        let mut positions: FxHashMap<_, _> = group.iter().copied().zip(0_usize..).collect();
        let mut next = 0;
        while let Some(&id) = order.get(next) {
            let node = self.node(project, id);
            key.add(node.hash.as_bytes());
            // Two modules can have the same files, when dune builds them in two places.
            for &used in &node.used {
                let position = positions.entry(used).or_insert_with(|| {
                    order.push(used);
                    order.len() - 1
                });
                key.add((*position as u64).to_le_bytes());
            }
            next += 1;
        }
        key.finish()
    }

    fn node(&mut self, project: &mut Project, id: ModuleId) -> &Node {
        if !self.nodes.contains_key(&id) {
            let content = self.content(project, id);
            let names = self.stored_uses.entry(id).or_insert_with(|| uses(&self.store, content));
            let mut key = Key::default().with(content.as_bytes());
            let mut used = vec![];
            for name in names.clone() {
                let found = project.resolve(&name, id);
                key.add(name);
                key.add(found.map_or([0; 32], |found| self.content(project, found).into()));
                used.extend(found);
            }
            // Any of them may declare a constructor that turns a variable into a pattern.
            for neighbour in project.sml_neighbours_of(id) {
                key.add(self.content(project, neighbour).as_bytes());
            }
            self.nodes.insert(id, Node { hash: key.finish(), used });
        }
        &self.nodes[&id]
    }

    fn content(&mut self, project: &Project, id: ModuleId) -> Hash {
        *self.contents.entry(id).or_insert_with(|| {
            let module = project.module(id);
            let mut key = Key::default()
                .with(self.context.as_bytes())
                .with(format!("{:?}", (&module.name, &module.opens, &module.build, &module.faults)))
                // The front end recognises OCaml's own sources by these.
                .with(
                    ["Stdlib", "CamlinternalOO"].map(|it| project.is_beside_module(it, id).into()),
                );
            module.files().for_each(|file| add_file(&mut key, &project.sources, file));
            key.finish()
        })
    }
}

fn uses(store: &Store, content: Hash) -> BTreeSet<String> {
    store.get(content).unwrap_or_default()
}

/// The name counts too, since messages show it.
fn add_file(key: &mut Key, sources: &Sources, file: FileId) {
    if let Some(source) = sources.get(file) {
        key.add(&source.name);
        key.add(source.text.as_bytes());
        key.add(format!("{:?}", source.saved));
    }
}

/// The programs that a solver may start.
fn solver_programs(solver: &SolverChoice) -> Option<&'static [&'static str]> {
    let known: [(&str, &[&str]); 4] = [
        ("builtin", &["z3", "cvc5"]),
        ("z3", &["z3"]),
        ("cvc5", &["cvc5"]),
        ("yices", &["yices-smt2"]),
    ];
    let is_it = |name: &str| name.parse().is_ok_and(|named: SolverChoice| named == *solver);
    known.into_iter().find(|(name, _)| is_it(name)).map(|(_, programs)| programs)
}

fn on_path(program: &str) -> Option<PathBuf> {
    let mut files = env::split_paths(&env::var_os("PATH")?).collect::<Vec<_>>().into_iter();
    files.find_map(|folder| Some(folder.join(program)).filter(|file| file.is_file()))
}
