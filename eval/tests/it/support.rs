//! Programs from text, and runs of real OCaml.

use std::process::Command;

use catalyst_eval::{Counterexample, Halt, Options, Run, run_expression};
use catalyst_frontend::core::{Program, Statement, UnitId, VarId};
use catalyst_frontend::{MemoryProvider, load};
use catalyst_specs::elaborate;
use catalyst_specs::logic::Specs;
use catalyst_syntax::{Diagnostic, Severity};

pub struct Source {
    pub program: Program,
    pub specs: Specs,
    pub unit: UnitId,
}

impl Source {
    pub fn new(text: &str) -> Source {
        Source::of_files(&[("main.ml", text)])
    }

    /// The first file is `main.ml` or `main.sml`. A second, `main.spec`, has specs for it.
    pub fn of_files(files: &[(&str, &str)]) -> Source {
        let mut provider = MemoryProvider::default();
        let ids: Vec<_> = files.iter().map(|(name, text)| provider.add(name, text)).collect();
        let mut loaded = load(provider.module("Main").as_slice(), &mut provider);
        let options = catalyst_specs::Options { files: Vec::new(), safety: true };
        let (specs, diagnostics) = elaborate(&mut loaded, &mut provider, &options);
        let is_error = |found: &&Diagnostic| found.severity == Severity::Error;
        if let Some(error) = loaded.diagnostics.iter().chain(&diagnostics).find(is_error) {
            panic!("{error:?} at {:?}", files[0].1.get(error.span.range()));
        }
        let unit = loaded.program.units.iter().position(|unit| unit.file == ids[0]).unwrap();
        Source { program: loaded.program, specs, unit: UnitId(unit as u32) }
    }

    /// The variables of the file that have this name, or a name for which `test` holds.
    pub fn variables(&self, test: impl Fn(&str) -> bool) -> Vec<VarId> {
        let all = (0..self.program.variables.len() as u32).map(VarId);
        let ours = all.filter(|var| self.program.variable(*var).unit == self.unit);
        ours.filter(|var| test(&self.program.variable(*var).qualified_name())).collect()
    }

    pub fn variable(&self, name: &str) -> VarId {
        self.variables(|found| found == name)[0]
    }

    pub fn search(&self, name: &str, options: Options) -> Option<Counterexample> {
        catalyst_eval::find_counterexample(
            &self.program,
            &self.specs,
            self.variable(name),
            options,
            &[],
        )
    }

    /// Runs the body of each `let case () = ..`, or of each `fun case_ _ = ..`.
    pub fn run_cases(&self, steps: u64) -> Vec<Run> {
        let bindings = self.program.unit(self.unit).statements.iter().flat_map(|it| match it {
            Statement::Let(bindings) => &bindings[..],
            _ => &[],
        });
        let is_case = |var| self.program.variable(var).name.trim_end_matches('_') == "case";
        let cases = bindings.filter(|binding| binding.pattern.as_name().is_some_and(is_case));
        let run = |binding: &catalyst_frontend::core::Binding| {
            let mut bodies = Vec::new();
            binding.value.for_each_child(&mut |body| bodies.push(body));
            run_expression(&self.program, self.unit, bodies[0], steps)
        };
        cases.map(run).collect()
    }
}

/// Runs each expression here, after `prelude`.
pub fn run_all(prelude: &str, expressions: &[impl AsRef<str>], steps: u64) -> Vec<Run> {
    let cases = expressions.iter().map(|it| format!("let case _ = ({})\n", it.as_ref()));
    let runs = Source::new(&format!("{prelude}\n{}", cases.collect::<String>())).run_cases(steps);
    assert_eq!(runs.len(), expressions.len());
    runs
}

/// What OCaml's toplevel prints for this input. It carries on after an error.
pub fn toplevel(input: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    let mut ocaml = Command::new("ocaml");
    ocaml
        .args(["-noinit", "-noprompt", "-no-strict-formats", "-w", "-a"])
        .stdin(file.reopen().unwrap());
    let output = ocaml.output().expect("cannot run ocaml; scripts/test installs it");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

/// Fails unless each expression has its claimed result in OCaml: a value, or `exception E`.
pub fn assert_in_ocaml(prelude: &str, claims: &[(String, String)]) {
    let check = |(at, (expression, result)): (usize, &(String, String))| {
        // The result may name the module too.
        let (modules, expression) = match expression.rsplit_once(" in ") {
            Some((modules, call)) if modules.starts_with("let module M =") => {
                (format!("{modules} in "), call)
            }
            _ => (String::new(), expression.as_str()),
        };
        let test = match result.strip_prefix("exception ") {
            Some(pattern) => {
                format!("match {expression} with _ -> false | exception {pattern} -> true")
            }
            None => format!("Stdlib.compare ({expression}) ({result}) == 0"),
        };
        format!(
            "let () = if (try {modules}{test} with _ -> false) then print_endline \"<{at}>\";;\n"
        )
    };
    let checks: String = claims.iter().enumerate().map(check).collect();
    let printed = toplevel(&format!("{prelude};;\n{checks}"));
    let wrong = claims.iter().enumerate().filter(|(at, _)| !printed.contains(&format!("<{at}>\n")));
    let wrong: Vec<_> =
        wrong.map(|(_, (expression, result))| format!("{expression}\n  is not {result}")).collect();
    let errors: Vec<_> =
        printed.split("Error").skip(1).take(3).map(|it| &it[..it.len().min(200)]).collect();
    assert!(
        wrong.is_empty(),
        "{} differ:\n{}\n{errors:#?}",
        wrong.len(),
        wrong[..wrong.len().min(40)].join("\n")
    );
}

/// The result in the form that [`assert_in_ocaml`] takes.
pub fn result_text(expression: &str, run: Run) -> String {
    match run.result {
        Ok(value) => value,
        Err(Halt::Raised(exception)) => format!("exception {exception}"),
        Err(halt) => panic!("{expression}: {halt:?}"),
    }
}
