//! A line on the terminal that shows how far a long run has come.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::output;

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const PERIOD: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// Shows the line while `work` runs, if standard error is a terminal.
    pub fn show<T>(work: impl FnOnce(&Progress) -> T) -> T {
        let progress = Progress::default();
        if !output::is_screen(&io::stderr()) {
            return work(&progress);
        }
        thread::scope(|scope| {
            let (_running, ended) = mpsc::channel::<()>();
            let progress = &progress;
            scope.spawn(move || {
                let mut wait = DELAY;
                while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    output::print_status(&progress.line());
                    wait = PERIOD;
                }
                if wait == PERIOD {
                    output::print_status("");
                }
            });
            work(progress)
        })
    }

    pub fn expect(&self, definitions: usize) {
        self.total.fetch_add(definitions, Ordering::Relaxed);
    }

    pub fn advance(&self) {
        self.done.fetch_add(1, Ordering::Relaxed);
    }

    fn line(&self) -> String {
        match (self.done.load(Ordering::Relaxed), self.total.load(Ordering::Relaxed)) {
            (_, 0) => "Reading files ".to_owned(),
            (done, total) => format!("Checking {done} of {total} definitions "),
        }
    }
}
