//! The language's corners, against real OCaml.

use catalyst_eval::Halt;

use crate::support::{assert_in_ocaml, result_text, run_all};

const PRELUDE: &str = r#"
type colour = Red | Blend of colour * colour | Green | Named of { name : string; mutable uses : int }
type point = { x : int; mutable y : int }
exception Stop of int
exception Halt = Stop
module Inner = struct type t = A | B of { b : int } type r = { f : t; g : float } end
let traced work = let log = ref [] in work (fun n -> log := n :: !log; n); List.rev !log
let scale ?(by = 2) ~n () = by * n
let ( +: ) a b = a + b + 1
let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)
let first, second = (1, [ 2 ])
let setting = ref 0
let before = !setting
let () = setting := 5
let after = !setting
"#;

#[test]
fn expressions_have_the_values_that_ocaml_gives() {
    let lines = include_str!("expressions.txt").lines().filter(|line| !line.is_empty());
    let expressions: Vec<_> = lines.collect();
    let runs = expressions.iter().zip(run_all(PRELUDE, &expressions, 10_000_000));
    let claim = |(text, run): (&&str, catalyst_eval::Run)| {
        assert!(!run.is_one_of_many, "{text}");
        (text.to_string(), result_text(text, run))
    };
    assert_in_ocaml(PRELUDE, &runs.map(claim).collect::<Vec<_>>());
}

#[test]
#[should_panic(expected = "1 differ")]
fn a_wrong_value_is_noticed() {
    assert_in_ocaml("let two = 2", &[("two".into(), "2".into()), ("two".into(), "3".into())]);
}

#[test]
fn what_ocaml_leaves_open_is_marked() {
    let open = [
        "Random.int 5",
        "[ 1 ] == [ 1 ]",
        "1 lsl 70",
        "let t = Hashtbl.create 1 in Hashtbl.add t 1 1; Hashtbl.add t 2 2; Hashtbl.fold (fun k _ _ -> k) t 0",
        "List.sort_uniq (fun _ _ -> 0) [ 1; 2 ]",
    ];
    let fixed = ["[ 1 ] == [ 2 ]", "1 lsl 7", "List.sort_uniq compare [ 1; 1 ]"];
    assert!(run_all("", &open, 10_000).iter().all(|run| run.is_one_of_many));
    assert!(run_all("", &fixed, 10_000).iter().all(|run| !run.is_one_of_many));
}

#[test]
fn output_is_captured_and_input_is_refused() {
    let prelude = "let () = print_string \"loading\"";
    let printing = r#"print_int 1; Printf.printf "%s%a\n%!" "a" (fun out n -> Printf.fprintf out "<%d>" n) 2; prerr_endline "no""#;
    let runs = run_all(prelude, &[printing, "read_line ()", "Sys.command \"true\""], 10_000);
    assert_eq!(runs[0].output, b"1a<2>\n");
    assert_eq!(runs[1].result, Err(Halt::Unrunnable("`read_line`".into())));
    assert_eq!(runs[2].result, Err(Halt::Unrunnable("`Sys.command`".into())));
}

#[test]
fn library_types_keep_their_representation_to_themselves() {
    let prelude = "module S = Set.Make (Int)";
    let runs = run_all(prelude, &["S.singleton 1", "S.singleton 1 = S.singleton 1"], 10_000);
    assert_eq!(runs[0].result.as_deref(), Ok("<abstr>"));
    assert!(matches!(runs[1].result, Err(Halt::Unrunnable(_))));
}

#[test]
fn a_name_whose_meaning_depends_on_the_version_of_ocaml_is_unknown() {
    let run = |prelude| run_all(prelude, &["take 0 [ 1 ]"], 1_000).remove(0).result;
    assert!(matches!(run("let take _ l = l open List"), Err(Halt::Unrunnable(_))));
    assert_eq!(run("open List let take _ l = l").as_deref(), Ok("[1]"));
    assert_eq!(run("open List").as_deref(), Ok("[]"));
}
