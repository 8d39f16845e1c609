(* flags: --safety *)
(* expect: at_int at_reference_trap *)
module F (X : sig type t end) = struct
  module S = Set.Make (struct type t = X.t let compare = compare end)

  let member x y change =
    let s = S.add x (S.singleton y) in
    change ();
    assert (S.mem x s)
end

module Ints = F (struct type t = int end)
module References = F (struct type t = int ref end)

let at_int () = Ints.member 0 1 ignore

let at_reference_trap () =
  let x = ref 0 in
  References.member x (ref 1) (fun () -> x := 2)

module G (X : sig val n : int end) = struct let a, b = (0, X.n) let c_trap, d_trap = (X.n, 0) end

module M : sig
  (*: b : {v | v > 0} *)
  val b : int

  (*: d_trap : {v | v > 0} *)
  val d_trap : int
end = G (struct let n = 1 end)
