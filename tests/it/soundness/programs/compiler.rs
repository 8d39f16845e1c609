//! Runs programs in real OCaml or Poly/ML, many to a process, and reads what their probes logged.

use std::collections::BTreeMap;

use super::claims::{Side, Site};
use super::program::Program;
use super::text;
use crate::support::Project;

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

/// A log for each program, or what the compiler said if it refused one. All are in one language.
pub fn run(programs: &[(&Program, Option<&Replay>)]) -> Vec<Result<Log, String>> {
    let mut logs = Vec::new();
    // A program can crash the process, as a guard that mutates does in OCaml 4. The rest run anew.
    while let rest @ [(first, _), ..] = &programs[logs.len()..] {
        let language = first.language;
        let mut script =
            language.pick(include_str!("probe.ml"), include_str!("probe.sml")).to_owned();
        for (program, replay) in rest {
            script += &language.pick::<fn(_, _) -> _>(in_ocaml, in_sml)(program, *replay);
        }
        let command =
            language.pick("ocaml -noinit -noprompt -w -a < script", "poly -q --script script");
        let run = Project::new(&[("script", &script)]).shell(command);
        let outputs: Vec<_> = run.stdout.split("@next\n").skip(1).collect();
        assert!(!outputs.is_empty(), "`{command}` ran nothing: {}{}", run.stdout, run.stderr);
        logs.extend(outputs.into_iter().map(read));
    }
    logs
}

fn read(output: &str) -> Result<Log, String> {
    if !output.contains("@start\n") {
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
    if !output.contains("@end\n") {
        log.failure = Some("a crash".to_owned());
    }
    Ok(log)
}

fn in_ocaml(program: &Program, replay: Option<&Replay>) -> String {
    let mut text = "let () = Probe.say \"next\";;\nlet () = Probe.run (fun () ->\n".to_owned();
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
