//! `catalyst check`.

use std::io;
use std::path::PathBuf;

use crate::check::{Check, Flags, Looks, Settings};
use crate::exit::{Exit, Failure};
use crate::output;
use crate::project::{Unsaved, enter_source_tree};
use crate::report::{Findings, Format, Style};
use crate::verify::Emit;

const EXAMPLES: &str = "\
Examples:
  catalyst check                             every source file under this folder
  catalyst check lists.ml --only rev         one function
  catalyst check --safety src                also asserts, matches, divisions and indexes
  catalyst check --spec my.spec vendor/l.ml  a file that you cannot edit
  catalyst check --emit smt lists.ml | z3 -in

Exit codes:
  0  everything was proved
  1  something is refuted, unproved or unsupported
  2  bad input or usage, a solver that cannot be run, or an internal error";

/// Prove the specs in files, or find inputs that break them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Arguments {
    /// Files or folders. In a folder, _build, _opam and ignored files are left out
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    flags: Flags,

    /// Print a stage of the check, and send the report to standard error
    #[arg(long, value_name = "STAGE")]
    emit: Option<Emit>,

    #[command(flatten)]
    looks: Looks,
}

pub fn run(Arguments { paths, flags, emit, mut looks }: Arguments) -> Result<Exit, Failure> {
    if emit.is_some() && looks.format.is_some_and(|format| format != Format::Human) {
        return Err("`--emit` and `--format` both need standard output; give one"
            .to_owned()
            .into());
    }
    enter_source_tree(paths.iter().chain(&flags.spec).chain(&flags.include).chain(&flags.rules));
    let (findings, emitted) = match Settings::new(&paths, flags, looks) {
        Ok(settings) => {
            looks = settings.looks;
            Check::new(&paths, settings, Unsaved::default()).run(emit)?
        }
        Err(message) => (Findings::of_error(*message), String::new()),
    };

    let (format, color) = (looks.format.unwrap_or_default(), looks.color.unwrap_or_default());
    let style = |color| Style { format, color, verbose: looks.verbose };
    let printed = if emit.is_some() || format == Format::Human && findings.is_only_faults() {
        let printed = output::print(&emitted);
        let report = findings.render(style(color.applies_to(&io::stderr())));
        let _ = output::print_painted(io::stderr(), &report);
        printed
    } else {
        output::print_painted(
            io::stdout(),
            &findings.render(style(color.applies_to(&io::stdout()))),
        )
    };
    match printed {
        // `catalyst check | head` under `pipefail` must still fail if a spec does.
        Ok(()) | Err(Failure::ClosedPipe) => Ok(findings.exit()),
        Err(failure) => Err(failure),
    }
}
