//! An `assume` about another module's value holds in the whole project, so a run that checks only
//! some files must find those in the rest.

use std::collections::BTreeSet;

use catalyst_frontend::{Loaded, ModuleFiles, Provider};

use super::Settings;
use crate::project::{ModuleId, Project};
use crate::workers;

/// The modules of the project that have such an `assume`, and are not given.
pub fn find(project: &mut Project, given: &[ModuleId], settings: &Settings) -> Vec<ModuleFiles> {
    let mut seen: BTreeSet<_> = given.iter().copied().collect();
    let (mut listed, mut left_out) = (project.assuming(), project.assuming_though_left_out());
    listed.retain(|&id| seen.insert(id));
    left_out.retain(|&id| seen.insert(id));
    let mut found = reaching_outward(project, &listed, settings);
    // A file that is left out has a say only if the project uses it. It is slow to learn that.
    if !reaching_outward(project, &left_out, settings).is_empty() {
        let used = used_by_project(project);
        left_out.retain(|id| used.contains(id));
        found.extend(reaching_outward(project, &left_out, settings));
    }
    found
}

fn reaching_outward(
    project: &mut Project,
    ids: &[ModuleId],
    settings: &Settings,
) -> Vec<ModuleFiles> {
    let modules: Vec<_> = ids.iter().filter_map(|&id| project.module(id).code()).collect();
    // If the threads cannot start, the analysis fails in the same way and says so.
    if modules.is_empty() || workers::start_pool(settings.jobs).is_err() {
        return vec![];
    }
    narrow(project, &modules)
}

/// The modules that a check of the whole project would load.
fn used_by_project(project: &mut Project) -> BTreeSet<ModuleId> {
    let all = project.all_modules();
    let code: Vec<_> = all.iter().filter_map(|&id| project.module(id).code()).collect();
    // A panic is reported by the run that checks the module that causes it.
    let _ = workers::catch_panic(|| {
        let mut loaded = catalyst_frontend::load(&code, project);
        catalyst_specs::elaborate(&mut loaded, project, &Default::default());
    });
    project.reach(&all)
}

/// Loads the modules as dependencies.
pub fn add(loaded: &mut Loaded, provider: &mut dyn Provider, modules: &[ModuleFiles]) {
    modules.iter().for_each(|files| catalyst_frontend::require_files(loaded, provider, files));
}

/// Most assumptions are about a module's own values, so one try usually rules out all.
fn narrow(project: &mut Project, modules: &[ModuleFiles]) -> Vec<ModuleFiles> {
    let reaches_outward = workers::catch_panic(|| {
        let mut loaded = catalyst_frontend::load(&[], project);
        add(&mut loaded, project, modules);
        catalyst_specs::elaborate(&mut loaded, project, &Default::default()).0.reach_outward
    });
    match (reaches_outward, modules) {
        // A module that cannot be loaded assumes nothing when it is given, either.
        (Ok(false), _) | (Err(_), [_]) => vec![],
        (Ok(true), [_]) => modules.to_vec(),
        _ => modules.chunks(modules.len().div_ceil(2)).flat_map(|it| narrow(project, it)).collect(),
    }
}
