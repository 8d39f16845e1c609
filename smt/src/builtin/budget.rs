//! Counts the work of one check, and stops the search when its limit is reached.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::{Limit, Unknown};

/// The clock is read once in this many steps.
const STEPS_PER_READING: u64 = 32;

#[derive(Default)]
pub(super) struct Budget {
    limit: Limit,
    steps: u64,
    stopped: Option<Unknown>,
    brake: Brake,
}

/// The budget's line to the SAT solver, which owns its callbacks.
#[derive(Clone, Default)]
pub(super) struct Brake(Arc<AtomicBool>);

impl Budget {
    pub fn brake(&self) -> Brake {
        self.brake.clone()
    }

    pub fn start(&mut self, limit: Limit) {
        (self.limit, self.steps, self.stopped) = (limit, 0, None);
        self.brake.0.store(false, Ordering::Relaxed);
    }

    /// Counts a step, and says whether it may be taken.
    pub fn step(&mut self) -> bool {
        if self.limit.work.is_some_and(|work| self.steps >= work) {
            self.stop(Unknown::Budget);
        } else if self.steps.is_multiple_of(STEPS_PER_READING)
            && self.limit.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            self.stop(Unknown::Timeout);
        }
        self.steps += 1;
        self.stopped.is_none()
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn stop(&mut self, why: Unknown) {
        self.stopped.get_or_insert(why);
        self.brake.0.store(true, Ordering::Relaxed);
    }

    /// Why the search was cut short. After that the theories check nothing, so `sat` means nothing.
    pub fn stopped(&self) -> Option<&Unknown> {
        self.stopped.as_ref()
    }
}

impl batsat::Callbacks for Brake {
    fn stop(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
