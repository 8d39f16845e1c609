//! How a command ends.

use std::io;
use std::process::ExitCode;

/// In order of precedence, so the exit of several results is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    /// Everything was proved. Warnings may have been printed.
    Success = 0,
    /// Something is refuted, unproved or unsupported.
    Failed = 1,
    /// Bad input or usage, a solver that cannot be run, or an internal error.
    Error = 2,
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// Nobody reads the output any more, so there is nothing to say.
    ClosedPipe,
    /// A fault with no place in a source file. It ends in [`Exit::Error`].
    Message(String),
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        ExitCode::from(exit as u8)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Failure::Message(message)
    }
}

/// For errors in writing the output. An error in reading should name its file instead.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Message(format!("cannot write the output: {}", reason(&error))),
        }
    }
}

/// The system's words for an error, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}
