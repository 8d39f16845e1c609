//! What a search may use, and why it stopped short.

use std::time::{Duration, Instant};

/// Why a search ended without knowing whether there is another answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    OutOfMemory,
    /// The text of an answer would take more than a quarter of the memory limit.
    TooLarge,
    /// There is an answer, but its proof would pass the memory limit, or its text a quarter of it.
    ProofTooLarge,
    /// The LF checker refused the proof of an answer, which shows a fault in this crate.
    Unconfirmed(String),
}

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    deadline: Option<Instant>,
    pub bytes: usize,
}

impl Limits {
    /// Heap addresses have 30 bits, which reach 4 GiB. The rest is room for a block to finish in.
    const MAX_BYTES: usize = 3 << 30;

    pub fn starting_now(timeout: Duration, bytes: usize) -> Self {
        Limits { deadline: Instant::now().checked_add(timeout), bytes: bytes.min(Self::MAX_BYTES) }
    }

    pub fn check_time(&self) -> Result<(), Stop> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Stop::Timeout)
        } else {
            Ok(())
        }
    }

    pub fn text_bytes(&self) -> usize {
        self.bytes / 4
    }
}
