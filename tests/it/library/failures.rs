//! The tables of `specs/library/failures` and the lists of names, against OCaml, Poly/ML and the
//! checker's own verdicts.

use std::collections::BTreeMap;
use std::fs;

use super::interfaces::{Declared, declared_values};
use super::samples::calls;
use crate::support::{Project, repository};

/// The structures of Poly/ML that are no part of the Basis.
const POLYS_OWN: &str = "Asn1 CInterface Foreign HashArray PolyML RunCall Signal SingleAssignment \
    Thread ThreadLib Universal UniversalArray Weak";

/// The classes, or the kinds, of each module's names. An alias has those of its original.
struct Table(BTreeMap<(String, String), Vec<String>>);

impl Table {
    fn read(path: &str) -> Table {
        let text = fs::read_to_string(repository(path)).unwrap();
        let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let lines: Vec<Vec<&str>> = lines.map(|line| line.split(' ').collect()).collect();
        let mut table = BTreeMap::<_, Vec<_>>::new();
        for line in lines.iter().filter(|line| line[1] != "alias") {
            let aliases = lines.iter().filter(|other| other[..2] == [line[0], "alias"]);
            for module in aliases.flat_map(|other| &other[2..]).chain([&line[0]]) {
                for name in &line[2..] {
                    let key = (module.to_string(), name.to_string());
                    table.entry(key).or_default().push(line[1].to_owned());
                }
            }
        }
        Table(table)
    }

    fn failures(name: &str) -> Table {
        let table = Table::read(&format!("specs/library/failures/{name}.txt"));
        assert_eq!(table.0.iter().find(|(_, classes)| classes.len() > 1), None);
        table
    }

    fn of(&self, module: &str, name: &str) -> &[String] {
        self.0.get(&(module.to_owned(), name.to_owned())).map_or(&[], Vec::as_slice)
    }

    fn is_partial(&self, module: &str, name: &str) -> bool {
        !self.of(module, name).iter().any(|class| class == "total" || class == "raises")
    }
}

fn is_functor(module: &str) -> bool {
    module.contains(".Make")
}

#[test]
fn every_value_of_the_installed_ocaml_is_listed_and_classified() {
    let (failures, names) = (Table::failures("ocaml"), Table::read("frontend/library/names.txt"));
    let (values, mut missing) = (declared_values(), Vec::new());
    for Declared { module, value } in &values {
        let name = &value.name.text;
        let is_listed = is_functor(module) || names.of(module, name).contains(&"value".into());
        if !is_listed || failures.of(module, name).is_empty() {
            missing.push(format!("{module}.{name}"));
        }
    }
    assert!(values.len() > 2_000 && missing.is_empty(), "{}: {missing:?}", values.len());
}

#[test]
fn a_value_that_the_installed_ocaml_lacks_is_listed_as_varying() {
    let (names, values) = (Table::read("frontend/library/names.txt"), declared_values());
    let mut declared = BTreeMap::<&str, Vec<&str>>::new();
    values.iter().for_each(|it| declared.entry(&it.module).or_default().push(&it.value.name.text));
    let is_lacking = |(module, name): &(String, String)| {
        declared.get(&**module).is_some_and(|names| !names.contains(&&**name))
    };
    let wrong = names.0.iter().filter(|(key, kinds)| {
        kinds.contains(&"value".into()) && !kinds.contains(&"varying".into()) && is_lacking(key)
    });
    assert_eq!(wrong.collect::<Vec<_>>(), []);
}

#[test]
fn the_primitive_of_a_partial_external_is_partial() {
    let (failures, primitives) = (Table::failures("ocaml"), Table::failures("primitives"));
    let mut count = 0;
    for Declared { module, value } in declared_values() {
        let (Some(primitive), name) = (&value.primitive, &value.name.text) else { continue };
        let is_listed = !primitives.of("external", primitive).is_empty();
        assert!(is_listed || !primitive.starts_with('%'), "{primitive}");
        // `Char.unsafe_chr` is a cast.
        if failures.is_partial(&module, name) && primitive != "%identity" {
            assert!(is_listed && primitives.is_partial("external", primitive), "{primitive}");
            count += 1;
        }
    }
    assert!(count > 50, "{count}");
}

#[test]
fn every_value_of_the_basis_is_listed_and_classified() {
    let script = r#"
        val () = let
          fun walk path (space : PolyML.NameSpace.nameSpace) = (
            List.app (fn (name, value) =>
              if PolyML.NameSpace.Values.isConstructor value then ()
              else print (path ^ " " ^ name ^ "\n")) (#allVal space ());
            List.app (fn (name, inner) =>
              walk (if path = "Basis" then name else path ^ "." ^ name)
                (PolyML.NameSpace.Structures.contents inner)) (#allStruct space ()))
        in walk "Basis" PolyML.globalNameSpace end"#;
    let run = Project::new(&[("walk.sml", script)]).shell("poly --script walk.sml");
    let (failures, names) = (Table::failures("sml"), Table::read("frontend/library/sml/names.txt"));
    let is_missing = |(module, name): &(&str, &str)| {
        let is_listed = *module == "Basis" || !names.of(&format!("Sml.{module}"), name).is_empty();
        let is_standard = !POLYS_OWN.split(' ').any(|own| module.split('.').next() == Some(own));
        is_standard && (!is_listed || failures.of(module, name).is_empty())
    };
    let values: Vec<_> = run.stdout.lines().filter_map(|line| line.split_once(' ')).collect();
    let missing: Vec<_> = values.iter().copied().filter(is_missing).collect();
    assert!(values.len() > 2_000 && missing.is_empty(), "{}: {missing:?}", values.len());
}

#[test]
fn safety_passes_exactly_the_standard_values_that_are_not_partial() {
    let header = "module Set = struct module Make = Set.Make (Int) end
                  module Map = struct module Make = Map.Make (Int) end
                  module Hashtbl = struct include Hashtbl module Make = Hashtbl.Make (Int) end\n";
    assert_verdicts(&Table::failures("ocaml"), ("main.ml", header), |at, module, name| {
        let is_word = name.starts_with(|it: char| it.is_alphabetic() || it == '_')
            && !name.ends_with(['*', '+'])
            && !"mod land lor lxor lsl lsr asr or".split(' ').any(|it| it == name);
        let name = if is_word { name.to_owned() } else { format!("( {name} )") };
        format!("let v{at} () = Elsewhere.keep {module}.{name}\n")
    });
}

#[test]
fn safety_passes_exactly_the_values_of_the_basis_that_are_not_partial() {
    assert_verdicts(&Table::failures("sml"), ("main.sml", ""), |at, module, name| {
        let path = if module == "Basis" { name.to_owned() } else { format!("{module}.{name}") };
        format!("fun v{at} () = Elsewhere.keep (op {path} )\n")
    });
}

/// `define` writes a definition that passes the value to code that may call it with anything.
fn assert_verdicts(
    table: &Table,
    (file, header): (&str, &str),
    define: impl Fn(usize, &str, &str) -> String,
) {
    let values: Vec<_> = table.0.keys().collect();
    let uses = values.iter().enumerate().map(|(at, (module, name))| define(at, module, name));
    let source = header.to_owned() + &uses.collect::<String>();
    let run = Project::new(&[(file, &source)]).shell(&format!(
        "CATALYST_NO_SEARCH=1 catalyst check --format json --safety --timeout 120 {file}"
    ));
    assert_eq!(run.exit, Some(1), "{}", run.messages());
    let verdicts: BTreeMap<_, _> = run.verdicts().into_iter().collect();
    let wrong = values.iter().enumerate().filter(|(at, (module, name))| {
        (verdicts[&format!("v{at}")] == "verified") == table.is_partial(module, name)
    });
    assert_eq!(wrong.collect::<Vec<_>>(), []);
}

#[test]
fn no_edge_input_makes_a_total_function_raise() {
    let failures = Table::failures("ocaml");
    let mut script = "module Set = struct module Make = Set.Make (Int) end;;
                      module Map = struct module Make = Map.Make (Int) end;;\n"
        .to_owned();
    for Declared { module, value } in declared_values() {
        let path = format!("{module}.( {} )", value.name.text);
        // These two show that the inputs do find a failure.
        let is_control = ["List.( hd )", "Buffer.( nth )"].contains(&&*path);
        if (is_control || failures.of(&module, &value.name.text) == ["total"])
            && let Some(calls) = calls(&module, &value)
        {
            let report = |word| format!("print_endline \"\\n<{word}> {path}\"");
            let (passed, raised) = (report("passed"), report("raised"));
            script += &format!("match {calls} with () -> {passed} | exception _ -> {raised};;\n");
        }
    }
    // From its input, OCaml goes on after a phrase that has a type error.
    let run = Project::new(&[("calls.ml", &script)]).shell("ocaml -w -a -alert -all < calls.ml");
    let marked = |mark| run.stdout.lines().filter_map(move |line| line.strip_prefix(mark));
    assert_eq!(marked("<raised> ").collect::<Vec<_>>(), ["Buffer.( nth )", "List.( hd )"]);
    assert!(marked("<passed> ").count() > 700, "{}", marked("<passed> ").count());
}
