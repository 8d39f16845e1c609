//! `catalyst infer`.

use std::path::{Path, PathBuf};

use catalyst_common::wording::count;

use crate::annotate::{self, Insertion};
use crate::check::{Check, Flags, Looks, Settings};
use crate::exit::{Exit, Failure, reason};
use crate::output;
use crate::project::{Unsaved, real_path};
use crate::report::Message;
use crate::sources::read_bytes;

const EXAMPLES: &str = "\
Examples:
  catalyst infer lists.ml            print them as the lines of a .spec file
  catalyst infer lists.ml --write    put them above their definitions";

/// Print the specs that are inferred for functions that have none
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files or folders
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// Insert the specs into the source as comments, and change nothing else
    #[arg(long)]
    write: bool,

    #[command(flatten)]
    flags: Flags,
}

struct Edit {
    path: PathBuf,
    text: String,
    insertions: Vec<Insertion>,
}

pub fn run(Arguments { paths, write, flags }: Arguments) -> Result<Exit, Failure> {
    let settings = match Settings::new(&paths, flags, Looks::default()) {
        Ok(settings) => settings,
        Err(message) => {
            output::print_message(&message);
            return Ok(Exit::Error);
        }
    };
    let mut check = Check::new(&paths, settings.clone(), Unsaved::default());
    let (findings, analysis) = check.inspect()?;
    findings.messages.iter().for_each(output::print_message);

    let inference = if findings.broken { Default::default() } else { check.infer(None)? };
    for warning in &inference.warnings {
        output::print_message(&Message::new(&check.project.sources, warning));
    }

    let (mut listing, mut edits) = (String::new(), vec![]);
    for file in check.given.iter().filter_map(|&id| check.project.module(id).implementation) {
        let inferred = annotate::inferred_in(&analysis.program, &inference.items, file);
        if inferred.is_empty() {
            continue;
        }
        let (name, text) = (check.project.sources.name(file), check.project.sources.text(file));
        if check.given.len() > 1 {
            listing += &format!("(* {name:?} *)\n");
        }
        listing.extend(inferred.iter().map(|one| one.as_line(&analysis.program)));
        let insertions = inferred.iter().filter_map(|one| one.as_comment(text)).collect();
        edits.push(Edit { path: name.into(), text: text.to_owned(), insertions });
    }

    if edits.is_empty() {
        if !findings.broken {
            output::print_error("No spec was inferred\n");
        }
    } else if !write {
        output::print(&listing)?;
    } else {
        try_out(&paths, settings, &edits, findings.exit())?;
        edits.iter().try_for_each(save)?;
    }
    Ok(findings.exit())
}

/// Checks the new texts before any of them is written.
fn try_out(
    paths: &[PathBuf],
    settings: Settings,
    edits: &[Edit],
    before: Exit,
) -> Result<(), Failure> {
    let new_text = |edit: &Edit| annotate::apply(&edit.text, &edit.insertions).into();
    let unsaved = edits.iter().map(|edit| (real_path(&edit.path), new_text(edit))).collect();
    let (findings, _) = Check::new(paths, settings, unsaved).inspect()?;
    if findings.exit() <= before {
        return Ok(());
    }
    findings.messages.iter().for_each(output::print_message);
    Err("no file was changed, because the specs would bring the errors above".to_owned().into())
}

fn save(Edit { path, text, insertions }: &Edit) -> Result<(), Failure> {
    let old = read_bytes(path).map_err(|error| cannot_write(path, &reason(&error)))?;
    let new = annotate::insert(&old, text, insertions)
        .ok_or_else(|| cannot_write(path, "it has changed since it was read"))?;
    annotate::replace_file(path, &old, &new)
        .map_err(|error| cannot_write(path, &reason(&error)))?;
    let specs = count(insertions.len(), "spec");
    output::print_error(&format!("Wrote {specs} to {}\n", path.display()));
    Ok(())
}

fn cannot_write(path: &Path, why: &str) -> Failure {
    format!("cannot write `{}`: {why}", path.display()).into()
}
