//! Proves the built-in specs of the installed OCaml's own source, with the help of the specs in
//! `tests/library`. Whatever it leaves out, `docs/library.md` must own up to.

mod failures;
mod functors;
mod interfaces;
mod items;
mod modules;
mod proof;
mod samples;
mod witnesses;

use std::process::Command;

use crate::support::{repository, run};

#[test]
fn the_specs_of_list_hold_of_its_source() {
    modules::proofs("List").iter().for_each(proof::Proof::assert_holds);
}

#[test]
fn the_specs_of_the_other_modules_hold_of_their_source() {
    let proofs = ["Stdlib", "Array", "String"].map(modules::proofs);
    proofs.iter().flatten().for_each(proof::Proof::assert_holds);
}

#[test]
fn the_specs_of_set_hold_of_its_source() {
    functors::of_source("Set").assert_holds();
}

#[test]
fn the_specs_of_map_hold_of_its_source() {
    functors::of_source("Map").assert_holds();
}

#[test]
fn the_built_in_code_of_set_and_map_shows_what_their_source_does() {
    ["Set", "Map"].map(functors::of_built_in_code).iter().for_each(proof::Proof::assert_holds);
}

#[test]
fn a_changed_list_is_noticed() {
    let [results, callbacks] = modules::proofs("List");
    if modules::has_tail_mod_cons() {
        results.assert_notices("map", "r1::r2::map f l", "r2::r1::map f l");
        results.assert_notices("init", "r1 :: r2 :: init", "r2 :: r1 :: init");
        results.assert_notices("filteri", "if p i x then", "if not (p i x) then");
        results.assert_notices("prepend_concat_map", "y :: prepend_concat", "prepend_concat");
    } else {
        results.assert_notices("map", "r :: map f l", "map f l @ [r]");
        results.assert_notices("init_aux", "r :: init_aux (i+1) n f", "init_aux (i+1) n f @ [r]");
        results.assert_notices("filteri", "then x::acc else acc", "then acc else x::acc");
        results.assert_notices("concat_map", "(rev_append xs acc)", "(rev_append xs [])");
    }
    results.assert_notices("merge", "if cmp h1 h2 <= 0", "if cmp h1 h2 >= 0");
    results.assert_notices("sort_uniq", "if c = 0 then [x1] else", "if c = 0 then [x1; x2] else");
    callbacks.assert_notices("mapi", "mapi 0 f l", "mapi 1 f l");
}

#[test]
fn a_changed_set_is_noticed() {
    let set = functors::of_source("Set");
    set.assert_notices("Make.bal", "create ll lv (create lr v r)", "create lr lv (create ll v r)");
    set.assert_notices("Make.mem", "c = 0 || mem x (if c < 0", "c = 0 || mem x (if c > 0");
    set.assert_notices("Make.union", "if h2 = 1 then", "if h2 <= 2 then");
    set.assert_notices("Make.cardinal", "cardinal l + 1 + cardinal r", "cardinal l + 1");
    set.assert_notices("Make.filter", "else concat l' r'", "else l'");
    // These keep the members, and break only the invariant.
    set.assert_notices("Make.map", "else try_join l' v' r'", "else Node {l=l'; v=v'; r=r'; h=2}");
    set.assert_notices("Make.add_seq", "-> add x s) m i", "-> Node {l=s; v=x; r=Empty; h=2}) m i");
}

#[test]
fn a_changed_map_is_noticed() {
    let map = functors::of_source("Map");
    map.assert_notices(
        "Make.bal",
        "create ll lv ld (create lr x d",
        "create ll lv d (create lr x ld",
    );
    map.assert_notices("Make.add", "if d == data then m else", "if d != data then m else");
    map.assert_notices("Make.remove", "if c = 0 then merge l r", "if c = 0 then l");
    map.assert_notices("Make.update", "| None -> merge l r", "| None -> m");
    map.assert_notices("Make.find_first_opt", "find_first_opt f r", "find_first_opt f l");
    map.assert_notices("Make.map", "Node{l=l'; v; d=d'; r=r'; h}", "Node{l=r'; v; d=d'; r=l'; h}");
}

#[test]
fn ocamls_own_functions_meet_the_specs_on_values() {
    let run = run(Command::new("ocaml").arg(repository("tests/library/values.ml")));
    assert_eq!((run.exit, &*run.stdout, &*run.stderr), (Some(0), "", ""));
}
