//! From the paths on the command line to the modules to check.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use catalyst_frontend::core::Language;
use catalyst_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::dune::{Entity, Loss};
use super::folders::FolderId;
use super::kind::{has_spec_comment, near_miss_advice, why_not_checked};
use super::search::Home;
use super::{Kind, ModuleId, Project, plain, real_path, relative};
use crate::exit::reason;
use crate::report::{Findings, Message};
use crate::sources::unreadable;

impl Project {
    /// The modules that files and folders stand for, in order. Faults go to `findings`.
    pub fn add_paths(&mut self, paths: &[PathBuf], findings: &mut Findings) -> Vec<ModuleId> {
        let mut files = vec![];
        for path in paths {
            let is_unsaved = || self.unsaved.contains_key(&real_path(path));
            match path.metadata() {
                Ok(metadata) if metadata.is_dir() => files.extend(self.add_tree(path, findings)),
                Err(error) if !is_unsaved() => {
                    findings.add_error(cannot_read(path, &reason(&error)));
                }
                _ if Kind::of(path).is_none() => {
                    let why = why_not_checked(path);
                    findings.add_error(cannot_read(path, &why));
                }
                _ => files.push(path.clone()),
            }
        }

        // Which files make up a module depends on all that are known, so none is opened before.
        let places: Vec<_> = files.iter().map(|file| self.search.add_file(file)).collect();
        let folders: BTreeSet<_> = places.iter().map(|(folder, _)| *folder).collect();
        folders.into_iter().for_each(|folder| self.search.add_project_around(folder));
        self.search.included.clone().into_iter().for_each(|folder| self.search.enter(folder));

        let (mut given, mut seen) = (vec![], BTreeSet::new());
        for (file, (folder, name)) in files.iter().zip(places) {
            let modules = self.modules_of(file, folder, &name, findings);
            given.extend(modules.into_iter().filter(|&module| seen.insert(module)));
        }
        self.report_dune(&given, findings);
        given
    }

    /// A file of each module whose specs others rely on, and that a given folder would have had
    /// checked, if git or dune did not leave it out.
    pub fn trusted_though_ignored(&self, given: &[ModuleId]) -> BTreeSet<&str> {
        let given: BTreeSet<_> = given.iter().collect();
        let is_ignored = |name: &&str| {
            real_path(Path::new(name)).ancestors().any(|path| self.ignored.contains(path))
        };
        let all = (0..).map(ModuleId).zip(&self.modules);
        all.filter(|(id, it)| {
            !self.ignored.is_empty() && it.is_used && !given.contains(id) && self.has_specs(*id)
        })
        .filter_map(|(_, module)| Some(self.sources.name(module.implementation?)))
        .filter(is_ignored)
        .collect()
    }

    fn add_tree(&mut self, top: &Path, findings: &mut Findings) -> Vec<PathBuf> {
        let walk = self.search.add_tree(top);
        for (folder, why) in walk.unreadable {
            findings.add_error(cannot_read(&folder, &why));
        }
        findings.messages.extend(walk.broken_links.iter().map(|link| broken_link(link)));
        for file in walk.other_settings.iter().map(|file| plain(file).display().to_string()) {
            let text = format!("`{file}` does not apply to this run; check its folder by itself");
            findings.messages.push(Message::caution("config", &file, &text));
        }
        walk.near_misses.iter().for_each(|file| self.report_near_miss(file, findings));
        walk.ignored.iter().for_each(|path| self.report_skipped_specs(path, findings));
        self.ignored.extend(walk.ignored);
        let mut files = walk.files;
        if self.needs_callers {
            files.extend(self.search.dune.callers_among(walk.vendored, &files));
        }
        files
    }

    /// A folder of `.spec` files is only data to dune, so a project may well have told dune so.
    fn report_skipped_specs(&mut self, path: &Path, findings: &mut Findings) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if !self.search.dune.skips(path) || name.ends_with(".t") {
            return;
        }
        let id = self.search.folders.open(&relative(path));
        let (search, folder) = (&self.search, &self.search.folders[id]);
        let is_lost = |name: &&str| search.has_stray_specs(id, name) && !self.is_named(id, name);
        let lost = folder.names_with(&[Kind::Specs]).filter(|_| !search.included.contains(&id));
        for file in lost.filter(is_lost).filter_map(|name| folder.path(name, Kind::Specs)) {
            let (file, folder) = (file.to_string_lossy(), folder.shown.display());
            let text = format!(
                "the specs in `{file}` are not read, because dune skips its folder\n\
                 write `-I {folder}`, or list the folder under `exclude` in catalyst.toml"
            );
            findings.messages.push(Message::caution("unused-specs", &file, &text));
        }
    }

    fn modules_of(
        &mut self,
        file: &Path,
        folder: FolderId,
        name: &str,
        findings: &mut Findings,
    ) -> Vec<ModuleId> {
        let kind = Kind::of(file);
        if kind == Some(Kind::M) {
            return vec![self.open_m(folder, file)];
        }
        let chosen = kind.and_then(|kind| self.search.folders[folder].file(name, kind));
        if let Some(other) = chosen.filter(|it| !file.ends_with(it)) {
            let why = format!("`{}` beside it has the same module name", other.display());
            findings.add_error(cannot_read(&plain(file), &why));
            return vec![];
        }
        for &near in [folder].iter().chain(&self.search.included) {
            let near = &self.search.folders[near];
            let links = near.broken_links(name).map(|link| broken_link(&near.shown.join(link)));
            findings.messages.extend(links);
            near.near_misses(name)
                .for_each(|it| self.report_near_miss(&near.shown.join(it), findings));
        }

        let mut modules = vec![];
        for source in self.source_folders(folder, name, findings) {
            let has = |kind| self.search.has(source, name, &[kind]);
            let languages = match kind {
                Some(Kind::Sml) => &[Language::Sml][..],
                Some(Kind::Specs) if has(Kind::Sml) && has(Kind::Ml) => {
                    &[Language::OCaml, Language::Sml]
                }
                Some(Kind::Specs) if has(Kind::Sml) => &[Language::Sml],
                _ => &[Language::OCaml],
            };
            for &language in languages {
                let homes = self.search.homes(source, name, language);
                modules.extend(homes.into_iter().map(|home| self.open(home, name, language)));
            }
        }
        modules
    }

    /// The folder itself, unless it has a `.spec` file for a source that is elsewhere.
    fn source_folders(
        &mut self,
        folder: FolderId,
        name: &str,
        findings: &mut Findings,
    ) -> Vec<FolderId> {
        let is_stray = self.search.has_stray_specs(folder, name) && !self.is_named(folder, name);
        let strays = if is_stray { vec![folder] } else { self.stray_specs_for(folder, name) };
        let mut sources = vec![];
        for specs in strays {
            sources = self.search.sources_for(specs, name, None);
            let [first, second, ..] = sources[..] else { continue };
            let [first, second] = [first, second].map(|id| self.search.folders[id].shown.display());
            let file = self.search.folders[specs].path(name, Kind::Specs).unwrap_or_default();
            let file = file.to_string_lossy();
            let text = format!(
                "`{file}` could be for the module in `{first}` or the one in `{second}`, so it is \
                 checked against each; move it beside its source, or choose one with `-I`"
            );
            findings.messages.push(Message::caution("ambiguous", &file, &text));
        }
        if !is_stray || sources.is_empty() {
            return vec![folder];
        }
        let interface = self.search.folders[folder].path(name, Kind::Mli);
        sources.extend(interface.filter(|file| has_spec_comment(file)).map(|_| folder));
        sources
    }

    fn report_near_miss(&self, file: &Path, findings: &mut Findings) {
        if let Some(advice) =
            near_miss_advice(file).filter(|_| !self.named.contains_key(&real_path(file)))
        {
            let file = plain(file).display().to_string();
            let text = format!("the specs in `{file}` are not read\n{advice}");
            findings.messages.push(Message::caution("unused-specs", &file, &text));
        }
    }

    /// Warns once of each place in dune's files that costs the given modules some knowledge.
    fn report_dune(&mut self, given: &[ModuleId], findings: &mut Findings) {
        let (mut files, mut seen) = (FxHashMap::default(), BTreeSet::new());
        for &id in given {
            let Home::Built(Entity::Unit(unit)) = self.modules[id.0].home else { continue };
            for (problem, loss) in self.search.dune.problems(unit) {
                let (source, range) = (&problem.place.file, &problem.place.range);
                if !seen.insert((&source.path, range.start)) {
                    continue;
                }
                let add =
                    || self.sources.add(relative(&source.path).to_string_lossy(), &*source.text);
                let file = *files.entry(&source.path).or_insert_with(add);
                let span = Span { file, start: range.start as u32, end: range.end as u32 };
                let note = match loss {
                    Loss::Code => {
                        "so no spec is proved in the modules that this applies to, and other files know nothing of them"
                    }
                    Loss::Names => {
                        "so in the modules that this applies to, nothing is known of any name from another file"
                    }
                    Loss::Module => "so nothing is known of the code that is chosen",
                };
                let warning =
                    Diagnostic::warning("dune", span, problem.what.clone()).with_note(note);
                findings.messages.push(Message::new(&self.sources, &warning));
            }
        }
    }
}

fn broken_link(link: &Path) -> Message {
    let link = plain(link).display().to_string();
    let text = format!("`{link}` is skipped: it is a link that leads to no file");
    Message::caution("unreadable", &link, &text)
}

fn cannot_read(path: &Path, why: &str) -> Message {
    Message::fault("unreadable", &path.to_string_lossy(), &unreadable(path, why))
}
