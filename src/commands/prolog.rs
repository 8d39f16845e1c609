//! `catalyst prolog`.

use std::path::PathBuf;
use std::time::Duration;

use catalyst_syntax::{Diagnostic, FileId, Span};
use catalyst_twam::{Error, ErrorKind, Options, Program, Stop, lf_signature};

use super::seconds;
use crate::exit::{Exit, Failure};
use crate::output;
use crate::sources::Sources;

/// Compile a T-Prolog program to certified code, and answer its query
#[derive(clap::Args)]
#[command(after_help = "Exit: 0 for an answer, 1 for none or at a limit, 2 for a bad program.\n\n\
    Example:\n  catalyst prolog --proof plus.tpl")]
pub struct Arguments {
    /// A T-Prolog program, or TWAM code in a file named *.twam
    file: PathBuf,
    /// Print every answer, not just the first
    #[arg(long)]
    all: bool,
    /// Print each answer's LF proof
    #[arg(long)]
    proof: bool,
    /// Print a stage of the compiler instead of running
    #[arg(long, value_name = "STAGE", conflicts_with_all = ["all", "proof"])]
    emit: Option<Stage>,
    /// Stop the search after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// Stop the search when it needs this much memory
    #[arg(long, value_name = "MB", default_value_t = 1024)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=3072))]
    memory: u16,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// The LF signature that answers are proved in
    Lf,
    /// The typed code, which can be saved as a .twam file and run
    Twam,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let mut sources = Sources::default();
    let file = sources.read(&arguments.file)?;
    let text = sources.text(file);
    let is_code = arguments.file.extension().is_some_and(|name| name.eq_ignore_ascii_case("twam"));
    let load = || if is_code { Program::read(text) } else { Program::compile(text) };
    let emit = |text: String| output::print(&text).map(|()| Exit::Success);
    let outcome = match arguments.emit {
        Some(Stage::Lf) if is_code => load().map(|program| emit(program.lf())),
        Some(Stage::Lf) => lf_signature(text).map(emit),
        Some(Stage::Twam) => load().map(|program| emit(program.twam())),
        None => load().map(|program| solve(&program, arguments)),
    };
    outcome.unwrap_or_else(|error| {
        output::print_diagnostic(&sources, &diagnostic(file, error, is_code));
        Ok(Exit::Error)
    })
}

fn solve(program: &Program, arguments: &Arguments) -> Result<Exit, Failure> {
    let memory = usize::from(arguments.memory) << 20;
    let options = Options { timeout: arguments.timeout, memory, proofs: arguments.proof };
    let mut answered = false;
    for answer in program.solve(&options).take(if arguments.all { usize::MAX } else { 1 }) {
        let answer = match answer {
            Ok(answer) => answer,
            Err(stop) => return stopped(stop, arguments),
        };
        output::print(&format!("{answer}\n"))?;
        answer.proofs.iter().flat_map(|proof| ["  ", proof, "\n"]).try_for_each(output::print)?;
        answered = true;
    }
    if answered { Ok(Exit::Success) } else { output::print("false\n").map(|()| Exit::Failed) }
}

fn stopped(stop: Stop, arguments: &Arguments) -> Result<Exit, Failure> {
    let (seconds, megabytes) = (arguments.timeout.as_secs_f64(), arguments.memory);
    let advice = "Look for recursion that never ends, or raise";
    let message = match stop {
        Stop::Timeout => format!("the search stopped after {seconds} s. {advice} --timeout"),
        Stop::OutOfMemory => {
            format!("the search stopped at its memory limit of {megabytes} MB. {advice} --memory")
        }
        Stop::TooLarge => format!(
            "there is an answer, but its text does not fit in a quarter of {megabytes} MB. \
             Start a variable's name with `_` to hide it, or raise --memory"
        ),
        Stop::ProofTooLarge => format!(
            "there is an answer, but its proof is too large for the memory limit of {megabytes} MB. \
             Leave out --proof, or raise --memory"
        ),
        Stop::Unconfirmed(why) => {
            return Err(format!("internal error: the LF checker refused an answer: {why}").into());
        }
    };
    output::print_error(&format!("error: {message}\n"));
    Ok(Exit::Failed)
}

fn diagnostic(file: FileId, error: Error, is_code: bool) -> Diagnostic {
    let span = Span { file, start: error.span.start as u32, end: error.span.end as u32 };
    match error.kind {
        ErrorKind::Syntax => Diagnostic::error("prolog-syntax", span, error.message),
        ErrorKind::Type => Diagnostic::error("prolog-type", span, error.message),
        ErrorKind::Certificate if is_code => Diagnostic::error("certificate", span, error.message),
        ErrorKind::Certificate => Diagnostic::error("internal", span, error.message)
            .with_note("the checker refused the code compiled from this: a fault in catalyst"),
    }
}
