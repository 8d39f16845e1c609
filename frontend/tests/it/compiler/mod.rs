//! The compiler judges name resolution: each identifier means the definition that `ocamlc` gives
//! it, or is unknown.
//!
//! `CATALYST_NAME_PROGRAMS` sets how many programs are generated, and `CATALYST_NAME_SEED` the seed
//! of the first.

mod annotations;
mod generator;
mod probes;
mod shapes;

use std::fmt;
use std::path::Path;
use std::process::Command;

use catalyst_frontend::{MemoryProvider, load};

use crate::support::{Project, project};

/// How many identifiers the compiler resolved, and for how many catalyst gave a definition too.
#[derive(Default)]
struct Tally {
    all: usize,
    compared: usize,
    faults: Vec<String>,
}

const PROGRAMS: u64 = 40;

/// Prints what the probes of a generated program saw. Only the compiler is given it.
const PROBE: &str = r#"
let value id numbers = print_endline (String.concat " " (List.map string_of_int (id :: numbers)))
let case id constructor = value id [ (Obj.magic constructor : int) ]
let field id read = value id [ read (Obj.magic [| 0; 1; 2; 3 |]) ]
"#;

#[test]
fn names_in_ocamls_own_library_mean_what_the_compiler_says() {
    let output = Command::new("ocamlc").arg("-where").output().unwrap();
    let library = String::from_utf8(output.stdout).unwrap();
    let (folder, mut tally) = (tempfile::tempdir().unwrap(), Tally::default());
    for entry in std::fs::read_dir(library.trim()).unwrap() {
        let path = entry.unwrap().path();
        // These implement formats and objects, with GADTs.
        let is_runtime = path.file_name().unwrap().to_string_lossy().starts_with("camlinternal");
        if is_runtime || path.extension().is_none_or(|it| it != "ml") {
            continue;
        }
        let text = catalyst_syntax::decode(&std::fs::read(&path).unwrap()).unwrap();
        // After a line directive, the annotations name other files.
        if text.lines().any(|line| line.starts_with('#')) {
            continue;
        }
        std::fs::write(folder.path().join("main.ml"), &text).unwrap();
        ocamlc(folder.path(), &["-stop-after", "typing", "-c", "main.ml"]).unwrap();
        let known = tally.faults.len();
        annotations::compare(&project(&[("main.ml", &text)]), folder.path(), "main.ml", &mut tally);
        tally.faults[known..].iter_mut().for_each(|it| *it = format!("{}: {it}", path.display()));
    }
    println!("identifiers: {tally}");
    assert_eq!(tally.faults, [""; 0]);
    assert!(tally.all > 10_000 && tally.compared * 100 >= tally.all * 75, "{tally}");
}

/// The annotations stop at a `val` and at a functor's own text, so each program is also run. Its
/// probes show the definition behind every signature and application, and where labels went.
#[test]
fn names_in_generated_programs_mean_what_the_compiler_says() {
    let number = |name: &str| std::env::var(name).ok().map(|it| it.parse::<u64>().unwrap());
    let first = number("CATALYST_NAME_SEED").unwrap_or(0);
    let (mut names, mut probes) = (Tally::default(), Tally::default());
    let count = number("CATALYST_NAME_PROGRAMS").unwrap_or(PROGRAMS);
    for seed in first..first + count {
        let folder = tempfile::tempdir().unwrap();
        let mut program = generator::generate(seed);
        compile(&mut program.files, folder.path());
        let output = Command::new(folder.path().join("run")).output().unwrap();
        assert!(output.status.success(), "seed {seed}: {output:?}");
        let project = load_visible(&program.files);
        names.faults.extend(project.errors().iter().map(|error| format!("false error: {error}")));
        let broken = crate::invariants::violations(&project.loaded.program);
        names
            .faults
            .extend(broken.iter().map(|(at, it)| format!("{it}: {}", project.text_at(*at))));
        for file in ["lib.ml", "main.ml"].into_iter().filter(|_| !program.has_models) {
            annotations::compare(&project, folder.path(), file, &mut names);
        }
        let printed = String::from_utf8(output.stdout).unwrap();
        probes::compare(&project.loaded.program, &printed, program.first_visible, &mut probes);
        let faults = [&names.faults[..], &probes.faults].concat().join("\n");
        assert!(faults.is_empty(), "seed {seed}, in {}:\n{faults}", folder.keep().display());
    }
    println!("identifiers: {names}\nprobes: {probes}");
    // A run of one seed, to look at a fault, may have little that is known.
    for tally in [names, probes].into_iter().filter(|_| count >= PROGRAMS) {
        assert!(tally.compared > 0 && tally.compared * 100 >= tally.all * 40, "{tally}");
    }
}

/// Each line is one item. The generator does not model every typing rule, so a file is cut short at
/// a line that the compiler refuses.
fn compile(files: &mut Vec<(&str, String)>, folder: &Path) {
    std::fs::write(folder.join("probe.ml"), PROBE).unwrap();
    loop {
        files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
        let names = files.iter().map(|file| file.0);
        let args: Vec<_> = ["-o", "run", "probe.ml"].into_iter().chain(names).collect();
        let Err(error) = ocamlc(folder, &args) else { return };
        if error.contains("does not match the interface") {
            files.retain(|file| file.0 != "lib.mli");
            std::fs::remove_file(folder.join("lib.mli")).unwrap();
            continue;
        }
        let place = error.split('"').collect::<Vec<_>>();
        let digits = place[2].split(|it: char| !it.is_ascii_digit()).find(|it| !it.is_empty());
        let line: usize = digits.unwrap_or_else(|| panic!("{error}")).parse().unwrap();
        let text = &mut files.iter_mut().find(|file| file.0 == place[1]).unwrap().1;
        assert!(!text.is_empty(), "{error}");
        *text = text.split_inclusive('\n').take(line - 1).collect();
    }
}

fn ocamlc(folder: &Path, args: &[&str]) -> Result<(), String> {
    let mut command = Command::new("ocamlc");
    command.args(["-w", "-a", "-annot"]).args(args).current_dir(folder);
    let output = command.output().expect("the tests need OCaml: run scripts/test");
    if output.status.success() {
        Ok(())
    } else {
        Err(String::from_utf8_lossy(&output.stderr).into())
    }
}

fn load_visible(files: &[(&str, String)]) -> Project {
    let mut provider = MemoryProvider::default();
    for (name, text) in files.iter().filter(|file| file.0 != "withheld.ml") {
        provider.add(name, text);
    }
    let given = ["Lib", "Main"].map(|name| provider.module(name).unwrap());
    Project { loaded: load(&given, &mut provider), provider }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} of {} compared", self.compared, self.all)
    }
}
