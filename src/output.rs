//! Standard output and standard error. `println!` panics on a closed pipe, so use these instead.

use std::env;
use std::io::{self, IsTerminal, Write};

use catalyst_syntax::Diagnostic;

use crate::exit::Failure;
use crate::report::Message;
use crate::sources::Sources;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Color {
    /// On a terminal, unless NO_COLOR is set
    #[default]
    Auto,
    Always,
    Never,
}

impl Color {
    pub fn applies_to(self, stream: &impl IsTerminal) -> bool {
        match self {
            Color::Auto => {
                env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()) && is_screen(stream)
            }
            Color::Always => true,
            Color::Never => false,
        }
    }
}

/// Whether the stream goes to a terminal that understands escape codes.
pub fn is_screen(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// Writes to standard output, adding no newline.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}

/// Writes to standard error, adding no newline. If that fails, there is nowhere to say so.
pub fn print_error(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Shows a diagnostic and its source lines on standard error.
pub fn print_diagnostic(sources: &Sources, diagnostic: &Diagnostic) {
    print_message(&Message::new(sources, diagnostic));
}

pub fn print_message(message: &Message) {
    print_error(message.rendered(Color::Auto.applies_to(&io::stderr())));
}
