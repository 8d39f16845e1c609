//! Runs the verifier's tasks on all cores, and gives their reports in source order.

use std::time::{Duration, Instant};

use catalyst_frontend::core::{Program, UnitId};
use catalyst_syntax::{Diagnostic, Span};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::progress::Progress;
use crate::outcome::{Definition, Status};
use crate::project::ModuleId;
use crate::verify::{Report, Task, Verifier};
use crate::workers;

/// A panic costs only the task that it happens in.
pub fn run<'a>(
    verifier: &Verifier<'a>,
    program: &Program,
    units: &[(ModuleId, UnitId)],
    progress: &Progress,
) -> Vec<(ModuleId, Report, Duration)> {
    let (mut tasks, mut results) = (vec![], vec![]);
    for &(module, id) in units {
        match workers::catch_panic(|| verifier.tasks(id)) {
            Ok(found) => tasks.extend(found.into_iter().map(|task| (module, task))),
            Err(panic) => {
                let unit = program.unit(id);
                let span = Span { file: unit.file, start: 0, end: 0 };
                results.push((module, crashed(&unit.name, span, &panic), Duration::ZERO));
            }
        }
    }
    progress.expect(tasks.len());

    let run = |(module, task): &(ModuleId, Task<'a>)| {
        let start = Instant::now();
        let report = workers::catch_panic(|| {
            workers::panic_if_asked(&task.name);
            verifier.run(task)
        });
        progress.advance();
        let report = report.unwrap_or_else(|panic| crashed(&task.name, task.span, &panic));
        (*module, report, start.elapsed())
    };
    results.par_extend(tasks.par_iter().with_max_len(1).map(run));
    drop_repeats(&mut results);
    results
}

/// A function that is checked through its callers may fail in the same way for several of them.
/// Its verdicts stay with those callers, on which they depend, and are merged after the cache.
fn drop_repeats(results: &mut [(ModuleId, Report, Duration)]) {
    let mut shown = FxHashSet::default();
    for (module, report, _) in results {
        report
            .diagnostics
            .retain(|found| shown.insert((*module, found.span, found.message.clone())));
    }
}

fn crashed(name: &str, span: Span, panic: &str) -> Report {
    let error =
        Diagnostic::error("internal", span, format!("internal error while checking `{name}`"))
            .with_note(panic)
            .with_note("this is a fault in catalyst; please report it with this definition");
    let definition =
        Definition { name: name.to_owned(), span, status: Status::Unproved, counterexample: None };
    Report { definitions: vec![definition], diagnostics: vec![error], ..Report::default() }
}
