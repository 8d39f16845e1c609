//! Code outside the subset owes whatever a name in it can reach.

use super::twins_after_prelude;

#[test]
fn syntax_that_stands_for_a_name_uses_it() {
    let two = "a -> {i | i > 0} -> v *)\nlet";
    let three = "a -> {i | i > 0} -> x -> v *)\nlet";
    let texts = [
        (format!("(*: (.%()) : {two} ( .%() ) a i = a + i"), "1 .%(0)"),
        (format!("(*: (.%[]<-) : {three} ( .%[]<- ) a i x = a + i + x"), "1 .%[0] <- 2"),
        (
            format!("module M = struct\n(*: (.%{{}}) : {two} ( .%{{}} ) a i = a + i end"),
            "1 .M.%{0}",
        ),
        (format!("module Array = struct\n(*: get : {two} get a i = a + i end"), "(1).(0)"),
        (
            format!("module Array = struct\n(*: set : {three} set a i x = a + i + x end"),
            "(1).(0) <- 1",
        ),
        (format!("module String = struct\n(*: get : {two} get a i = a + i end"), "(1).[0]"),
        (
            format!(
                "module Bigarray = struct module Array1 = struct\n(*: get : {two} get a i = a + i end end"
            ),
            "(1).{0}",
        ),
        ("(*: (~-) : {x | x > 0} -> v *)\nlet ( ~- ) x = x + 0".into(), "let x = 0 in -x"),
        ("(*: (~+.) : {x | x > 0} -> v *)\nlet ( ~+. ) x = x + 0".into(), "let x = 0 in +. x"),
        (
            "(*: (let+) : {x | x > 0} -> k -> v *)\nlet ( let+ ) x k = k (x + 0)".into(),
            "let+ x = 0 in x",
        ),
        ("module M = struct type t = { pos : int -> int } end".into(), "{ M.pos }"),
        ("let call ~pos = pos 0".into(), "call ~pos"),
    ];
    for (definition, code) in texts {
        twins_after_prelude(&[
            &format!("{definition}\nlet r () = object method m = «0|{code}» end"),
            &format!("{definition}\nlet r () = ignore `A; «0|{code}»"),
        ]);
    }
}

#[test]
fn a_module_type_that_it_names_goes_unproved() {
    let texts = [
        "let r () = ignore `A; let module M : «Q|P» = struct let n = 0 end in M.n",
        "let r () = ignore `A; let module M : sig include «Q|P» end = struct let n = 0 end in M.n",
        "let r () = object method m = let module M : «Q|P» = struct let n = 0 end in M.n end",
        "let r () = object method m = let open I in let module M : «R|S» = Zero in M.n end",
        "let r () = ignore `A; let module J = I in let module M : J.«R|S» = Zero in M.n",
        "module W = struct module D = I end
         let r () = ignore `A; let module C = W in let open C.D in let module M : «R|S» = Zero in ()",
        "module F () = I let r () = ignore `A; let module J = F () in let module M : J.«R|S» = Zero in ()",
        "module F () = I let r = object method m = let module J = F () in (module Zero : J.«R|S») end",
        "let r = (module Zero : «Q|P»)",
        "module J = struct module type s = «Q|P» end let r = object method m = J.((module Zero : s)) end",
        "let r = (module Zero : I.«R|S»)",
        "let r : (module «Q|P») = (module Zero)",
        "type t = (module «Q|P») let r : t = (module Zero)",
        "type _ t = Pack : (module «Q|P») -> int t let r = Pack (module Zero)",
        "let r () = ignore `A; let module M = struct type t = (module «Q|P») end in
         ignore ((module Zero) : M.t)",
        "module M = (val (module Zero : «Q|P»))",
        "module rec M : I.«R|S» = Zero",
        "module M : sig module rec X : «Q|P» end = struct module X = Zero end",
        "module F (Y : sig module rec X : «Q|P» end) = struct end module M = F (struct module X = Zero end)",
        "module type T = functor () -> «Q|P»
         let r () = ignore `A; let module F : T = functor () -> Zero in ()",
        "open Lib let r = (module Zero : «Q|P»)",
    ];
    let around = "module type Q = sig val n : int end module Zero = struct let n = 0 end
                  module I = struct module type R = Q module type S = P end";
    for text in texts {
        twins_after_prelude(&[&format!("{around}\n{text}")]);
    }
}

#[test]
fn a_functor_that_it_names_may_be_given_anything() {
    let texts = [
        "module F (Y : sig end) (X : «Q|P») = struct end module G = F (struct end)",
        "module F (Y : sig end) = struct module G (X : «Q|P») = struct end end include F (A)",
        "module F () () (X : «Q|P») = struct end module G = F () ()",
        "module F (Y : sig end) (X : «Q|P») = struct end
         module G : functor (X : «Q|P») -> sig end = F (struct end)",
        "module G (X : «Q|P») = struct end open Lib",
        "module F (Y : sig end) (X : Q) = struct «|include A» end module G = F (struct end)",
    ];
    let user = "let r () = ignore `A; let module M = G (struct let n = 0 end) in ()";
    for text in texts {
        twins_after_prelude(&[&format!("module type Q = sig val n : int end\n{text}\n{user}")]);
    }
    twins_after_prelude(&[&format!(
        "module H (G : functor (X : «sig end|P») -> sig end) = struct {user} end"
    )]);
}

#[test]
fn every_candidate_for_a_name_may_be_called() {
    twins_after_prelude(&[
        "module M : Lib.S = struct let pos x = x end open M let r () = ignore `A; «succ|pos» 0",
        "module M : Lib.S = struct module A = struct end end open M let r () = ignore `A; A.«h|g» 0",
        "module M = struct module N = A end let r () = ignore `A; M.(N.(«succ|g» 0))",
    ]);
}

#[test]
fn an_assumed_precondition_is_owed() {
    let texts = [
        "let r () = ignore `A; Lib.«other|f» 0",
        "let r () = object method m = Lib.«other|f» 0 end",
        "module L = Lib let r () = ignore `A; L.«other|f» 0",
        "let r () = object method m = Lib.(«other|f» 0) end",
        "let r () = object method m = let module L = Lib in L.«other|f» 0 end",
        "let rec r () = ignore `A; Lib.«other|f» 0",
        "module M = struct include Lib end let r () = object method m = M.«other|f» 0 end",
        "class c = object method m = Lib.«other|f» 0 end",
    ];
    for text in texts {
        twins_after_prelude(&[&format!("(*: assume Lib.f : {{n | n > 0}} -> v *)\n{text}")]);
    }
}
