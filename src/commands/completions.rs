//! `catalyst completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::CommandLine;
use crate::exit::{Exit, Failure};
use crate::output;

/// Print a script that completes catalyst's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(catalyst completions bash)")]
pub struct Arguments {
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let mut script = vec![];
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "catalyst", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}
