//! First-class modules whose types have specs.

use super::{twins, twins_after_prelude};

#[test]
fn a_module_that_is_packed_is_proved() {
    twins_after_prelude(&[
        "module Z = struct let n = «1|0» end let z = (module Z : P)",
        "let z () = Lib.run (module struct let n = «1|0» end : P)",
        "let m = 1 let z «k|m» = (module struct let n = m end : P)",
        "module Z = struct let n = 1 end
         let z () = «|let module Z = struct let n = 0 end in» (module Z : P)",
        "module Z = struct let n = 1 end module Y = struct let n = 0 end
         let z = [(module Z : P); (module «Z : P|Y»)]",
        "module F (Z : sig val n : int end) = struct let z = (module Z : P) end
         module M = F (struct let n = «1|0» end)",
        "let z = (module struct let n = failwith \"\" end : P) let k = pos «1|0»",
    ]);
}

#[test]
fn a_type_alone_owes_nothing() {
    let asks = "module type G = sig\n(*: g : {x | x > 0} -> v *)\nval g : int -> int end";
    for text in [
        "type t = (module P) let r «(x : t) = x|: t = (module struct let n : int = 0 end)»",
        "let r «(module X : P) = X.n|(module X : G) = X.g 0»",
        "module X = (val Lib.x : «P|G») let r () = X.«n|g 0»",
        "type t = (module «P|G») let r (x : t) = let module X = (val x) in X.«n|g 0»",
        "type t = (module «P|G») let r ((module X) : t) = X.«n|g 0»",
    ] {
        twins_after_prelude(&[&format!("{asks}\n{text}")]);
    }
}

#[test]
fn a_type_from_another_file_may_be_that_of_a_package() {
    let home = "module type P = sig\n(*: n : {v | v > 0} *)\nval n : int end type t = (module P)";
    let user = "module Z = struct let n = 1 end module Y = struct let n = 0 end
                let one = (module Z : A.P)";
    let files = [("a.ml", home), ("b.ml", "let run (_ : A.t) = ()"), ("c.ml", user)];
    let last = ("d.ml", "let r () = B.run HOLE");
    twins(&[&files[..], &[last]].concat(), &[], ["C.one", "(module C.Y)"]);
}
