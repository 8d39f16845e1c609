//! `catalyst rules`.

mod certificate;
mod derivation;
mod files;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use catalyst_rules::{Declaration, Error, ErrorKind, Model, Place, Program, Run, Source};
use catalyst_smt::SolverChoice;
use catalyst_syntax::{Diagnostic, FileId, Span};

use crate::exit::{Exit, Failure};
use crate::sources::Sources;
use crate::{output, workers};

/// Run a Formulog program: Datalog with functions and SMT formulas
#[derive(clap::Args)]
#[command(after_help = "Exit: 0 at a fixpoint, 1 at the timeout or if the fact of --why is not \
    derived, 2 for a bad program or fact file.\n\nExample:\n  catalyst rules paths.flg --dump path")]
pub struct Arguments {
    /// The program. Several files are parts of one program
    #[arg(required = true, value_name = "PROGRAM")]
    files: Vec<PathBuf>,
    /// Print this relation's facts
    #[arg(long, value_name = "REL")]
    dump: Vec<String>,
    /// Print the facts of every relation that is not @edb
    #[arg(long)]
    dump_idb: bool,
    /// Print the facts of every relation
    #[arg(long)]
    dump_all: bool,
    /// Print the facts that match the program's query
    #[arg(long)]
    dump_query: bool,
    /// Print the number of facts in each relation
    #[arg(long)]
    dump_sizes: bool,
    /// Print how this fact is derived
    #[arg(long, value_name = "FACT")]
    why: Option<String>,
    /// Also print the derivation as an LF proof, check it, and list what it assumes
    #[arg(long, requires = "why")]
    certify: bool,
    /// Read each `@disk @edb` relation from REL.tsv in this folder; may be repeated
    #[arg(short = 'F', long, value_name = "DIR", default_value = ".")]
    fact_dir: Vec<PathBuf>,
    /// Write each other `@disk` relation to REL.tsv in this folder
    #[arg(short = 'D', long, value_name = "DIR", default_value = ".")]
    output_dir: PathBuf,
    /// The number of threads [default: one for each core]
    #[arg(short, long, alias = "parallelism", value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Stop if there is no fixpoint after this long
    #[arg(long, value_name = "SECONDS", value_parser = super::seconds)]
    timeout: Option<Duration>,
    /// builtin, z3, cvc5 or a command. The built-in one leaves some theories to z3 or cvc5
    #[arg(long, default_value = "builtin")]
    solver: SolverChoice,
}

/// Why the command stopped.
enum Stop {
    /// Its places are in these files.
    Engine(Box<Error>, Vec<FileId>),
    Other(Failure),
}

impl<T: Into<Failure>> From<T> for Stop {
    fn from(failure: T) -> Self {
        Stop::Other(failure.into())
    }
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    let mut sources = Sources::default();
    let (error, files) = match execute(arguments, &mut sources) {
        Ok(exit) => return Ok(exit),
        Err(Stop::Other(failure)) => return Err(failure),
        Err(Stop::Engine(error, files)) => (error, files),
    };
    match error.place {
        Some(_) => output::print_diagnostic(&sources, &diagnostic(&error, &files)),
        None => output::print_error(&format!("error[{}]: {error}\n", error.kind.code())),
    }
    Ok(if error.kind == ErrorKind::Timeout { Exit::Failed } else { Exit::Error })
}

/// `files` has the file of each part of the program. An error with no place is put in the last.
pub fn diagnostic(error: &Error, files: &[FileId]) -> Diagnostic {
    let span = |Place { part, start, end }| Span { file: files[part as usize], start, end };
    let last = Place { part: files.len() as u32 - 1, start: 0, end: 0 };
    let place = span(error.place.unwrap_or(last));
    Diagnostic {
        labels: error.labels.iter().map(|(place, text)| (span(*place), text.clone())).collect(),
        notes: error.notes.clone(),
        ..Diagnostic::error(error.kind.code(), place, &error.message)
    }
}

fn execute(arguments: &Arguments, sources: &mut Sources) -> Result<Exit, Stop> {
    let deadline = arguments.timeout.and_then(|limit| Instant::now().checked_add(limit));
    let ids = arguments.files.iter().map(|path| sources.read(path));
    let ids = ids.collect::<Result<Vec<_>, _>>()?;
    let parts = ids.iter().filter_map(|id| sources.get(*id));
    let parts: Vec<_> = parts.map(|it| Source::new(&it.name, it.text.clone())).collect();
    let stop = |error| Stop::Engine(Box::new(error), ids.clone());
    let program = load(parts, deadline)?.map_err(stop)?;
    check_requests(&program, arguments)?;

    let mut run = program.run();
    run.threads(
        arguments.jobs.or(std::thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN),
    );
    read_facts(&program, &mut run, arguments, sources)?;
    run.solver(arguments.solver.clone());
    run.on_print(|text| output::print_error(&format!("{text}\n")));
    if let Some(deadline) = deadline {
        run.deadline(deadline);
    }
    let mut model = run.finish().map_err(stop)?;

    let why = arguments.why.as_ref().map(|fact| model.why(fact)).transpose().map_err(stop)?;
    let written = program.relations().filter(|it| it.disk && !it.extensional);
    let tables = written.map(|it| Ok((it.name, model.tsv(it.name)?)));
    files::write_all(&arguments.output_dir, &tables.collect::<Result<Vec<_>, _>>().map_err(stop)?)?;
    output::print(&dump(&program, &model, arguments).map_err(stop)?)?;
    match why {
        Some(Some(steps)) => {
            output::print(&derivation::show(&steps, sources, &ids))?;
            if arguments.certify {
                output::print(&certificate::certify(&steps, sources, &ids)?)?;
            }
        }
        Some(None) => return Ok(not_derived(&program, arguments)),
        None => {}
    }
    // The process is about to end, and freeing a large model takes a noticeable time.
    std::mem::forget(model);
    Ok(Exit::Success)
}

/// Loading does not look at the clock, so under a deadline it gets a thread that can be left behind.
fn load(parts: Vec<Source>, deadline: Option<Instant>) -> Result<Result<Program, Error>, Failure> {
    let Some(deadline) = deadline else { return Ok(Program::load(&parts)) };
    let (sender, receiver) = mpsc::channel();
    workers::spawn(move || drop(sender.send(workers::catch_panic(|| Program::load(&parts)))))?;
    match receiver.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
        Ok(loaded) => loaded.map_err(|panic| format!("internal error: {panic}").into()),
        Err(_) => Ok(Err(Error {
            kind: ErrorKind::Timeout,
            message: "the time ran out before the program was loaded".to_owned(),
            place: None,
            labels: vec![],
            notes: vec!["raise --timeout".to_owned()],
        })),
    }
}

/// Refuses, before a long run, what could not be printed after it.
fn check_requests(program: &Program, arguments: &Arguments) -> Result<(), String> {
    let is_unknown = |name: &&String| program.relations().all(|it| it.name != **name);
    if let Some(name) = arguments.dump.iter().find(is_unknown) {
        let known: Vec<_> = program.relations().map(|it| it.name).collect();
        return Err(format!(
            "there is no relation `{name}` to dump; there are: {}",
            known.join(", ")
        ));
    }
    let Arguments { dump, dump_idb, dump_all, dump_query, dump_sizes, why, .. } = arguments;
    if *dump_query && !program.has_query() {
        output::print_error("warning: the program has no query, such as `:- path(1, _X).`\n");
    }
    let prints = !dump.is_empty() || *dump_idb || *dump_all || *dump_query || *dump_sizes;
    let writes = program.relations().any(|it| it.disk && !it.extensional);
    if !prints && !writes && why.is_none() && std::io::IsTerminal::is_terminal(&std::io::stderr()) {
        let flag = if program.has_query() { "--dump-query" } else { "--dump-idb" };
        output::print_error(&format!("note: to see the facts, add {flag}\n"));
    }
    Ok(())
}

fn read_facts(
    program: &Program,
    run: &mut Run<'_, '_>,
    arguments: &Arguments,
    sources: &mut Sources,
) -> Result<(), Stop> {
    for relation in program.relations().filter(|it| it.disk && it.extensional) {
        for folder in &arguments.fact_dir {
            let path = folder.join(format!("{}.tsv", relation.name));
            let text = files::read(&path)?;
            if let Err(error) = run.add_tsv(relation.name, &text) {
                let file = sources.add(path.to_string_lossy(), text);
                return Err(Stop::Engine(Box::new(error), vec![file]));
            }
        }
    }
    Ok(())
}

/// The facts that were asked for, sorted, and then the sizes.
fn dump(program: &Program, model: &Model<'_>, arguments: &Arguments) -> Result<String, Error> {
    let is_wanted = |it: &Declaration<'_>| {
        arguments.dump_all
            || arguments.dump_idb && !it.extensional
            || arguments.dump.iter().any(|name| name == it.name)
    };
    let mut lines = if arguments.dump_query { model.query_facts() } else { vec![] };
    for relation in program.relations().filter(is_wanted) {
        lines.append(&mut model.facts(relation.name)?);
    }
    lines.sort();
    lines.dedup();
    let mut sized: Vec<_> = program.relations().filter(|_| arguments.dump_sizes).collect();
    sized.sort_by_key(|relation| relation.name);
    for Declaration { name, .. } in sized {
        lines.push(format!("{name}: {}", model.size(name)?));
    }
    Ok(lines.iter().flat_map(|line| [line, "\n"]).collect())
}

fn not_derived(program: &Program, arguments: &Arguments) -> Exit {
    let fact = arguments.why.as_deref().unwrap_or_default();
    let hint = if program.has_query() { ", or the query does not demand it" } else { "" };
    output::print_error(&format!("error: `{fact}` is not derived: it does not follow{hint}\n"));
    Exit::Failed
}
