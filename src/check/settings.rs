//! The command line and `catalyst.toml`, merged and checked.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use catalyst_smt::SolverChoice;
use catalyst_syntax::{Diagnostic, Span};
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::options::{File, Flags, Looks, NamedSolver};
use crate::project::{SETTINGS_FILE, plain, real_path, relative, shared_length};
use crate::report::Message;
use crate::sources::Sources;

const DEFAULT_SECONDS: f64 = 10.0;
/// Longer than any run, and short enough to add to the clock.
const MAX_SECONDS: f64 = 1e9;
const MAX_JOBS: NonZeroUsize = NonZeroUsize::new(256).unwrap();

#[derive(Clone, Debug)]
pub struct Settings {
    pub specs: Vec<PathBuf>,
    pub included: Vec<PathBuf>,
    pub only: Vec<String>,
    pub safety: bool,
    pub overflow: bool,
    pub closed: bool,
    pub solver: SolverChoice,
    pub cross_check: Option<SolverChoice>,
    pub timeout: Duration,
    pub rules: Option<PathBuf>,
    pub jobs: Option<NonZeroUsize>,
    pub looks: Looks,
    pub excluded: Gitignore,
    /// The folder of `catalyst.toml`.
    pub root: Option<PathBuf>,
    /// Whether the file sets `closed` or `spec`, which speak of all the project's files together.
    pub needs_whole_project: bool,
}

impl Settings {
    /// Flags override the file's single values, and add to its lists.
    pub fn new(paths: &[PathBuf], flags: Flags, looks: Looks) -> Result<Self, Box<Message>> {
        let root = find_root(paths);
        let folder = root.as_deref().map(relative).unwrap_or_default();
        let path = folder.join(SETTINGS_FILE);
        let file = if root.is_some() { read(&path)? } else { File::default() };

        let from_file = |path: PathBuf| plain(&folder.join(path));
        let merged = |given: Vec<PathBuf>, listed: Vec<PathBuf>| -> Vec<PathBuf> {
            given.into_iter().chain(listed.into_iter().map(from_file)).collect()
        };
        let included = merged(flags.include, file.include);
        if let Some(missing) = included.iter().find(|dir| !Path::new(".").join(dir).is_dir()) {
            return Err(usage(format!("cannot include `{}`: it is no folder", missing.display())));
        }
        let seconds = flags.timeout.or(file.timeout).unwrap_or(DEFAULT_SECONDS);
        if seconds.is_nan() || seconds <= 0.0 {
            return Err(usage(format!("the timeout must be above 0 seconds, but is {seconds}")));
        }
        Ok(Self {
            needs_whole_project: file.closed || !file.spec.is_empty(),
            specs: merged(flags.spec, file.spec),
            included,
            only: if flags.only.is_empty() { file.only } else { flags.only },
            safety: flags.safety || file.safety,
            overflow: flags.overflow || file.overflow,
            closed: flags.closed || file.closed,
            solver: solver(flags.solver, file.solver)?.unwrap_or_default(),
            cross_check: solver(flags.cross_check, file.cross_check)?,
            timeout: Duration::from_secs_f64(seconds.min(MAX_SECONDS)),
            rules: flags.rules.or(file.rules.map(from_file)),
            jobs: flags.jobs.or(file.jobs).map(|jobs| jobs.min(MAX_JOBS)),
            looks: Looks {
                format: looks.format.or(file.format),
                color: looks.color.or(file.color),
                verbose: looks.verbose || file.verbose,
            },
            excluded: exclusions(root.as_deref(), &file.exclude).map_err(|error| {
                let text = format!("bad pattern in `exclude` of `{}`: {error}", path.display());
                Message::fault("config", &path.to_string_lossy(), &text)
            })?,
            root,
        })
    }
}

/// The nearest folder with the file, above all the paths or else above the current folder.
fn find_root(paths: &[PathBuf]) -> Option<PathBuf> {
    let real = paths.iter().map(|path| match path.is_dir() {
        true => path.canonicalize().unwrap_or_default(),
        false => real_path(path),
    });
    let common = real.reduce(|a, b| a.components().take(shared_length(&a, &b)).collect());
    [common, std::env::current_dir().ok()].into_iter().flatten().find_map(|start| {
        let mut folders = start.ancestors().filter(|folder| folder.is_absolute());
        folders.find(|folder| folder.join(SETTINGS_FILE).is_file()).map(Path::to_owned)
    })
}

fn read(path: &Path) -> Result<File, Box<Message>> {
    let mut sources = Sources::default();
    let unreadable = |text: String| Message::fault("unreadable", &path.to_string_lossy(), &text);
    let file = sources.read(path).map_err(unreadable)?;
    toml::from_str(sources.text(file)).map_err(|error| {
        let range = error.span().unwrap_or_default();
        let span = Span { file, start: range.start as u32, end: range.end as u32 };
        let text = format!("`{SETTINGS_FILE}` is not valid: {}", error.message());
        Box::new(Message::new(&sources, &Diagnostic::error("config", span, text)))
    })
}

fn solver(
    flag: Option<String>,
    named: Option<NamedSolver>,
) -> Result<Option<SolverChoice>, Box<Message>> {
    let parsed = flag.or(named.map(NamedSolver::name)).map(|text| text.parse::<SolverChoice>());
    parsed.transpose().map_err(|error| usage(error.to_string()))
}

fn exclusions(root: Option<&Path>, patterns: &[String]) -> Result<Gitignore, ignore::Error> {
    let Some(root) = root.filter(|_| !patterns.is_empty()) else { return Ok(Gitignore::empty()) };
    let mut rules = GitignoreBuilder::new(root);
    for pattern in patterns {
        rules.add_line(None, &pattern.strip_prefix("./").map_or(pattern.clone(), anchored))?;
    }
    rules.build()
}

fn anchored(pattern: &str) -> String {
    format!("/{pattern}")
}

fn usage(text: String) -> Box<Message> {
    Box::new(Message::fault("usage", "", &text))
}
