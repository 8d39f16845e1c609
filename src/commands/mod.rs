//! The command line. Each command has a file with its `Arguments` and its `run`.

mod check;
mod completions;
mod explain;
mod infer;
mod lsp;
mod prolog;
pub mod rules;
mod run;

use std::env;
use std::ffi::OsString;
use std::time::Duration;

use clap::{Parser, Subcommand, ValueEnum};

use crate::exit::{Exit, Failure};
use crate::report::{Findings, Format, Message, Style};
use crate::{output, workers};

const EXAMPLES: &str = "\
Write a spec above a function, then run `catalyst check`:

  (*: rev : l -> {v | Rmem(v) = Rmem(l) /\\ Robs(v) = Roas(l)} *)
  let rec rev = function [] -> [] | x :: xs -> rev xs @ [ x ]

Examples:
  catalyst check                   every source file under this folder
  catalyst check lists.ml          one file
  catalyst infer lists.ml          the specs of its helpers
  catalyst explain postcondition   what a message means";

/// Proves that ML functions meet their specs, or finds an input that breaks them
#[derive(Parser)]
#[command(name = "catalyst", version, after_help = EXAMPLES)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Infer(infer::Arguments),
    Rules(rules::Arguments),
    Run(run::Arguments),
    Prolog(prolog::Arguments),
    Lsp(lsp::Arguments),
    Explain(explain::Arguments),
    Completions(completions::Arguments),
}

pub fn run() -> Exit {
    let words = words();
    let command = match CommandLine::try_parse_from(&words) {
        Ok(line) => line.command,
        Err(error) => return refuse(&words, &error),
    };
    match workers::catch_panic(|| dispatch(command)) {
        Ok(Ok(exit)) => exit,
        Ok(Err(Failure::ClosedPipe)) => Exit::Success,
        Ok(Err(Failure::Message(text))) => stop(&words, "usage", &text),
        Err(panic) => stop(&words, "internal", &format!("internal error: {panic}")),
    }
}

fn dispatch(command: Command) -> Result<Exit, Failure> {
    match command {
        Command::Check(arguments) => check::run(arguments),
        Command::Infer(arguments) => infer::run(arguments),
        Command::Rules(arguments) => rules::run(&arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Prolog(arguments) => prolog::run(&arguments),
        Command::Lsp(arguments) => lsp::run(arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Completions(arguments) => completions::run(&arguments),
    }
}

/// The arguments, with `-spec`, which the Catalyst paper's tool takes, read as `--spec`.
fn words() -> Vec<OsString> {
    let mut words: Vec<OsString> = env::args_os().collect();
    for word in words.iter_mut().take_while(|word| *word != "--").filter(|word| *word == "-spec") {
        *word = "--spec".into();
    }
    words
}

/// Prints the help, the version or an error of usage.
fn refuse(words: &[OsString], error: &clap::Error) -> Exit {
    // An error quotes the arguments, and clap would print them as they are.
    let has_controls = words.iter().any(|word| word.to_string_lossy().contains(output::is_control));
    if error.use_stderr() && (has_controls || format(words) != Format::Human) {
        let text = error.to_string();
        return stop(words, "usage", text.trim_start_matches("error: ").trim_end());
    }
    let _ = error.print();
    if error.use_stderr() { Exit::Error } else { Exit::Success }
}

/// A program that asked for a document gets one, whatever went wrong.
fn stop(words: &[OsString], code: &str, text: &str) -> Exit {
    let style = Style { format: format(words), ..Style::default() };
    if style.format == Format::Human
        || output::print(&Findings::of_error(Message::fault(code, "", text)).render(style)).is_err()
    {
        output::print_error(&format!("error: {text}\n"));
    }
    Exit::Error
}

/// The format that was asked for, even on a command line that does not parse.
fn format(words: &[OsString]) -> Format {
    let named = |pair: &[OsString]| match (pair[0].to_str(), pair[1].to_str()?) {
        (Some("--format"), name) => Format::from_str(name, false).ok(),
        (_, word) => Format::from_str(word.strip_prefix("--format=")?, false).ok(),
    };
    words.windows(2).rev().find_map(named).unwrap_or_default()
}

/// Reads the value of a `--timeout`.
fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or("expected a positive number of seconds")
}
