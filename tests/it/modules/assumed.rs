//! Values that are known only by an `assume`.

use super::twins_after_prelude;

#[test]
fn the_precondition_is_owed_through_any_module() {
    let functor = "module F (X : sig val f : int -> int end) = struct let r = X.f 0 end";
    let texts = [
        "module M : sig val f : int -> int end = struct «let f x = x + 0|include Lib» end let r () = M.f 0",
        "module M = struct let f x = x + 0 include Lib end let r () = M.f «1|0»",
        "module M = struct let f x = x + 0 «|include Lib» end let r () = ignore `A; M.f 0",
        "module M = Other.F («Third|Lib»)",
        "module M = Other.F (struct include «Third|Lib» end)",
        "module M = Other.F (struct module N = «Third|Lib» end)",
        "let r () = ignore `A; let module M = Other.F («Third|Lib») in ()",
        "let r () = Other.run (module «Third|Lib» : Other.S)",
        "module L = «Third|Lib» let r () = Other.run (module L : Other.S)",
        "module M = struct include «Third|Lib» end let r () = Other.run (module M : Other.S)",
        "let r () = let module L = «Third|Lib» in Other.run (module L : Other.S)",
        "let r () = Other.run (module struct «let x = Lib.safe 0|include Lib» end : Other.S)",
        "let r () = ignore `A; let module M = Other.F (struct include «Third|Lib» end) in ()",
        "let r () = ignore `A; let module M = Other.F («Third|Lib» : Other.S) in ()",
        "module rec R : Other.S = Other.F («Third|Lib»)",
        "let r = object method m = let module M = Other.F («Third|Lib») in () end",
        &format!("{functor} module M = F (struct «let f x = x + 0|include Lib» end)"),
    ];
    for text in texts {
        twins_after_prelude(&[&format!("(*: assume Lib.f : {{n | n > 0}} -> v *)\n{text}")]);
    }
}

#[test]
fn a_labelled_call_uses_it_if_the_positions_are_sure_or_do_not_matter() {
    let (difference, second) = ("a -> b -> {v | v = a - b}", "a -> {b | b > 0} -> v");
    let texts = [
        (difference, "let r () = pos (Lib.f «~a:2 ~b:1|~b:2 ~a:1»)"),
        (difference, "let r () = pos (1 |> Lib.f «~a|~b»:2)"),
        (difference, "let r () = pos (Lib.f «2 1|~y:2 ~x:1»)"),
        ("a -> b -> {v | v > «0|a»}", "let r () = pos (Lib.f ~y:1 ~x:(-1))"),
        ("{n | n > 0} -> v", "let r () = Lib.f ~size:«1|0»"),
        ("{k | k > 0} -> l -> {v | v > len(l)}", "let r () = pos (Lib.f ~n:«1|0» [1])"),
        (second, "open Lib let r () = f «~a:0 ~b:1|~b:0 ~a:1»"),
        (second, "let f x y = x + y open Lib let r () = f «~a:0 ~b:1|~b:0 ~a:1»"),
        (second, "let f «~a ~b|~b ~a» = a + b open Lib let r () = f «~a:0 ~b:1|~b:0 ~a:1»"),
    ];
    for (spec, text) in texts {
        twins_after_prelude(&[&format!("(*: assume Lib.f : {spec} *)\n{text}")]);
    }
}

#[test]
fn a_submodule_that_is_passed_on_owes_it_under_any_name() {
    for text in [
        "open Lib module M = Other.F («K|N»)",
        "module L = struct include Lib end module M = Other.F (L.«K|N»)",
        "let r () = Other.run (module Lib.«K|N» : Other.S)",
        "open Lib let r () = Other.run (module «K|N» : Other.S)",
    ] {
        twins_after_prelude(&[&format!("(*: assume Lib.N.f : {{n | n > 0}} -> v *)\n{text}")]);
    }
}

#[test]
fn an_argument_without_a_label_may_skip_a_parameter() {
    let (first, second) = ("{a | a > 0} -> b -> v", "o -> {n | n > 0} -> v");
    let texts = [
        (second, "let r () = ignore (Lib.f «None 1|0»)"),
        (second, "let r () = let _ = Lib.f «None 1|0» in 1"),
        (second, "let r () = ignore (Lib.f «~o:|»0)"),
        (second, "let r () = let g = Lib.f None in g «1|0»"),
        (second, "let r () = let h = Lib.f in ignore (h «None 1|0»)"),
        (second, "let r () = let h = Lib.f in let g = h None in g «1|0»"),
        (first, "let g = Lib.f «1|0»"),
        (first, "let r () = let g = Lib.f 1 in g ~«b|a»:0"),
        (first, "let r () = (Lib.f 1) «|~a:»0"),
    ];
    for (spec, text) in texts {
        twins_after_prelude(&[&format!("(*: assume Lib.f : {spec} *)\n{text}")]);
    }
}
