//! Every false spec of the example cases gets a counterexample, which real OCaml confirms.

use std::fs;
use std::path::Path;

use catalyst_eval::{Ending, Options, find_counterexample};

use crate::support::{Source, assert_in_ocaml};

/// Only a solver's model finds the first. The second is a whole program, which fails as it loads.
const LEFT_OUT: [&str; 2] = ["needle_bug", "closed.ml"];

#[test]
fn relations() {
    replay_folder("relations");
}

#[test]
fn logic() {
    replay_folder("logic");
}

#[test]
fn inference() {
    replay_folder("inference");
}

fn replay_folder(folder: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases").join(folder);
    let mut count = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "ml" && !LEFT_OUT.iter().any(|it| path.ends_with(it)) {
            count += replay(&path);
        }
    }
    assert!(count > 5);
}

fn replay(path: &Path) -> usize {
    let text = fs::read_to_string(path).unwrap();
    let spec_text = fs::read_to_string(path.with_extension("spec")).unwrap_or_default();
    let Source { program, specs, .. } =
        &Source::of_files(&[("main.ml", &text), ("main.spec", &spec_text)]);
    let has_flag =
        |flag| text.lines().any(|line| line.starts_with("(* flags:") && line.contains(flag));
    let options = Options {
        safety: has_flag("--safety"),
        overflow: has_flag("--overflow"),
        ..Options::default()
    };
    let mut claims = Vec::new();
    for (at, variable) in program.variables.iter().enumerate() {
        let var = catalyst_frontend::core::VarId(at as u32);
        let (name, is_bug) = (&*variable.name, variable.name.ends_with("_bug"));
        let is_judged = is_bug || !specs.of(var).is_empty();
        if variable.span.file.0 != 0 || !is_judged || LEFT_OUT.contains(&name) {
            continue;
        }
        match find_counterexample(program, specs, var, options, &[]) {
            Some(found) => {
                assert!(is_bug || name.ends_with("_trap"), "{name} is true, but: {found:#?}");
                assert_ne!(found.ending, Ending::Unknown, "{found:#?}");
                claims.push((found.call, found.result));
            }
            None => assert!(!is_bug, "no counterexample for {name} in {}", path.display()),
        }
    }
    assert_in_ocaml(&text, &claims);
    claims.len()
}
