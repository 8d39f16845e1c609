//! The user's code that a ppx rewriter may run.

use super::{twins, twins_after_prelude};

#[test]
fn code_in_an_attribute_meets_preconditions() {
    twins_after_prelude(&[
        "type t = { a : int [@default pos «1|0»] } [@@deriving make]",
        "type t = (int [@yojson.default pos «1|0»]) and u = B [@@deriving yojson]",
        "type t = A of int [@printer fun f x -> fprintf f \"%d\" («succ|pos» x)] [@@deriving show]",
        "type t = { a : int [@default failwith \"\"] } [@@deriving make] let k = pos «1|0»",
        "module F () = struct type t = int [@compare fun a _ -> pos «1|a»] [@@deriving ord] end",
    ]);
}

#[test]
fn a_function_that_only_derived_code_calls_is_checked() {
    let helper = "(*: pos : {x | x > 0} -> v *)\nlet pos x = assert (x > 0); x\nlet h x = pos x\n";
    for (text, holes) in [
        ("type t = { a : int [@default h HOLE] } [@@deriving make]", ["1", "0"]),
        ("type u = U let compare_u a _ = h a type t = HOLE [@@deriving compare]", ["int", "u"]),
        (
            "module U = struct type t let pp a = h a end type t = U.t [@@deriving HOLE]",
            ["eq", "show"],
        ),
    ] {
        twins(&[("a.ml", &format!("{helper}{text}")), ("a.mli", "")], &[], holes);
    }
}

#[test]
fn a_name_that_only_the_rewriter_defines_is_no_failure() {
    let text = "type t = { a : int [@printer fun f -> fprintf f \"%d\"] [@foo: bar]; b : int [@default HOLE] }
                [@@deriving show { with_path = false }, make] let r () = 1";
    twins(&[("a.ml", text)], &["--safety"], ["max 1 2", "List.hd []"]);
}

#[test]
fn a_string_in_an_extension_node_may_hold_code() {
    twins_after_prelude(&[
        "let r () = [%string \"pos %{«succ|pos» 0#Int}\"]",
        "let r () = {%string x|%{A.«h|g» 0#Int}|x}",
    ]);
}

#[test]
fn derived_modules_hide_earlier_ones() {
    twins_after_prelude(&[
        "module Fields = struct let a = 1 end type t = { a : int } «|[@@deriving fields]»
         let r () = pos Fields.a",
    ]);
}
