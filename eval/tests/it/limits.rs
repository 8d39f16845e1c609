//! Programs that would not end, or would exhaust the machine.

use catalyst_eval::{Halt, Options};

use crate::support::{Source, run_all};

#[test]
fn a_run_stops_at_its_limits() {
    let prelude = "let rec spin () = spin ()\nlet rec dive n = 1 + dive n";
    let halt = |expression, steps| run_all(prelude, &[expression], steps).remove(0).result;
    assert_eq!(halt("spin ()", 100_000), Err(Halt::OutOfSteps));
    assert_eq!(halt("while true do () done", 100_000), Err(Halt::OutOfSteps));
    assert_eq!(halt("dive 0", u64::MAX), Err(Halt::OutOfStack));
    assert_eq!(halt("Array.make max_int 0", u64::MAX), Err(Halt::OutOfMemory));
    assert_eq!(halt("List.length (List.init 20_000 succ)", u64::MAX).as_deref(), Ok("20000"));
}

#[test]
fn huge_and_cyclic_values_are_cut_short() {
    let prelude = "type t = { mutable next : t list }
                   let rec full n = if n = 0 then { next = [] } else let t = full (n - 1) in { next = [ t; t ] }";
    let cyclic = "let t = { next = [] } in t.next <- [ t ]; t";
    for run in run_all(prelude, &["full 100", cyclic], 100_000) {
        assert!(run.result.unwrap().contains("..."));
    }
}

#[test]
fn a_long_string_is_not_copied_out_for_each_place_that_holds_it() {
    let shared = "let s = String.make 1_000_000 'a' in List.init 4_000 (fun _ -> s)";
    assert!(run_all("", &[shared], 10_000_000).remove(0).result.unwrap().contains("..."));
}

#[test]
fn a_search_finds_nothing_in_code_that_never_returns() {
    let bodies = [
        "f n",
        "1 + f n",
        "let rec grow s = grow (s ^ s) in grow \"a\"",
        "f (Array.length (Array.make 999_999 n))",
    ];
    for body in bodies {
        let source = Source::new(&format!(
            "(*: f : n -> {{v | v <> v}} *)\nlet rec f (n : int) : int = {body}"
        ));
        assert_eq!(source.search("f", Options::default()), None);
    }
}
