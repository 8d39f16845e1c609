//! Standard ML's typing, held against Poly/ML's.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::thread;

use catalyst_frontend::core::{ExprKind, Language, Role, Variable};
use catalyst_frontend::{Loaded, MemoryProvider, load, show_type};

const FEATURES: &str = include_str!("samples/features.sml");

#[test]
fn every_feature_gets_the_types_that_poly_gives() {
    assert!(compare_types(FEATURES) >= 30);
}

#[test]
fn the_examples_get_the_types_that_poly_gives() {
    let sources = sml_files("../examples/sml");
    assert!(sources.iter().map(|(_, source)| compare_types(source)).sum::<usize>() >= 30);
}

#[test]
fn the_basis_has_the_types_that_poly_gives() {
    let mut source = String::new();
    for (stem, _) in sml_files("library/sml") {
        let structure = (stem[..1].to_uppercase() + &stem[1..]).replace("pair", "Pair");
        let prefix = if stem == "basis" { String::new() } else { format!("{structure}.") };
        let loaded =
            read(&[("main.sml", &format!("open {structure}").replace("Basis", "General"))]);
        let variables =
            loaded.program.variables.iter().filter(|it| it.exported && &*it.name != "vector");
        for variable in variables {
            let unit = loaded.program.unit(variable.unit);
            if *unit.name == structure && unit.language == Language::Sml {
                source += &format!("val v{} = op {prefix}{};\n", source.len(), variable.name);
            }
        }
    }
    assert!(compare_types(&source) >= 150);
}

#[test]
fn what_poly_refuses_is_an_error_and_its_twin_is_not() {
    // Poly/ML spends most of a run waiting to exit, so the runs overlap.
    let mut runs = Vec::new();
    for (good, [from, to], message) in [
        ("val x = 1 + 2", ["1 + 2", "\"a\" + \"b\""], "`+` is not defined on the type `string`"),
        ("val x = 1.0 < 2.0", ["<", "="], "values of type `real` cannot be compared"),
        (
            "fun eq x = x = x val y = eq [1]",
            ["1", "not"],
            "`(bool -> bool) list` cannot be compared",
        ),
        ("datatype t = T of int val y = T 1 = T 1", ["int", "int | F of real"], "`t` cannot be"),
        ("val x = let fun d n = n + n in (d 1, d 2) end", ["2)", "2.0)"], "`real`, but `int`"),
        ("fun f (x : int) = x + 1", ["int", "'a"], "`'a` must stand for any type"),
        ("val x = #a {a = 1}", ["#a", "#b"], "the type `{a: int}` has no field `b`"),
        ("val x = map #2 [(1, 2)]", ["#2", "#3"], "the type `int * int` has no field `3`"),
        ("val {a, ...} = {a = 1, b = 2}", [", ...", ""], "`{a: 'a}`, but `{a: int, b: int}`"),
        ("val x = SOME 1", ["SOME", "NONE"], "the constructor `NONE` takes no argument"),
        ("val x = SOME 1", ["SOME", "Some"], "`Some` is not defined"),
        ("local val a = 1 in val b = a end val c = b", ["c = b", "c = a"], "`a` is not defined"),
        ("abstype t = T with val t = T end val u = t", ["u = t", "u = T"], "`T` is not defined"),
        (
            "structure S : sig type t val x : t end = struct type t = int val x = 1 end val y = S.x + 1",
            ["S :", "S :>"],
            "`int`, but `S.t`",
        ),
    ] {
        let bad = good.replacen(from, to, 1);
        runs.extend([good.to_owned(), bad.clone()].map(|it| thread::spawn(move || poly(&it))));
        assert_eq!(read(&[("main.sml", good)]).diagnostics, [], "{good}");
        let errors = read(&[("main.sml", &bad)]).diagnostics;
        assert!(
            matches!(&errors[..], [only] if only.message.contains(message)),
            "{bad}: {errors:?}"
        );
    }
    for (index, run) in runs.into_iter().enumerate() {
        let printed = run.join().unwrap();
        assert_eq!(printed.contains("Static Errors"), index % 2 == 1, "{printed}");
    }
}

#[test]
fn what_is_outside_the_subset_makes_only_its_definition_opaque() {
    for (source, reason) in [
        ("val w = 0w1", "a word"),
        ("fun get r = #a r", "the field `a` of a record whose type is not written"),
        ("datatype t = T of int * int val T pair = T (1, 2)", "one name for all the arguments"),
        ("open Missing fun f Leaf = 1 | f _ = 2", "the unknown constructor `Leaf`"),
        ("use \"lib/missing.sml\"; fun f Leaf = 1 | f _ = 2", "the unknown constructor `Leaf`"),
    ] {
        let loaded = read(&[("main.sml", &format!("{source} fun id x = x"))]);
        assert_eq!(loaded.diagnostics, []);
        assert!(matches!(&opaque(&loaded)[..], [only] if only.starts_with(reason)), "{source}");
    }
}

#[test]
fn other_files_are_found_by_their_structure_or_by_use() {
    let other = ("shapes.sml", "datatype t = Dot structure Shapes = struct val dot = Dot end");
    for source in ["val x = Shapes.dot", "use \"shapes.sml\"; val x = Dot"] {
        let loaded = read(&[("main.sml", source), other]);
        let x = loaded.program.variables.iter().rfind(|it| &*it.name == "x").unwrap();
        assert_eq!(show_type(&loaded.program, &x.ty), "t");
    }
    let unused = read(&[("main.sml", "val x = Dot"), other]);
    assert_eq!(opaque(&unused), ["the constructor `Dot` of a file that no `use` brings in"]);
    assert_eq!(read(&[("main.sml", "val x = Dash"), other]).diagnostics.len(), 1);
}

/// Compares the type of each top-level value, and says how many there are.
fn compare_types(source: &str) -> usize {
    let loaded = read(&[("main.sml", source)]);
    assert_eq!((&loaded.diagnostics, opaque(&loaded)), (&vec![], vec![]));
    let program = &loaded.program;
    let is_listed = |it: &&Variable| {
        it.exported && it.path.is_empty() && program.unit(it.unit).role == Role::Checked
    };
    let variables: Vec<_> = program.variables.iter().filter(is_listed).collect();
    let questions: String =
        variables.iter().map(|it| format!("fn () => op {} ;\n", it.name)).collect();
    let answers = poly(&format!("{source};\n{questions}"));
    let answers: Vec<_> =
        answers.lines().filter_map(|it| it.strip_prefix("val it = fn: unit -> ")).collect();
    assert_eq!(answers.len(), variables.len());
    for (variable, answer) in variables.iter().zip(answers) {
        let ours = show_type(program, &variable.ty).replace("float", "real");
        assert_eq!(
            ours,
            answer.replace("?.", ""),
            "{}",
            source[variable.span.start as usize..].lines().next().unwrap()
        );
    }
    variables.len()
}

fn poly(source: &str) -> String {
    let mut command = Command::new("poly");
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("scripts/test installs poly");
    write!(child.stdin.take().unwrap(), "PolyML.Compiler.lineLength := 1000;\n{source};").unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

fn read(files: &[(&str, &str)]) -> Loaded {
    let mut provider = MemoryProvider::default();
    for (name, text) in files {
        provider.add(name, text);
    }
    load(provider.module("Main").as_slice(), &mut provider)
}

/// Why each definition that is opaque is so, in the library too.
fn opaque(loaded: &Loaded) -> Vec<String> {
    let mut reasons = Vec::new();
    for statement in loaded.program.units.iter().flat_map(|unit| &unit.statements) {
        statement.for_each_value(&mut |value| {
            if let ExprKind::Opaque(opaque) = &value.kind {
                reasons.push(opaque.reason.clone());
            }
        });
    }
    reasons
}

/// The stem and text of each `.sml` file in a folder.
fn sml_files(folder: &str) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "sml"));
    let stem = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    paths.map(|path| (stem(&path), std::fs::read_to_string(&path).unwrap())).collect()
}
