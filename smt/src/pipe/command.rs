//! The command line of a solver.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use crate::SolverError;

/// A program that reads SMT-LIB 2 on its standard input, with its arguments.
///
/// It parses from words, with quotes as in a shell but no expansion. A lone `z3`, `cvc5`, `cvc4` or
/// `yices`, or a path to one, gets the flags that it needs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SolverCommand {
    program: String,
    arguments: Vec<String>,
}

impl SolverCommand {
    /// z3 if it is on the path, or else cvc5. The error says how to install one.
    pub fn find() -> Result<Self, SolverError> {
        ["z3", "cvc5"]
            .into_iter()
            .map(Self::with_usual_flags)
            .find(|command| command.locate().is_ok())
            .ok_or(SolverError::NoneInstalled)
    }

    /// The program's file name, such as `z3`, for choosing options that only one solver has.
    pub fn name(&self) -> &str {
        file_name(&self.program)
    }

    pub(crate) fn arguments(&self) -> &[String] {
        &self.arguments
    }

    pub(crate) fn is_yices(&self) -> bool {
        self.name().starts_with("yices")
    }

    pub(crate) fn locate(&self) -> Result<PathBuf, SolverError> {
        let program = Path::new(&self.program);
        let found = if program.components().count() > 1 {
            program.is_file().then(|| program.to_owned())
        } else {
            let path = std::env::var_os("PATH").unwrap_or_default();
            std::env::split_paths(&path).map(|dir| dir.join(program)).find(|file| file.is_file())
        };
        found.ok_or_else(|| SolverError::NotFound { program: self.program.clone() })
    }

    fn with_usual_flags(program: &str) -> Self {
        let program = if program == "yices" { "yices-smt2" } else { program };
        let flags: &[&str] = match file_name(program) {
            "z3" => &["-smt2", "-in"],
            "cvc4" | "cvc5" => &["--incremental", "--lang=smt2"],
            "yices-smt2" => &["--incremental"],
            _ => &[],
        };
        let arguments = flags.iter().map(|&flag| flag.to_owned()).collect();
        SolverCommand { program: program.to_owned(), arguments }
    }
}

impl FromStr for SolverCommand {
    type Err = SolverError;

    fn from_str(text: &str) -> Result<Self, SolverError> {
        let bad = |reason: &str| SolverError::BadCommand {
            command: text.to_owned(),
            reason: reason.to_owned(),
        };
        match &shlex::split(text).ok_or_else(|| bad("a quote is not closed"))?[..] {
            [] => Err(bad("the command is empty")),
            [program] => Ok(Self::with_usual_flags(program)),
            [program, arguments @ ..] => {
                Ok(SolverCommand { program: program.clone(), arguments: arguments.to_vec() })
            }
        }
    }
}

impl fmt::Display for SolverCommand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.program)?;
        self.arguments.iter().try_for_each(|argument| write!(f, " {argument}"))
    }
}

fn file_name(program: &str) -> &str {
    program.rsplit('/').next().unwrap_or(program)
}
