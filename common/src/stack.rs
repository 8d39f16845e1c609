//! Room for recursion whose depth the input decides. Only the pages that are touched take memory.

use std::{io, panic, thread};

/// Runs `work` with a stack of `bytes`, on a thread that it waits for. A panic carries on in the
/// caller. The error is the system's refusal of such a thread.
pub fn on_thread<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

/// Runs `work` on this thread with at least `bytes` of stack, on a new segment if need be.
pub fn with_room<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes, bytes, work)
}

/// Runs one level of a recursion, on a new segment if this one is nearly full.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, level)
}
