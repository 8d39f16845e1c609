//! A run that rests on what OCaml leaves open, or on where the built-in library differs from the
//! real one, is no counterexample. A near copy that rests on neither still is one.

use catalyst_eval::Options;

use crate::support::{Source, assert_in_ocaml};

const PRELUDE: &str = "module S = Set.Make (Int) module M = Map.Make (Int)
    let s = S.of_list [ 1; 2; 3 ] and m = M.add 1 1 (M.add 2 2 (M.singleton 3 3))
    let early { contents = x } = fun y -> x + y
    let either { contents = x } y = x + y
    let partial (Some x) = fun y -> x + y
    type cell = { mutable n : int }
    let next = let count = ref 0 in fun () -> incr count; !count
    let one = next () and two = next ()
    let three = next ()";

/// Each case is the body of a function in which `r` is a fresh `ref 0`, and whose spec is that it
/// returns 1. It is refuted with the second text in place of `#`, but not with the third.
fn twins(cases: &[[&str; 3]]) {
    let mut text = PRELUDE.to_owned();
    for (at, [body, bad, good]) in cases.iter().enumerate() {
        for (name, part) in [("bad", bad), ("good", good)] {
            let body = body.replace('#', part);
            text += &format!(
                "\n(*: {name}{at} : u -> {{v | v = 1}} *)\nlet {name}{at} () = let r = ref 0 in {body}"
            );
        }
    }
    let source = Source::new(&text);
    let search = |name: String| source.search(&name, Options::default());
    let mut claims = Vec::new();
    for (at, [body, ..]) in cases.iter().enumerate() {
        assert_eq!(search(format!("good{at}")), None, "{body}");
        let found = search(format!("bad{at}")).unwrap_or_else(|| panic!("not refuted: {body}"));
        claims.push((found.call, found.result));
    }
    assert_in_ocaml(&text, &claims);
}

#[test]
fn the_order_of_operands() {
    twins(&[
        ["(r := #; 0) + !r", "2", "1"],
        ["snd ((r := #), !r)", "2", "1"],
        ["let a = !r and () = r := # in a", "2", "1"],
        ["#", "three", "two"],
        ["List.nth [ (r := #; 0); !r ] 1", "2", "1"],
        ["(r := #; Fun.id) !r", "2", "1"],
        ["let c = { n = 0 } in (r := #; c).n <- !r; c.n", "2", "1"],
        ["let n = ref 0 in for _ = (n := !r; 0) to (r := #; 0) do () done; !n", "2", "1"],
        ["try raise Exit + raise Not_found with Exit -> # | Not_found -> 0", "2", "1"],
        ["fst ((if # then raise Exit else 1), assert false)", "false", "true"],
    ]);
}

#[test]
fn when_a_parameter_meets_its_pattern() {
    twins(&[
        ["r := #; let g = early r in r := 5; g 0", "2", "1"],
        ["r := 5; let g = either r in r := #; g 0", "5", "1"],
        ["try ignore (partial #); 0 with Match_failure _ -> 1", "(Some 0)", "None"],
        [
            "match r with { contents = 0 } when (#; false) -> 0 | { contents = 0 } -> 2 | _ -> 3",
            "()",
            "r := 1",
        ],
        ["match (lazy (#), 1) with (lazy ()), 0 -> 0 | _ -> !r", "()", "r := 2"],
    ]);
}

#[test]
fn callbacks_whose_order_is_open() {
    twins(&[
        ["ignore (S.exists (fun x -> r := x + 1; true) #); !r", "(S.singleton 2)", "s"],
        ["ignore (M.for_all (fun k _ -> #; false) m); !r", "incr (ref 0)", "r := 3 - k"],
        [
            "try ignore (S.for_all (fun x -> # x = 1 && raise Exit) s); 2 with Exit -> 0",
            "false &&",
            "",
        ],
        ["ignore (S.exists (fun x -> assert (x > 3); true) #); 1", "(S.singleton 2)", "s"],
        ["ignore (M.union (fun k _ _ -> r := k; None) # m); !r", "M.empty", "m"],
        ["ignore (M.merge (fun k a _ -> #; a) m m); !r", "()", "r := k"],
        [
            "ignore (List.sort (fun a b -> r := !r + 2; compare a b) #); !r",
            "[ 2; 1 ]",
            "[ 3; 2; 1 ]",
        ],
        [
            "let b = Bytes.make 1 'a' in Array.sort (fun x y -> #; x - y) [| 1; 2 |]; !r",
            "()",
            "Bytes.set b 0 'b'",
        ],
        ["S.find_first (fun x -> #) s + 1", "x >= 2", "x <> 2"],
        ["fst (M.find_last (fun x -> #) m)", "x <= 2", "x <> 2"],
    ]);
}

#[test]
fn comparisons_that_are_not_orders() {
    let set = |body: &str| {
        format!(
            "let module T = Set.Make (struct type t = int ref let compare a b = {body} end) in
            let k = ref 1 in let t = T.add (ref 3) (T.add (ref 2) (T.singleton k)) in"
        )
    };
    twins(&[
        ["List.hd (List.sort (fun a b -> #) [ 2; 3; 4 ])", "b - a", "-a"],
        [&(set("#") + " T.cardinal t"), "!a - !b", "1"],
        [&(set("#; !a - !b") + " T.cardinal t + !r"), "()", "incr r"],
        [&(set("!a - !b") + " k := #; if T.mem k t then 0 else 1"), "0", "4"],
        [
            "let module N = Map.Make (struct type t = int let compare a b = a / 2 - b / 2 end) in
             fst (N.choose (N.add # () (N.singleton 2 ())))",
            "4",
            "3",
        ],
    ]);
}

#[test]
fn containers_that_change_under_a_traversal() {
    let queue = "let q = Queue.create () and other = Queue.create () in Queue.add 2 q;";
    let table = "let t = Hashtbl.create 9 and other = Hashtbl.create 9 in Hashtbl.add t 2 2;";
    twins(&[
        [
            &format!("{queue} Queue.iter (fun x -> r := x; if x > 1 then Queue.add 1 #) q; !r"),
            "other",
            "q",
        ],
        [
            &format!("{queue} Queue.fold (fun _ x -> if x > 1 then Queue.add 1 #; x) 0 q"),
            "other",
            "q",
        ],
        [
            &format!(
                "{queue} let items = Queue.to_seq q in Queue.add 1 #; Seq.fold_left min 9 items"
            ),
            "other",
            "q",
        ],
        [
            &format!("{table} Hashtbl.fold (fun k _ n -> Hashtbl.replace # 1 1; min k n) t 9"),
            "other",
            "t",
        ],
        [
            &format!(
                "{table} let keys = Hashtbl.to_seq_keys t in Hashtbl.add # 1 1; Seq.fold_left min 9 keys"
            ),
            "other",
            "t",
        ],
    ]);
}

#[test]
fn keys_of_hash_tables() {
    let made = |hash: &str| {
        format!("let module H = Hashtbl.Make (struct type t = int let equal a b = a mod 2 = b mod 2
            let hash n = {hash} end) in let t = H.create 9 in H.add t 1 (); if H.mem t 3 then 0 else 1")
    };
    twins(&[
        ["let t = Hashtbl.create 9 in Hashtbl.add t r (); # := 2; if Hashtbl.mem t r then 0 else 1", "ref 0", "r"],
        [
            "let t = Hashtbl.create 9 and k = [| 0 |] in Hashtbl.replace t (Some k) (); Array.fill k 0 # 2;
             if Hashtbl.mem t (Some k) then 0 else 1",
            "0",
            "1",
        ],
        [&made("#"), "n mod 2", "n"],
    ]);
}

#[test]
fn sharing_and_formats() {
    twins(&[
        [
            "let l = # in if l () == l () then 0 else 1",
            "(let l = [ !r ] in fun () -> l)",
            "fun () -> S.elements s",
        ],
        [
            "let a = String.make 2 'a' in if # then 0 else 1",
            "a != \"b\"",
            "String.concat \"\" [ a ] == a",
        ],
        [
            "let b = Bytes.make 1 'a' in let s = Bytes.#to_string b in Bytes.set b 0 'b'; if s = \"a\" then 0 else 1",
            "",
            "unsafe_",
        ],
        [
            "let s = String.make 1 'a' in Bytes.set (Bytes.#of_string s) 0 'b'; if s = \"a\" then 0 else 1",
            "",
            "unsafe_",
        ],
        ["if Exit # Not_found then 0 else 2", "<>", "<"],
        ["String.length (String.trim (Printf.sprintf \"%#5s\" \"ab\"))", "-", "0"],
        ["String.length (Printf.sprintf \"%#c.\" 'a')", "", "5"],
        ["String.length (string_of_float (# /. 0.))", "1.", "0."],
    ]);
}
