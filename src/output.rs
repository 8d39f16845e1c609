//! Standard output and standard error. `println!` panics on a closed pipe, so use these instead.
//!
//! A source, a file name or a program's output may hold characters that a terminal would obey. All
//! that is printed passes through here, and those are spelt out.

use std::borrow::Cow;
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
    write(io::stdout().lock(), &visible(text))
}

/// Writes to standard error, adding no newline. If that fails, there is nowhere to say so.
pub fn print_error(text: &str) {
    let _ = write(io::stderr(), &visible(text));
}

/// Writes a report that may be in color. Whoever painted it has made its text [`visible`] first.
pub fn print_painted(stream: impl Write, text: &str) -> Result<(), Failure> {
    let mut parts = text.split("\x1b[");
    let mut safe = visible(parts.next().unwrap_or_default()).into_owned();
    for part in parts {
        let is_color =
            part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').starts_with('m');
        safe += &if is_color { "\x1b[".into() } else { visible("\x1b[") };
        safe += &visible(part);
    }
    write(stream, &safe)
}

/// Replaces the line that the cursor is on, on a standard error that is a screen.
pub fn print_status(line: &str) {
    let _ = write(io::stderr(), &format!("\r\x1b[K{}", visible(line)));
}

/// The text with each control character written as `\u001b` is. Within a string of JSON or of
/// SMT-LIB, that means the same character.
pub fn visible(text: &str) -> Cow<'_, str> {
    let is_hidden = |(at, c): &(usize, char)| is_control(*c) && !text[*at..].starts_with("\r\n");
    let (mut shown, mut done) = (String::new(), 0);
    for (at, c) in text.char_indices().filter(is_hidden) {
        shown += &text[done..at];
        shown += &format!("\\u{:04x}", u32::from(c));
        done = at + c.len_utf8();
    }
    if done == 0 { text.into() } else { (shown + &text[done..]).into() }
}

/// Whether it can move the cursor, start an escape code or reorder a line. Tabs and newlines are text.
pub fn is_control(c: char) -> bool {
    c.is_control() && !matches!(c, '\t' | '\n')
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Shows a diagnostic and its source lines on standard error.
pub fn print_diagnostic(sources: &Sources, diagnostic: &Diagnostic) {
    print_message(&Message::new(sources, diagnostic));
}

pub fn print_message(message: &Message) {
    let _ = print_painted(io::stderr(), message.rendered(Color::Auto.applies_to(&io::stderr())));
}

fn write(mut stream: impl Write, text: &str) -> Result<(), Failure> {
    stream.write_all(text.as_bytes())?;
    Ok(stream.flush()?)
}
