//! How the soundness tests call catalyst.

use std::env;
use std::process::Command;

use crate::support::{CATALYST, Project};

/// Whether catalyst runs code: to refute a spec, and to try out a proof.
#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    On,
    /// For judging proofs, since an early counterexample hides a false one.
    Off,
}

/// `catalyst check --format json` in the project's folder.
pub fn check_command(project: &Project, search: Search) -> Command {
    let mut command = Command::new(env::var("CATALYST_BINARY").as_deref().unwrap_or(CATALYST));
    command.args(["check", "--format", "json"]).current_dir(project.path(""));
    command.env("CATALYST_NO_SEARCH", if search == Search::Off { "1" } else { "0" });
    command.env("CATALYST_NO_CACHE", "1");
    command
}

/// With no search, inference can spend seconds on a false spec. Cutting it short fails no test.
pub fn time_limit() -> [String; 2] {
    ["--timeout".to_owned(), env::var("CATALYST_TIMEOUT").unwrap_or_else(|_| "1".to_owned())]
}
