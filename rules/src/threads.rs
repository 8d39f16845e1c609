//! Short jobs on threads of their own, for when the run's pool is busy or has not started.

use std::sync::Mutex;
use std::thread;

use crate::value::lock;

/// Does all the jobs, with a thread for each if `is_large`. The caller's is one of them, so a
/// thread that cannot start only costs time.
pub fn share_out<J: Send>(jobs: impl Iterator<Item = J>, is_large: bool, run: impl Fn(J) + Sync) {
    if !is_large {
        return jobs.for_each(run);
    }
    let jobs: Vec<J> = jobs.collect();
    let (count, jobs) = (jobs.len(), Mutex::new(jobs));
    let work = || std::iter::from_fn(|| lock(&jobs).pop()).for_each(&run);
    thread::scope(|scope| {
        (1..count).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
}
