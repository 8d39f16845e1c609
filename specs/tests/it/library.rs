//! The built-in specs.

use std::fs;
use std::path::Path;

use catalyst_frontend::core::Language;
use catalyst_frontend::load_text;
use catalyst_specs::{Options, elaborate};

use crate::support::{accepted, read_files};

/// Each spec in a folder of the library, as its module and the name in it.
fn specified(folder: &str) -> Vec<(String, String)> {
    let mut all = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let module = (stem[..1].to_uppercase() + &stem[1..]).replace("pair", "Pair");
        for line in fs::read_to_string(&path).unwrap_or_default().lines() {
            let named = line
                .trim()
                .trim_start_matches("safe ")
                .trim_start_matches("(K) ")
                .split_once(" : ");
            let name = named.map(|(name, _)| name).filter(|name| !name.contains(' '));
            all.extend(name.map(|name| (module.clone(), name.to_owned())));
        }
    }
    all
}

#[test]
fn every_built_in_spec_fits_its_function() {
    let all = specified("library");
    let uses: String =
        all.iter().map(|(module, name)| format!("let _ = {module}.{name}\n")).collect();
    let read = accepted(&format!("module Set = Set.Make (Int) module Map = Map.Make (Int) {uses}"));
    let parameters = 4;
    assert_eq!(read.specs.specs.values().flatten().count(), all.len() + parameters);
}

#[test]
fn every_spec_of_the_basis_fits_its_function() {
    let all = specified("library/sml");
    let uses: String =
        all.iter().map(|(module, name)| format!("val _ = {module}.{name}\n")).collect();
    let read = read_files(&[("main.sml", &uses.replace("Basis.", ""))]).clean();
    let program = &read.loaded.program;
    let is_sml = |var| program.unit(program.variable(var).unit).language == Language::Sml;
    let ours = read.specs.specs.iter().filter(|(var, _)| is_sml(**var));
    assert_eq!(ours.flat_map(|(_, specs)| specs).count(), all.len());
}

#[test]
fn only_what_the_program_reaches_is_elaborated() {
    let read = accepted("let f l = List.flatten l");
    assert_eq!([read.specified("concat").len(), read.specified("@").len()], [1, 1]);
    assert_eq!(read.specified("filter"), []);
}

#[test]
fn safe_specs_need_the_option_and_no_specs_need_no_prelude() {
    let counts = |source: &str, safety| {
        let (mut loaded, mut provider) = load_text(source);
        let (specs, _) =
            elaborate(&mut loaded, &mut provider, &Options { files: Vec::new(), safety });
        (specs.relations.is_empty(), specs.specs.len())
    };
    assert_eq!(counts("let f = List.hd", false), (true, 0));
    assert_eq!(counts("let f = List.hd", true), (false, 1));
    assert_eq!(counts("(*: predicate p = true *)\nlet f = List.hd", false), (false, 0));
}
