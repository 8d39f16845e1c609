//! The `catalyst` command. It alone prints and exits: the other crates return data.

mod annotate;
mod check;
mod commands;
mod exit;
mod explanations;
mod lsp;
mod outcome;
mod output;
mod project;
mod report;
mod sources;
mod uri;
mod verify;
mod workers;

use std::process::ExitCode;

fn main() -> ExitCode {
    workers::with_large_stack(commands::run).into()
}
