//! Threads with room for the deepest tree that a parser returns, and panics as data.

use std::cell::Cell;
use std::error::Error;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::{env, thread};

use catalyst_common::stack;
use rayon::ThreadPoolBuilder;

use crate::exit::{Exit, Failure};
use crate::output;

/// Only the pages that are touched take memory.
const STACK_SIZE: usize = 256 << 20;

thread_local! {
    static LAST_PANIC: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs the whole program, on a stack as large as a worker's.
pub fn with_large_stack(program: fn() -> Exit) -> Exit {
    let print_panic = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        LAST_PANIC.set(info.location().map(ToString::to_string));
        if env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            print_panic(info);
        }
    }));
    match stack::on_thread(STACK_SIZE, || catch_panic(program)) {
        Ok(exit) => exit.unwrap_or(Exit::Error),
        Err(error) => {
            output::print_error(&format!("error: cannot start a thread: {error}\n"));
            Exit::Error
        }
    }
}

/// Starts a thread that nobody waits for.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> Result<(), Failure> {
    let started = thread::Builder::new().stack_size(STACK_SIZE).spawn(work);
    started.map(drop).map_err(|error| format!("cannot start a thread: {error}").into())
}

/// Starts the threads for all parallel work, the libraries' too: `jobs`, or one for each core.
/// Only the first call counts.
pub fn start_pool(jobs: Option<NonZeroUsize>) -> Result<(), Failure> {
    let builder = ThreadPoolBuilder::new().num_threads(jobs.map_or(0, NonZeroUsize::get));
    match builder.stack_size(STACK_SIZE).build_global() {
        Err(error) if error.source().is_some() => {
            Err(format!("cannot start the threads: {error}; lower --jobs").into())
        }
        _ => Ok(()),
    }
}

/// The result of `work`, or the text and place of its panic.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        match LAST_PANIC.take() {
            Some(place) => format!("{text} (at {place})"),
            None => text.to_owned(),
        }
    })
}

/// Lets a test plant an internal error in one definition or module. A release build ignores it.
pub fn panic_if_asked(name: &str) {
    if cfg!(debug_assertions) && env::var_os("CATALYST_PANIC_IN").is_some_and(|it| it == name) {
        panic!("a planted fault");
    }
}
