//! Writes programs out with their claims, and has catalyst check many in one run.

use serde_json::Value;

use super::claims::{Claims, Layout, Side};
use super::compiler::Replay;
use super::probes::Place;
use super::program::{Program, WITHHELD};
use super::text;
use crate::soundness::command::{Search, check_command, time_limit};
use crate::support::{Project, run};

/// The codes of errors in the input, for which a file gets no verdicts.
const INPUT_ERRORS: [&str; 3] = ["syntax", "type", "spec-"];

/// What catalyst said of one program.
#[derive(Default)]
pub struct Report {
    /// The code and the message of each error.
    pub errors: Vec<(String, String)>,
    /// Each definition's name and status.
    pub statuses: Vec<(String, String)>,
    pub counterexamples: Vec<Replay>,
}

impl Report {
    pub fn passes(&self) -> bool {
        let is_accepted = |status: &str| matches!(status, "verified" | "assumed");
        self.errors.is_empty() && self.statuses.iter().all(|(_, status)| is_accepted(status))
    }

    pub fn verifies(&self, name: &str) -> bool {
        let mut statuses = self.statuses.iter().filter(|(it, _)| it == name).peekable();
        statuses.peek().is_some() && statuses.all(|(_, status)| status == "verified")
    }

    pub fn input_error(&self) -> Option<&(String, String)> {
        self.errors.iter().find(|(code, _)| INPUT_ERRORS.iter().any(|it| code.starts_with(it)))
    }
}

/// A report for each program. All have the same flags.
pub fn check(programs: &[(&Program, &Claims)], search: Search) -> Vec<Report> {
    let mut reports = check_together(programs, search);
    // With `--closed`, an error in one file leaves all of them without verdicts.
    let is_closed = programs.iter().any(|(program, _)| program.flags.closed);
    if is_closed && reports.iter().any(|report| report.input_error().is_some()) {
        let all = programs.iter().zip(&mut reports);
        let (rest, stale): (Vec<_>, Vec<_>) =
            all.filter(|(_, report)| report.input_error().is_none()).unzip();
        stale.into_iter().zip(check(&rest, search)).for_each(|(stale, new)| *stale = new);
    }
    reports
}

/// One run of catalyst, with a folder for each program.
fn check_together(programs: &[(&Program, &Claims)], search: Search) -> Vec<Report> {
    let Some((first, _)) = programs.first() else { return Vec::new() };
    let project = Project::new(&[]);
    for (at, (program, claims)) in programs.iter().enumerate() {
        for (name, text) in files(program, claims, false) {
            project.write(&format!("{at}/{name}"), text);
        }
    }
    let mut command = check_command(&project, search);
    let run = run(command.args(["--jobs", "1"]).args(time_limit()).args(first.flags.arguments()));
    assert!(matches!(run.exit, Some(0..=2)), "a crash near seed {}: {}", first.seed, run.stderr);

    let (json, mut reports) = (run.json(), Vec::new());
    reports.resize_with(programs.len(), Report::default);
    let field = |entry: &Value, name: &str| entry[name].as_str().unwrap().to_owned();
    let place = |entry: &Value| {
        let file = field(entry, "file");
        let (folder, name) = file.split_once('/').unwrap_or_default();
        (
            folder.parse::<usize>().unwrap_or_else(|_| panic!("in no program: {entry}")),
            name.to_owned(),
        )
    };
    for entry in json["diagnostics"].as_array().unwrap() {
        // An error in the library's code still shows in the status of a program's definition.
        if entry["severity"] == "error" && !field(entry, "file").starts_with("<library>") {
            reports[place(entry).0].errors.push((field(entry, "code"), field(entry, "message")));
        }
    }
    for entry in json["definitions"].as_array().unwrap() {
        let (at, file) = place(entry);
        reports[at].statuses.push((field(entry, "name"), field(entry, "status")));
        if let Some(call) = entry["counterexample"]["call"].as_str() {
            let mut units = programs[at].0.units.iter();
            let result = entry["counterexample"]["result"].as_str();
            // A reference may have changed by the end of the file, and SML compares it by identity.
            let is_unclear =
                |it: &str| ["unknown", "ref", "{"].iter().any(|part| it.contains(part));
            let result = result.filter(|it| !is_unclear(it));
            reports[at].counterexamples.push(Replay {
                unit: units.position(|unit| file.starts_with(&unit.name.to_lowercase())).unwrap(),
                call: call.to_owned(),
                result: result.map(str::to_owned),
            });
        }
    }
    reports
}

/// The name and the text of each file, as catalyst gets them unless `with_withheld`.
pub fn files(program: &Program, claims: &Claims, with_withheld: bool) -> Vec<(String, String)> {
    let (mut files, mut side_file) = (Vec::new(), None);
    let mut write = |id: usize| {
        let Some(spec) = spec(program, claims, id) else {
            let is_assertion = program.probes[id].place == Place::Assertion;
            return if is_assertion { "ignore v" } else { "" }.to_owned();
        };
        let is_entry = id == program.entry.1;
        match claims.style.layout {
            _ if program.probes[id].place == Place::Assertion => return spec,
            Layout::SideFile if is_entry => side_file = Some(format!("{spec};\n")),
            Layout::CommentInSideFile if is_entry => side_file = Some(format!("(*: {spec} *)\n")),
            Layout::Starred => return format!("\n(*:\n * {spec}\n *)\n"),
            Layout::Val if spec.starts_with(program.probes[id].name) => {
                return format!("\n(*: val {spec} *)\n");
            }
            _ => return format!("\n(*: {spec} *)\n"),
        }
        String::new()
    };
    for unit in program.units.iter().filter(|unit| with_withheld || !unit.is_withheld) {
        let stem = unit.name.to_lowercase();
        let code = (program.language.pick("ml", "sml"), &unit.code);
        let interface = unit.interface.as_ref().map(|(text, _)| ("mli", text));
        for (extension, text) in [code].into_iter().chain(interface) {
            let text = text::for_catalyst(text, &mut write).replace("\n\n", "\n");
            files.push((format!("{stem}.{extension}"), text.trim_start().to_owned()));
        }
    }
    files.extend(side_file.map(|text| ("main.spec".to_owned(), text)));
    files
}

/// The spec or the assertion for a probe, if it has a claim.
fn spec(program: &Program, claims: &Claims, id: usize) -> Option<String> {
    let probe = &program.probes[id];
    let condition = |side| claims.conditions.get(&(id, side)).map(|it| it.show(probe));
    let (pre, post) = (condition(Side::Pre), condition(Side::Post));
    if probe.place == Place::Assertion {
        return Some(format!("assert ({})", post?));
    }
    pre.as_ref().or(post.as_ref())?;
    let spec = probe.spec(pre.as_deref(), post.as_deref());
    let is_curried = probe.template[0] != "(";
    let is_safe = program.flags.safety && claims.style.prefers_safe && post.is_none();
    let number = probe.last_parameter().filter(|it| probe.columns.contains(&(it, 'i')));
    Some(match (probe.place, number) {
        (Place::Assumption, _) => format!("assume {WITHHELD}.{spec}"),
        (Place::Definition, _) if is_safe && is_curried => format!("safe {spec}"),
        (_, Some(number)) if claims.style.adds_unmet_spec && is_curried => {
            format!("{spec}; {}", probe.spec(Some(&format!("{number} = 9999")), None))
        }
        _ => spec,
    })
}
