//! Which solver the user asked for.

use std::fmt;
use std::str::FromStr;

use crate::pipe::Pipe;
use crate::{Builtin, Session, Solver, SolverCommand, SolverError};

/// A solver as it is named on a command line: `builtin`, `z3`, `cvc5`, `yices` or any command.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum SolverChoice {
    /// The built-in solver, which hands what it cannot decide to z3 or cvc5 if one is installed.
    #[default]
    Builtin,
    External(SolverCommand),
}

impl SolverChoice {
    /// A solver with no assertions. Keep it and reset it: a process takes about 20 ms to start.
    pub fn start(&self) -> Result<Box<dyn Solver>, SolverError> {
        Ok(match self {
            SolverChoice::Builtin => Box::new(Builtin::with_deputy()),
            SolverChoice::External(_) => Box::new(Pipe::new(self.session()?)),
        })
    }

    /// A text session with the chosen command, or for `builtin` with z3 or cvc5.
    pub fn session(&self) -> Result<Session, SolverError> {
        match self {
            SolverChoice::Builtin => Session::start(&SolverCommand::find()?),
            SolverChoice::External(command) => Session::start(command),
        }
    }
}

impl FromStr for SolverChoice {
    type Err = SolverError;

    fn from_str(text: &str) -> Result<Self, SolverError> {
        match text.trim() {
            "builtin" => Ok(SolverChoice::Builtin),
            command => command.parse().map(SolverChoice::External),
        }
    }
}

impl fmt::Display for SolverChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SolverChoice::Builtin => f.write_str("builtin"),
            SolverChoice::External(command) => command.fmt(f),
        }
    }
}
