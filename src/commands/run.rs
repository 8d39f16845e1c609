//! `catalyst run`.

use std::path::PathBuf;

use catalyst_eval::{Halt, Run, run_expression};
use catalyst_frontend::core::UnitId;
use catalyst_syntax::{Diagnostic, FileId, Severity};

use crate::check::{Flags, Looks, Settings};
use crate::exit::{Exit, Failure};
use crate::output;
use crate::project::{Project, Unsaved};
use crate::report::{Findings, Message};
use crate::sources::Sources;

const EXAMPLES: &str = "\
Examples:
  catalyst run lists.ml 'rev [0; 1]'
  catalyst run lists.sml 'flip [0, 1]'
  catalyst run shop.m 'main()'";

/// Evaluate an expression as if it stood at the end of a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// An OCaml, SML or M file
    file: PathBuf,

    /// An expression in the file's language
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: String,

    /// Look there too for modules
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,

    /// Give up after this many steps
    #[arg(long, value_name = "N", default_value_t = 50_000_000)]
    steps: u64,
}

pub fn run(Arguments { file, expression, include, steps }: Arguments) -> Result<Exit, Failure> {
    let paths = [file];
    let settings =
        match Settings::new(&paths, Flags { include, ..Flags::default() }, Looks::default()) {
            Ok(settings) => settings,
            Err(message) => {
                output::print_message(&message);
                return Ok(Exit::Error);
            }
        };
    let options = settings.for_m();
    let Settings { included, excluded, root, .. } = settings;
    let mut project = Project::new(&included, excluded, root, Unsaved::default());
    let mut findings = Findings::default();
    let given = project.add_paths(&paths, &mut findings);
    let faults = given.iter().flat_map(|id| &project.module(*id).faults);
    faults.for_each(|fault| findings.add_error(fault.clone()));
    if findings.broken {
        findings.messages.iter().for_each(output::print_message);
        return Ok(Exit::Error);
    }
    if let Some(file) =
        given.first().and_then(|id| project.module(*id).m_file).filter(|_| !paths[0].is_dir())
    {
        let text = project.sources.add("<expression>", expression);
        return run_m(&project.sources, [file, text], steps, &options);
    }
    let module = given.first().and_then(|id| project.module(*id).code());
    let Some(module) = module.filter(|it| it.implementation.is_some() && !paths[0].is_dir()) else {
        return Err(format!("`{}` is not an .ml, .sml or .m file", paths[0].display()).into());
    };

    let mut loaded = catalyst_frontend::load(std::slice::from_ref(&module), &mut project);
    let unit = loaded.program.units.iter().position(|it| Some(it.file) == module.implementation);
    let is_sound = loaded.diagnostics.iter().all(|found| found.severity != Severity::Error);
    let Some(unit) = unit.filter(|_| is_sound).map(|at| UnitId(at as u32)) else {
        return Ok(refuse(&project, &loaded.diagnostics));
    };
    let text = project.sources.add("<expression>", expression);
    match catalyst_frontend::lower_expression(&mut loaded, &mut project, unit, text) {
        Ok(expr) => show(run_expression(&loaded.program, unit, &expr, steps), steps),
        Err(diagnostics) => Ok(refuse(&project, &diagnostics)),
    }
}

fn run_m(
    sources: &Sources,
    files: [FileId; 2],
    steps: u64,
    options: &catalyst_dminor::Options,
) -> Result<Exit, Failure> {
    let [file, expression] = files.map(|file| (sources.text(file), file));
    match catalyst_dminor::run(file, expression, steps, options) {
        Ok(value) => output::print(&format!("{value}\n")).map(|()| Exit::Success),
        Err(error) => {
            output::print_message(&Message::of_m_error(sources, file.1, &error));
            Ok(if matches!(error, catalyst_dminor::Error::Run(_)) {
                Exit::Failed
            } else {
                Exit::Error
            })
        }
    }
}

fn refuse(project: &Project, diagnostics: &[Diagnostic]) -> Exit {
    diagnostics.iter().for_each(|found| output::print_diagnostic(&project.sources, found));
    Exit::Error
}

fn show(run: Run, steps: u64) -> Result<Exit, Failure> {
    let printed = String::from_utf8_lossy(&run.output);
    output::print(&printed)?;
    output::print(if printed.is_empty() || printed.ends_with('\n') { "" } else { "\n" })?;
    if run.is_one_of_many {
        output::print_error(
            "warning: this run relied on something unspecified or random, so a compiled program \
             may differ\n",
        );
    }
    let why = match run.result {
        Ok(value) => return output::print(&format!("{value}\n")).map(|()| Exit::Success),
        Err(Halt::Raised(exception)) => {
            return output::print(&format!("exception {exception}\n")).map(|()| Exit::Failed);
        }
        Err(Halt::OutOfSteps) => {
            format!("it did not end in {steps} steps; if it is not a loop, raise `--steps`")
        }
        Err(Halt::OutOfStack) => "it recurses too deeply".to_owned(),
        Err(Halt::OutOfMemory) => "it allocates more than the interpreter allows".to_owned(),
        Err(Halt::Unrunnable(what)) => format!("it uses {what}, which catalyst cannot run"),
    };
    output::print_error(&format!("error: the expression has no value, because {why}\n"));
    Ok(Exit::Failed)
}
