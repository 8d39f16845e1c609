//! The flags of a check, from the command line or from `catalyst.toml`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde::Deserialize;

use crate::output::Color;
use crate::report::Format;

/// The flags that verdicts depend on, and `--jobs`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Flags {
    /// Read more specs for the given files from FILE
    #[arg(long, value_name = "FILE")]
    pub spec: Vec<PathBuf>,

    /// Look in DIR too for modules and for .spec files
    #[arg(short = 'I', long, value_name = "DIR")]
    pub include: Vec<PathBuf>,

    /// Check only the definitions of this name, such as `add` or `Make.add`
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,

    /// Also prove that no assert, match, division or index can fail
    #[arg(long)]
    pub safety: bool,

    /// Also prove that 63-bit arithmetic does not wrap
    #[arg(long)]
    pub overflow: bool,

    /// Take the given files as the whole program, so that preconditions come from the calls
    #[arg(long)]
    pub closed: bool,

    /// builtin, z3, cvc5, yices, or any command that reads SMT-LIB [default: builtin]
    #[arg(long, value_name = "SOLVER")]
    pub solver: Option<String>,

    /// Ask this solver every question too, and stop if the two disagree
    #[arg(long, value_name = "SOLVER")]
    pub cross_check: Option<String>,

    /// Give up on a definition after this long [default: 10]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true)]
    pub timeout: Option<f64>,

    /// Add the Formulog rules in FILE to those that drive inference
    #[arg(long, value_name = "FILE")]
    pub rules: Option<PathBuf>,

    /// Use N threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
}

/// The flags that change only how findings are printed.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Looks {
    /// How to print the report [default: human]
    #[arg(long)]
    pub format: Option<Format>,

    /// When to use colour [default: auto]
    #[arg(long, value_name = "WHEN")]
    pub color: Option<Color>,

    /// Also list each definition with its status
    #[arg(short, long)]
    pub verbose: bool,
}

/// `catalyst.toml`. Its paths start from its own folder.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct File {
    pub exclude: Vec<String>,
    pub include: Vec<PathBuf>,
    pub spec: Vec<PathBuf>,
    pub only: Vec<String>,
    pub safety: bool,
    pub overflow: bool,
    pub closed: bool,
    pub solver: Option<NamedSolver>,
    #[serde(alias = "cross_check")]
    pub cross_check: Option<NamedSolver>,
    pub timeout: Option<f64>,
    pub rules: Option<PathBuf>,
    pub jobs: Option<NonZeroUsize>,
    pub format: Option<Format>,
    pub color: Option<Color>,
    pub verbose: bool,
}

/// A file cannot name a command, or else opening a stranger's project in an editor would run it.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum NamedSolver {
    Builtin,
    Z3,
    Cvc5,
    Yices,
}

impl NamedSolver {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}
