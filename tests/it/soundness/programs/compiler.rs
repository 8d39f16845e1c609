//! Runs programs in real OCaml or Poly/ML, many to a process, and reads what their probes logged.

use std::collections::BTreeMap;

use super::claims::{Side, Site};
use super::grammar::Language;
use super::program::Program;
use super::text;
use crate::support::{Project, Run};

const SEGMENTATION_FAULT: &str = "@exit 139\n";

/// The items of a list, or one item for an integer or a boolean.
pub type Value = Vec<i64>;

/// A value for each of a probe's columns that was logged.
pub type Row = Vec<Option<Value>>;

/// What one program did.
#[derive(Default)]
pub struct Log {
    rows: BTreeMap<Site, Vec<Row>>,
    /// A failure of the kind that `--safety` rules out.
    pub failure: Option<String>,
    /// Whether a replayed call had the outcome that was reported.
    pub agrees: Option<bool>,
}

/// A counterexample, to be run at the end of a unit in place of the program's own calls.
pub struct Replay {
    pub unit: usize,
    pub call: String,
    pub result: Option<String>,
}

impl Log {
    pub fn rows(&self, site: Site) -> &[Row] {
        self.rows.get(&site).map_or(&[], Vec::as_slice)
    }

    pub fn sites(&self) -> impl Iterator<Item = Site> {
        self.rows.keys().copied()
    }

    fn add(&mut self, side: Side, line: &str) {
        let mut fields = line.split(' ');
        let rows = self.rows.entry((fields.next().unwrap().parse().unwrap(), side)).or_default();
        let value = |field: &str| {
            let items = field.split(',').filter(|item| !item.is_empty());
            (field != "_").then(|| items.map(|item| item.parse().expect(line)).collect())
        };
        let row = fields.map(value).collect();
        if !rows.contains(&row) {
            rows.push(row);
        }
    }
}

/// A log for each program, or the output of one that was refused or did not end.
/// All are in one language.
pub fn run(programs: &[(&Program, Option<&Replay>)]) -> Vec<Result<Log, String>> {
    // `ocamlc` is several times as fast as the toplevel, but must start again after each refusal.
    let together = programs.first().map_or(1, |(first, _)| first.language.pick(40, 200));
    programs.chunks(together).flat_map(run_together).collect()
}

fn run_together(programs: &[(&Program, Option<&Replay>)]) -> Vec<Result<Log, String>> {
    let language = programs[0].0.language;
    let (file, start, command) = language.pick(
        ("all.ml", include_str!("probe.ml"), "ocamlc -w -a all.ml -o all && ./all"),
        ("all.sml", include_str!("probe.sml"), "poly -q --script all.sml"),
    );
    // Shrinking can make a program that never ends.
    let command = &format!("ulimit -t 10; {command}; echo \"@exit $?\"");
    let mut logs = BTreeMap::new();
    // A program can crash the process, as a guard that mutates does in OCaml 4. The rest run anew.
    while logs.len() < programs.len() {
        let pending: Vec<_> = (0..programs.len()).filter(|at| !logs.contains_key(at)).collect();
        let mut script = start.to_owned();
        for &at in &pending {
            let (program, replay) = programs[at];
            script += &match language {
                Language::Ocaml => format!("# 1 \"{at}\"\n{}", in_ocaml(program, replay)),
                Language::Sml => in_sml(program, replay),
            };
        }
        let Run { stdout, stderr, .. } = Project::new(&[(file, &script)]).shell(command);
        if stdout.contains("@next\n") {
            logs.extend(pending.into_iter().zip(stdout.split("@next\n").skip(1).map(read)));
        } else if let Some(at) = stderr.split('"').nth(1).and_then(|name| name.parse().ok()) {
            logs.insert(at, Err(stderr));
        } else if let [at] = pending[..] {
            logs.insert(at, Err(stdout + &stderr));
        } else {
            // The compiler itself has crashed, and does not say where.
            logs.extend(
                pending.into_iter().map(|at| (at, run_together(&programs[at..=at]).remove(0))),
            );
        }
    }
    logs.into_values().collect()
}

fn read(output: &str) -> Result<Log, String> {
    let has_crashed = !output.contains("@end\n") && output.contains(SEGMENTATION_FAULT);
    if !output.contains("@end\n") && !has_crashed {
        return Err(output.to_owned());
    }
    let mut log = Log::default();
    for line in output.lines().filter_map(|line| line.strip_prefix('@')) {
        match line.split_once(' ') {
            Some(("call", row)) => log.add(Side::Pre, row),
            Some(("return", row)) => log.add(Side::Post, row),
            Some(("fail", exception)) => log.failure = Some(exception.to_owned()),
            Some(("agrees", answer)) => log.agrees = Some(answer == "true"),
            _ => {}
        }
    }
    if has_crashed {
        log.failure = Some("a crash".to_owned());
    }
    Ok(log)
}

fn in_ocaml(program: &Program, replay: Option<&Replay>) -> String {
    let mut text = "let () = Probe.run (fun () ->\n".to_owned();
    for (at, unit) in program.units.iter().enumerate() {
        let code = text::for_compiler(&unit.code);
        if let Some(Replay { call, result, .. }) = replay.filter(|replay| replay.unit == at) {
            let cases = match result.as_ref().map(|it| (it, it.strip_prefix("exception "))) {
                Some((_, Some(raised))) => format!("exception {raised} -> true | _ -> false"),
                Some((value, _)) => format!("v -> Stdlib.compare v ({value}) = 0"),
                None => "_ | exception _ -> true".to_owned(),
            };
            let test = format!("match Probe.attempt (fun () -> {call}) with {cases}");
            return format!(
                "{text}let open struct\n{code}let () = Probe.replay (fun () -> {test}) end in ());;\n"
            );
        }
        text += &match &unit.interface {
            Some((interface, watchers)) => format!(
                "let module {} : sig\n{}end = struct module Watched = struct\n{code}end include Watched {watchers}end in\n",
                unit.name,
                text::for_compiler(interface)
            ),
            None => format!("let module {} = struct\n{code}end in\n", unit.name),
        };
    }
    for call in &program.calls {
        text += &format!("Probe.call_entry (fun () -> Main.{call});\n");
    }
    text + "());;\n"
}

fn in_sml(program: &Program, replay: Option<&Replay>) -> String {
    let units = &program.units[..replay.map_or(program.units.len(), |replay| replay.unit + 1)];
    let codes = units.iter().map(|unit| text::for_compiler(&unit.code));
    let mut text = codes.collect::<String>().replace("use \"lib.sml\";", "");
    match replay {
        Some(Replay { call, result, .. }) => {
            let call = format!("Probe.attempt (fn () => {call})");
            let test = match result.as_ref().map(|it| (it, it.strip_prefix("exception "))) {
                Some((_, Some(raised))) => format!("({call}; false) handle {raised} => true"),
                Some((value, _)) => format!("{call} = ({value})"),
                None => format!("({call}; true) handle _ => true"),
            };
            text += &format!("val () = Probe.replay (fn () => {test})\n");
        }
        None => {
            for call in &program.calls {
                text += &format!("val () = Probe.callEntry (fn () => {call})\n");
            }
        }
    }
    format!("val () = Probe.run {text:?};\n")
}
