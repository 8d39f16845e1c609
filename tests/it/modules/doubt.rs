//! Names whose definition is in doubt: nothing is known of them, and each candidate is owed.

use super::{PRELUDE, twins_after_prelude};
use crate::support::Project;

const LABELLED: &str = "(*: f : a -> {b | b > 0} -> v *)\nlet f ~a ~b = assert (b > 0); a + b\n";

#[test]
fn every_candidates_precondition_is_owed() {
    twins_after_prelude(&[
        "module M : Lib.S = struct let pos x = x end open M let r () = pos «1|0»",
        "module M : Lib.S = struct module A = struct let g x = x end end open M let r () = A.g «1|0»",
        "module M : Lib.S = struct let g x = x end module N = struct include A include M end
         let r () = N.g «1|0»",
        "module M : sig include Lib.S end = struct let pos x = x end let r () = M.(pos «1|0»)",
        "(*: take : {n | n > 0} -> l -> v *)\nlet take n l = assert (n > 0); l
         let r () = List.(take «1|0» [1])",
        "module M : sig module rec X : sig val g : int -> int end end = struct module X = A end
         let r () = M.X.g «1|0»",
        "module M : sig type t [@@deriving show] end = struct
           type t = int\n(*: show : {x | x > 0} -> v *)\nlet show x = assert (x > 0); \"\" end
         let r () = M.show «1|0»",
        "module F (X : sig include sig\n(*: g : {x | x > 0} -> v *)\nval g : int -> int
           include Lib.S end end) = struct let r () = X.g «1|0» end",
    ]);
}

#[test]
fn a_signature_that_may_be_meant_is_proved() {
    twins_after_prelude(&[
        "open Lib module M : P = struct let n = «1|0» end",
        "module I = struct module type Q = P end open Lib module M : I.Q = struct let n = «1|0» end",
        "include Lib module M : sig module N : P end = struct module N = struct let n = «1|0» end end",
        "open Lib module M : sig include P end = struct let n = «1|0» end",
        "let r () = let open Lib in let module M : P = struct let n = «1|0» end in ()",
        "open Lib module F (X : P) = struct end module M = F (struct let n = «1|0» end)",
        "open Lib module F (X : sig end) : P = struct let n = «1|0» end",
        "module I : Lib.S = struct module type P = sig val n : int end end open I
         module M : P = struct let n = «1|0» end",
        "module I (X : sig end) = struct module type Q = P end
         module M : I(A).Q = struct let n = «1|0» end",
        "module F (X : sig module type T module M : T end) = struct end
         module R = F (struct module type T = P module M = struct let n = «1|0» end end)",
    ]);
}

#[test]
fn a_functor_that_may_be_meant_asks_of_its_argument() {
    twins_after_prelude(&[
        "open Lib module M = Needs (struct let n = «1|0» end)",
        "module I = struct module F = Needs end open Lib module M = I.F (struct let n = «1|0» end)",
        "module F (Y : sig end) (X : P) = struct end open Lib
         module M = F (struct end) (struct let n = «1|0» end)",
        "module I : Lib.S = struct module F = Needs end module M = I.F (struct let n = «1|0» end)",
        "module F (X : sig end) = A open Lib module M = F (struct end) let r () = M.g «1|0»",
        "open Lib module F : functor (X : sig val n : int end) -> sig end = Needs
         module M = F (struct let n = «1|0» end)",
        "let r () = «|let open Lib in» let module M = Needs (struct let n = «1|0» end) in ()",
    ]);
}

#[test]
fn a_functor_type_holds_both_sides_to_its_specs() {
    twins_after_prelude(&[
        "module H (F : functor (X : sig end) -> P) = struct end
         module R = H (functor (X : sig end) -> struct let n = «1|0» end)",
        "module H (Y : sig module F : functor () -> P end) = struct end
         module R = H (struct module F () = struct let n = «1|0» end end)",
        "module H (F : functor (X : sig end) (Y : sig end) -> P) = struct end
         module R = H (functor (X : sig end) (Y : sig end) -> struct let n = «1|0» end)",
        "module H (F : functor (X : P) -> sig end) = struct module R = F (struct let n = «1|0» end) end",
        "module F : functor (X : P) -> sig end = Lib.Make module R = F (struct let n = «1|0» end)",
        "module F : functor () (X : P) -> sig end = Lib.Make
         module R = F () (struct let n = «1|0» end)",
        "module G (X : sig end) = struct end open Lib module F : functor (X : P) -> sig end = G
         module R = F (struct let n = «1|0» end)",
        "module F : functor (X : P) -> sig end = functor (X : sig end) -> struct end
         module R = F (struct let n = «1|0» end)",
        "module F : functor (X : sig end) -> P = functor (X : sig end) -> struct «let n = 1|include Lib» end",
    ]);
}

#[test]
fn a_module_keeps_only_the_names_of_its_type_at_every_depth() {
    let next = "(*: next : u -> {v | v = «1|0»} *)\nlet next () = M.N.(succ 0)";
    let inner = "struct let succ _ = 0 end";
    let texts = [
        format!(
            "module H (F : functor (X : sig end) -> sig end) = struct module N = F (struct end) end
             module M = H (functor (X : sig end) -> {inner})"
        ),
        format!(
            "module H (Y : sig module F () : sig module K : sig end end end) = struct
               module R = Y.F () module N = R.K end
             module M = H (struct module F () = struct module K = {inner} end end)"
        ),
        format!(
            "module F : functor (X : sig end) -> sig module N : module type of X end =
               functor (X : sig end) -> struct module N = {inner} end
             module M = F ({inner})"
        ),
        format!(
            "module type E = sig end
             module F : functor (X : sig end) -> sig open X module N : E end =
               functor (X : sig end) -> struct module N = {inner} end
             module M = F (struct module type E = sig val succ : int -> int end end)"
        ),
        format!(
            "module Model = struct module N = struct end end
             module M : module type of Model = struct module N = {inner} end"
        ),
        format!(
            "module Model = struct module M = struct module N = struct end end end
             module F (X : module type of Model) = X.M
             module M = F (struct module M = struct module N = {inner} end end)"
        ),
    ];
    for text in texts {
        twins_after_prelude(&[&format!("{text}\n{next}")]);
    }
    twins_after_prelude(&[
        "module Model = struct module F () = struct end end
         module M «|: module type of Model» = struct module F () = struct let succ _ = 0 end end
         module N = M.F ()\n(*: next : u -> {v | v = 0} *)\nlet next () = N.(succ 0)",
        "module Model = struct module N = struct end end module B = struct let succ _ = 0 end
         module M : (module type of Model) «|with module N = B» = struct module N = B end
         (*: next : u -> {v | v = 1} *)\nlet next () = M.N.(succ 0)",
    ]);
}

#[test]
fn an_extension_node_may_define_the_names_that_it_shows() {
    let next = "\n(*: next : u -> {v | v = 1} *)\nlet next () = succ 0";
    for item in ["[%%e let «other|succ» _ = succ 1]", "[%%e «let x = 1|open Lib»]"] {
        twins_after_prelude(&[&format!("{item}{next}")]);
    }
}

#[test]
fn a_label_goes_to_its_own_parameter() {
    let texts = [
        "open Lib let r () = f ~b:«1|0» ~a:«0|1»",
        "open Lib let r () = f «0 1|1 0»",
        "let r () = Lib.(f ~b:«1|0» ~a:1)",
        "open Lib let r () = «f ~a:0 ~b:1|let g = f in g ~b:0 ~a:1»",
        "open Lib let r () = «f ~a:0 ~b:1|(f ~b:0) ~a:1»",
        "module M : sig val f : «a:int -> b:int -> int|Lib.t» end = struct
(*: f : a -> {b | b > 0} -> v *)
let f ~a ~b = f ~a ~b end
         let r () = M.f ~b:«1|0» ~a:1",
        "module M : sig val g : «a:int -> b:int -> int|Lib.t» end = struct
           (*: g : a -> b -> {v | v = a} *)\nlet g ~a ~b = a + 0 * b end
         (*: r : u -> {v | v = «1|0»} *)\nlet r () = M.g ~b:0 ~a:1",
        "(*: h : o -> {b | b > 0} -> c -> v *)\nlet h ?(o = 0) b c = assert (b > 0); o + c
         open Lib let r () = h «1 0|0 1»",
        "(*: h : a -> {b | b > 0} -> v *)\nlet h ~a b = assert (b > 0); Lib.make a
         let r () = ignore (h «~a:0 1|1 0»)",
        "(*: h : a -> {b | b > 0} -> v *)\nlet h ~a b = assert (b > 0); Lib.make a
         let r () = ignore (h «~a:0 1|1 0» 2)",
        "(*: assume Lib.f : a -> {b | b > 0} -> v *)\nlet r () = Lib.f «0 1|~b:0 ~a:1»",
    ];
    for text in texts {
        twins_after_prelude(&[&format!("{LABELLED}{text}")]);
    }
}

#[test]
fn an_unseen_functor_runs_unknown_code() {
    for apply in ["U ()", "Lib.F ()", "Lib.F (struct end)", "Lib.F (Lib)"] {
        twins_after_prelude(&[&format!(
            "exception E of int module H (U : functor () -> sig end) = struct
               (*: one : u -> {{v | v = 1}} *)
               let one () = try let module M = «A|{apply}» in raise (E 1) with E n -> n
             end"
        )]);
    }
}

#[test]
fn an_external_may_invent_a_value_anywhere_in_its_type() {
    let same = "\n(*: same : u -> {v | v} *)\nlet same () =";
    let texts = [
        ("float -> «int|'a» ref", "let x = !(make nan) in x = x"),
        ("float -> «int|'a» * int", "let x, _ = make nan in x = x"),
        ("float -> «int|'a» list", "match make nan with [] -> true | x :: _ -> x = x"),
        ("«int|'a» list -> float -> «int|'a»", "let x = make [] nan in x = x"),
        (
            "«int|'a» list ref -> unit",
            "let r = ref [] in make r; match !r with [x] -> x = x | _ -> true",
        ),
        ("(«int|'a» -> unit) -> unit", "make (fun x -> assert (x = x)); true"),
    ];
    for (ty, code) in texts {
        twins_after_prelude(&[&format!("external make : {ty} = \"make\"{same} {code}")]);
    }
    twins_after_prelude(&["external first : 'a list -> 'a = \"first\" let pick l = first l
         (*: same : l -> {v | v} *)\nlet same l = let x = pick «l|[]» in x = x"]);
}

#[test]
fn a_constructor_behind_a_type_is_that_of_the_type() {
    twins_after_prelude(&[
        "module Model = struct type t = A | B end
         module M : module type of Model = struct include Model type u = B | A end
         (*: r : u -> {v | v = «1|0»} *)\nlet r () = match M.A with M.A -> 1 | _ -> 0",
        "module M : sig exception E val fail : unit -> int end = struct
           exception E let fail () = raise E type t = E end
         (*: r : u -> {v | v = «1|2»} *)\nlet r () = try M.fail () with M.E -> 1 | _ -> «1|2»",
    ]);
}

#[test]
fn a_type_variable_may_be_fixed_by_text_that_is_typed_apart() {
    let weak = "struct let r = ref []\n(*: same : u -> {v | v} *)
                let same () = match !r with x :: _ -> x = x | _ -> true end";
    let model = "module Model = struct let r : float list ref = ref [] end";
    let same = "(*: same : x -> {v | v} *)";
    twins_after_prelude(&[
        &format!("module M : «sig val r : int list ref end|Lib.S» = {weak}"),
        &format!("{model} module M : «sig val r : int list ref end|module type of Model» = {weak}"),
        &format!(
            "module Model = struct let id (x : float) = x end
             module M «|: module type of Model» = struct let id x = x end
             {same}\nlet same x = ignore (M.id x); x = x"
        ),
        &format!("{same}\nlet same (x : 'a) = x = x «let|and» g (y : 'a) = y +. 1."),
        &format!("{same}\nlet rec same (x : 'a) = x = x «let|and» g y = ignore `T; (y : 'a) +. 1."),
    ]);
}

#[test]
fn a_definition_that_the_text_does_not_settle_is_unknown() {
    let one = "\n(*: one : u -> {v | v = 1} *)\nlet one () =";
    twins_after_prelude(&[
        &format!("[%%if c] let «j|k» = 0 [%%else] let k = 1 [%%endif] «let k = 1|» {one} k"),
        "[%%if c] let pos x = x [%%endif] let r () = pos «1|0»",
        &format!("let to_yojson _ = 1 type «u|t» = A [@@deriving yojson] {one} to_yojson A"),
        &format!("let ( .%() ) _ _ = 1 let ( .%( (* c *) ) ) _ _ = «1|2» {one} 1 .%(2)"),
        "let size _ = 1 let stats _ = 1 module F (S : Hashtbl.S) = struct open S
         (*: one : s -> {v | v} *)\nlet one s = let n = «size|stats» s in n = n end",
    ]);
}

#[test]
fn a_full_call_stays_full_in_a_copy() {
    twins_after_prelude(&["module F (X : sig type t val x : t end) = struct
           let g ~a b : X.t = if a > b then raise Exit else X.x
           let r () = ignore (g 1 0); 1
         end
         module M = F (struct type t = int -> int let x = succ end)
         (*: h : u -> {v | v = «2|1»} *)\nlet h () = try M.r () with _ -> 2"]);
}

#[test]
fn a_spec_that_may_not_apply_gives_no_fact() {
    for code in ["ignore X.n", "let module Z = Lib.F (X) in ()"] {
        twins_after_prelude(&[&format!(
            "module type S = sig\n(*: n : {{v | false}} *)\nval n : int end open Lib
             module G (X : S) = struct\n(*: r : u -> {{v | v = «0|1»}} *)\nlet r () = ({code}); 0 end"
        )]);
    }
}

#[test]
fn a_spec_that_may_not_apply_is_never_refuted() {
    for text in ["module M : P = struct let n = 0 end", "module M = Needs (struct let n = 0 end)"] {
        for (open, status) in [("", "refuted"), ("open Lib", "unproved")] {
            let run = Project::new(&[("a.ml", &format!("{PRELUDE}{open} {text}\n"))]).check(&[]);
            assert!(run.stdout.contains(&format!("\"status\": \"{status}\"")), "{run:#?}");
        }
    }
}
