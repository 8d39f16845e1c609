//! Each counterexample that `catalyst check` reports for an OCaml case gives the same result in OCaml.

use serde_json::Value;

use crate::cases::{cases, ends_in};
use crate::support::Project;

#[test]
fn every_reported_counterexample_replays_in_ocaml() {
    let mut count = 0;
    for case in cases().iter().filter(|case| ends_in(&case.path, &["ml"])) {
        if !case.text.contains("_bug") && !case.text.contains("_trap") {
            continue;
        }
        let report = case.check(&[]).json();
        let definitions = report["definitions"].as_array().unwrap().iter();
        let found: Vec<&Value> =
            definitions.map(|it| &it["counterexample"]).filter(|it| it.is_object()).collect();
        let checks: String = found.iter().enumerate().map(|(at, it)| check(at, it)).collect();
        // One case uses a module that the checker must not find.
        let missing = "module Missing = struct let value () = nan end;;";
        if found.is_empty() {
            continue;
        }
        let replay = |checks: &str| {
            // The file's own bytes, since its strings need not be UTF-8.
            let source = std::fs::read(&case.path).unwrap();
            let after = format!("\n;; print_endline \"<loaded>\"\n{checks}");
            let project = Project::new(&[]);
            project.write(
                "script.ml",
                [missing.as_bytes(), b"\n", &source, after.as_bytes()].concat(),
            );
            project.shell("ocaml -w -a script.ml")
        };
        let run = replay(&checks);
        // These may use a module that does not exist, or a later OCaml than the installed one.
        let may_not_load = case.path.iter().any(|it| it == "false_proofs" || it == "faults");
        if may_not_load && !run.stdout.contains("<loaded>") {
            continue;
        }
        for (at, example) in found.iter().enumerate() {
            // An earlier call may have changed the program's state, so one that differs runs alone.
            let mark = format!("<{at}>");
            let is_confirmed =
                run.stdout.contains(&mark) || replay(&check(at, example)).stdout.contains(&mark);
            assert!(is_confirmed, "{}: {example}\n{}", case.path.display(), run.stderr);
        }
        count += found.len();
    }
    assert!(count > 150, "{count}");
}

fn check(at: usize, example: &Value) -> String {
    let (call, result) = (example["call"].as_str().unwrap(), example["result"].as_str().unwrap());
    // This one message differs between versions of OCaml.
    let result = result.replace("\"Buffer.add_substring/add_subbytes\"", "_");
    let test = match result.strip_prefix("exception ") {
        Some(pattern) => format!("match {call} with _ -> false | exception {pattern} -> true"),
        None if result == "unknown" => format!("(try ignore ({call}) with _ -> ()); true"),
        None if result == "<fun>" => format!("ignore ({call}); true"),
        None => format!("compare ({call}) ({result}) = 0"),
    };
    format!(";; if ({test}) then print_endline \"<{at}>\"\n")
}
