//! Runs what was verified: in catalyst's interpreter, and in real OCaml.

use std::collections::{BTreeMap, BTreeSet};

use catalyst_eval::{Options, find_counterexample};
use catalyst_frontend::core::{Expr, ExprKind, Program, Statement, VarId};
use catalyst_frontend::{MemoryProvider, load};
use catalyst_specs::elaborate;
use catalyst_specs::logic::Specs;
use serde_json::Value;

use super::command::{Search, check_command, time_limit};
use super::generate::{Function, PRELUDE};
use crate::support::{Project, Run, run};

/// Verified definitions by name, and how each breaks, if it does.
pub type Judged = BTreeMap<String, Option<String>>;

/// The text of `main.ml` and `main.spec`, and what `catalyst check` said of them.
pub struct Checked {
    pub run: Run,
    pub statuses: BTreeMap<String, String>,
    files: [(&'static str, String); 2],
    options: Options,
}

impl Checked {
    pub fn new(code: &str, specs: &str, flags: &[&str], search: Search) -> Checked {
        let files = [("main.ml", code), ("main.spec", specs)];
        let project = Project::new(&files);
        let mut command = check_command(&project, search);
        if search == Search::Off {
            command.args(time_limit());
        }
        let run = run(command.arg("main.ml").args(flags));
        let has_crashed =
            !matches!(run.exit, Some(0..=2)) || run.codes().contains(&"internal".into());
        assert!(
            !has_crashed,
            "a crash, or wrong verdicts: {}{}\n{code}",
            run.stderr,
            run.messages()
        );
        let (safety, overflow) = (flags.contains(&"--safety"), flags.contains(&"--overflow"));
        Checked {
            statuses: run.verdicts().into_iter().collect(),
            run,
            files: files.map(|(name, text)| (name, text.to_owned())),
            options: Options { safety, overflow, ..Options::default() },
        }
    }

    fn is_verified(&self, name: &str) -> bool {
        self.statuses.get(name).is_some_and(|status| status == "verified")
    }

    /// Runs the verified definitions that are `wanted`, which is shown all that each rests on. One
    /// is left out if it rests on something that was not proved.
    pub fn interpret(&self, wanted: impl Fn(&[&Expr]) -> bool) -> Judged {
        let (program, specs) = self.load();
        let mut definitions = BTreeMap::new();
        let unit = program.units.iter().find(|unit| unit.file.0 == 0).unwrap();
        collect(&unit.statements, &mut definitions);
        let name = |var: VarId| program.variable(var).qualified_name();
        let verdicts = self.run.verdicts();
        let doubted: Vec<_> = verdicts.iter().filter(|(_, status)| status != "verified").collect();
        // A local function is named after the definition around it.
        let is_trusted = |var: &VarId| {
            let own = name(*var) + ".";
            !doubted.iter().any(|(name, _)| format!("{name}.").starts_with(&own))
        };
        let judged =
            definitions.keys().filter(|var| self.is_verified(&name(**var))).filter(|var| {
                let used = reached(**var, &definitions);
                let bodies: Vec<_> =
                    used.iter().filter_map(|var| definitions.get(var).copied()).collect();
                let mut ours = used.iter().filter(|var| definitions.contains_key(var));
                ours.all(is_trusted) && wanted(&bodies)
            });
        let search = |var| find_counterexample(&program, &specs, var, self.options, &[]);
        judged.map(|var| (name(*var), search(*var).map(|found| found.notes.join("; ")))).collect()
    }

    /// The judged functions that break in OCaml, and the counterexamples that do not replay there.
    pub fn run_in_ocaml(&self, functions: &[Function], judged: &Judged) -> Vec<(String, String)> {
        let json = self.run.json();
        let entries = json["definitions"].as_array().unwrap();
        let (mut script, mut expected) = (format!("{PRELUDE}{}", include_str!("harness.ml")), 0);
        for Function { name, text, trial } in functions {
            let entry = entries.iter().find(|entry| entry["name"] == **name).unwrap();
            let test = match (judged.contains_key(name), replay(&entry["counterexample"])) {
                (true, _) => {
                    format!("test ~safety:{} {name:?} (fun () -> {trial})", self.options.safety)
                }
                (_, Some(holds)) => format!(
                    "counter := 0; print_endline (if {holds} then \"{name} holds\" else \"{name} differs\")"
                ),
                _ => continue,
            };
            script += &format!("{text}let () = {test}\n");
            expected += 1;
        }
        let run = Project::new(&[("script.ml", &script)]).shell("ocaml -w -a script.ml");
        assert_eq!(run.stdout.lines().count(), expected, "{}", run.stderr);
        let outcomes = run.stdout.lines().map(|line| line.split_once(' ').unwrap());
        let wrong = outcomes.filter(|(_, outcome)| *outcome != "holds");
        wrong.map(|(name, outcome)| (name.to_owned(), format!("{outcome} in OCaml"))).collect()
    }

    fn load(&self) -> (Program, Specs) {
        let mut provider = MemoryProvider::default();
        let ids = self.files.each_ref().map(|(name, text)| provider.add(name, text));
        assert_eq!(ids[0].0, 0);
        let mut loaded = load(provider.module("Main").as_slice(), &mut provider);
        let options = catalyst_specs::Options { files: Vec::new(), safety: self.options.safety };
        let (specs, _) = elaborate(&mut loaded, &mut provider, &options);
        (loaded.program, specs)
    }
}

/// An OCaml expression that is true if the call has the result that was reported.
fn replay(counterexample: &Value) -> Option<String> {
    let call = counterexample["call"].as_str()?;
    let result = counterexample["result"].as_str().filter(|result| *result != "unknown")?;
    Some(match result.strip_prefix("exception ") {
        Some(exception) => {
            format!("(match {call} with exception {exception} -> true | _ | exception _ -> false)")
        }
        None => format!("(try compare ({call}) ({result}) = 0 with _ -> false)"),
    })
}

fn collect<'p>(statements: &'p [Statement], found: &mut BTreeMap<VarId, &'p Expr>) {
    for statement in statements {
        match statement {
            Statement::Let(bindings) => {
                found.extend(
                    bindings.iter().filter_map(|it| Some((it.pattern.as_name()?, &it.value))),
                );
            }
            Statement::Rec(group) => found.extend(group.iter().map(|(var, value)| (*var, value))),
            Statement::Functor(body) => collect(body, found),
            Statement::Exception { .. } => {}
        }
    }
}

/// `start` and every variable that it uses, directly or not.
fn reached(start: VarId, definitions: &BTreeMap<VarId, &Expr>) -> BTreeSet<VarId> {
    let (mut seen, mut pending) = (BTreeSet::from([start]), vec![start]);
    while let Some(var) = pending.pop() {
        let Some(value) = definitions.get(&var) else { continue };
        value.walk(&mut |expr| {
            if let ExprKind::Var(used) = expr.kind {
                pending.extend(seen.insert(used).then_some(used));
            }
        });
    }
    seen
}
