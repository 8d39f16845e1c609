//! Semi-naive evaluation, one stratum at a time.
//!
//! In a round the tables are read-only, and threads put what they derive in sinks. Between rounds
//! the new rows join the tables and their indexes.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::plans::Plans;
use super::{Context, Host, Machine};
use crate::error::{ErrorKind, Outcome};
use crate::plan::{Join, Source, Step, Stratum};
use crate::table::{Batch, Sink, Table};
use crate::value::{Value, lock};

/// Waking the other threads pays only for a round that starts from this many values, or after one this long.
const PARALLEL_INPUT: usize = 512;
const PARALLEL_TIME: Duration = Duration::from_micros(300);
/// The same for updating indexes, in values.
const PARALLEL_INDEXING: usize = 8192;

/// What an evaluation is within.
#[derive(Clone, Copy)]
pub struct Outside<'o> {
    /// The top-level relations, if this is a `solve`.
    pub top: Option<&'o [Table]>,
    pub host: Option<&'o dyn Host>,
    pub parallel: bool,
    pub depth: usize,
}

/// A join, or the part of one that starts from some rows.
struct Task<'t> {
    join: &'t Join,
    rows: Option<&'t [Value]>,
    sink: &'t Sink,
}

/// Adds to `tables` all that the strata derive.
pub fn evaluate(
    context: &Context,
    strata: &[Stratum],
    tables: &mut [Table],
    outside: Outside<'_>,
) -> Outcome<()> {
    let mut evaluation = Evaluation { context, outside, round: 0, last_round: Duration::ZERO };
    let mut batch = Batch::default();
    for stratum in strata {
        let mut sinks: Vec<_> = stratum.relations.iter().map(|id| tables[*id].open()).collect();
        let result = evaluation.stratum(stratum, tables, &mut sinks, &mut batch);
        stratum.relations.iter().zip(sinks).for_each(|(id, sink)| tables[*id].close(sink));
        result.map_err(|error| match error.kind {
            ErrorKind::Timeout => error.note(progress(context, stratum, tables)),
            _ => error,
        })?;
    }
    Ok(())
}

struct Evaluation<'e> {
    context: &'e Context,
    outside: Outside<'e>,
    round: u32,
    last_round: Duration,
}

impl Evaluation<'_> {
    fn stratum(
        &mut self,
        stratum: &Stratum,
        tables: &mut [Table],
        sinks: &mut [Sink],
        batch: &mut Batch,
    ) -> Outcome<()> {
        let (mut first, mut plans) = (true, Plans::default());
        loop {
            plans.revise(&self.context.defs, stratum, tables, self.outside.top, first);
            let tasks = self.tasks(stratum, &plans, tables, sinks, first);
            if !tasks.is_empty() {
                let start = self.outside.parallel.then(Instant::now);
                self.run(&tasks, tables, batch)?;
                self.last_round = start.map_or(Duration::ZERO, |start| start.elapsed());
            } else if !open_gates(stratum, tables, sinks, batch) {
                return Ok(());
            }
            self.commit(stratum, tables, sinks);
            first = false;
        }
    }

    fn tasks<'t>(
        &'t self,
        stratum: &'t Stratum,
        plans: &'t Plans,
        tables: &'t [Table],
        sinks: &'t [Sink],
        first_round: bool,
    ) -> Vec<Task<'t>> {
        let mut tasks = vec![];
        for join in plans.joins(stratum).filter(|join| join.recursive || first_round) {
            let sink = sink_of(stratum, sinks, join.head.relation);
            let (rows, width) = match join.steps.first() {
                Some(Step::Scan(scan)) if join.recursive => {
                    (tables[scan.relation].old_and_new().1, scan.width)
                }
                Some(Step::Scan(scan))
                    if scan.key == 0 && !matches!(scan.source, Source::Set(_)) =>
                {
                    let outer = self.outside.top.filter(|_| scan.source == Source::Outer);
                    (outer.unwrap_or(tables)[scan.relation].values(), scan.width)
                }
                _ => {
                    tasks.push(Task { join, rows: None, sink });
                    continue;
                }
            };
            let binds = matches!(&join.steps[0], Step::Scan(scan) if !scan.binds.is_empty());
            let pieces = if self.outside.parallel && binds { 16 * self.context.threads } else { 1 };
            let size = (rows.len() / width).div_ceil(pieces).max(1) * width;
            tasks.extend(rows.chunks(size).map(|rows| Task { join, rows: Some(rows), sink }));
        }
        tasks
    }

    fn run(&self, tasks: &[Task<'_>], tables: &[Table], batch: &mut Batch) -> Outcome<()> {
        let Outside { top, host, parallel, depth } = self.outside;
        let (context, top, next) = (self.context, top.unwrap_or(tables), AtomicUsize::new(0));
        let values: usize = tasks.iter().filter_map(|task| task.rows).map(<[Value]>::len).sum();
        let is_long = values >= PARALLEL_INPUT
            || self.last_round >= PARALLEL_TIME
            || context.defs.uses_solver;
        if !(parallel && tasks.len() > 1 && is_long) {
            let machine = Machine { host, alone: parallel, depth, ..Machine::new(context, top) };
            return work(machine, tasks, &next, tables, batch).map_err(|(_, error)| error);
        }
        let failures = Mutex::new(vec![]);
        context.on_every_thread(|| {
            let machine = Machine { depth, ..Machine::new(context, top) };
            if let Err(failure) = work(machine, tasks, &next, tables, &mut Batch::default()) {
                next.store(tasks.len(), Ordering::Relaxed);
                lock(&failures).push(failure);
            }
        });
        let first = lock(&failures).drain(..).min_by_key(|(number, _)| *number);
        first.map_or(Ok(()), |(_, error)| Err(error))
    }

    fn commit(&mut self, stratum: &Stratum, tables: &mut [Table], sinks: &mut [Sink]) {
        self.round += 1;
        let (mut jobs, mut rest, mut skipped) = (vec![], tables.iter_mut(), 0);
        for (id, sink) in stratum.relations.iter().zip(sinks) {
            let table = rest.nth(id - skipped).expect("a stratum's relations are in order");
            table.commit(sink, self.round, &mut jobs);
            skipped = id + 1;
        }
        if self.outside.parallel
            && jobs.iter().map(|job| job.size()).sum::<usize>() >= PARALLEL_INDEXING
        {
            jobs.sort_by_key(|job| job.size());
            let jobs = Mutex::new(jobs);
            self.context.on_every_thread(|| {
                std::iter::from_fn(|| lock(&jobs).pop()).for_each(|job| job.run());
            });
        } else {
            jobs.into_iter().for_each(|job| job.run());
        }
    }
}

/// Runs tasks until there are none left. An error comes with its task's number.
fn work<'m>(
    mut machine: Machine<'m>,
    tasks: &[Task<'_>],
    next: &AtomicUsize,
    tables: &'m [Table],
    batch: &mut Batch,
) -> Result<(), (usize, Box<crate::Error>)> {
    let (mut filling, mut row): (Option<&Sink>, _) = (None, vec![]);
    loop {
        let number = next.fetch_add(1, Ordering::Relaxed);
        let task = tasks.get(number);
        if let Some(sink) =
            filling.filter(|it| task.is_none_or(|task| !std::ptr::eq(*it, task.sink)))
        {
            sink.flush(batch);
        }
        let Some(&Task { join, rows, sink }) = task else { return Ok(()) };
        filling = Some(sink);
        row.resize(join.head.args.len(), Value::VACANT);
        let mut derive = |machine: &mut Machine<'m>| {
            for (value, arg) in row.iter_mut().zip(&join.head.args) {
                *value = machine.eval(arg)?;
            }
            sink.add(batch, &row);
            Ok(())
        };
        let result = machine.spend(1).and_then(|()| machine.join(join, tables, rows, &mut derive));
        result.map_err(|error| (number, error))?;
    }
}

/// Lets through the rows that wait at the lowest level that has any, and tells if there were some.
fn open_gates(stratum: &Stratum, tables: &[Table], sinks: &[Sink], batch: &mut Batch) -> bool {
    let mut opened = None;
    for gate in &stratum.gates {
        let waiting = &tables[gate.asked].values()[tables[gate.done].values().len()..];
        if !waiting.is_empty() && *opened.get_or_insert(gate.level) == gate.level {
            let sink = sink_of(stratum, sinks, gate.done);
            waiting.chunks(tables[gate.done].width()).for_each(|row| sink.add(batch, row));
            sink.flush(batch);
        }
    }
    opened.is_some()
}

fn sink_of<'s>(stratum: &Stratum, sinks: &'s [Sink], relation: usize) -> &'s Sink {
    &sinks[stratum.relations.partition_point(|other| *other < relation)]
}

fn progress(context: &Context, stratum: &Stratum, tables: &[Table]) -> String {
    let largest = stratum.relations.iter().max_by_key(|id| tables[**id].len());
    largest.map_or_else(String::new, |id| {
        let facts = crate::error::count(tables[*id].len(), "fact");
        format!("`{}` was being derived, and had {facts}", context.defs.relations[*id].name)
    })
}
