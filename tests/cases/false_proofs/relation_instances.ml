(* Two uses of a relation share a symbol only if they have the same arguments and types. *)

(*: relation (Rfirsts P) x = if forall (a, b) in P(x). forall (c, d) in P(x). a = c then {0} else {};
    primitive relation Rleft = \x. {((x, 0), 0), ((x, 1), 0)};
    primitive relation Rright = \x. {(x, (0, 0)), (x, (1, 0))} *)

(*: nested : p -> {v | Rfirsts[Rright](p) = {0} /\ Rfirsts[Rleft](p) = {}} *)
let nested (p : int) = ()

(*: nested_trap : p -> {v | Rfirsts[Rright](p) = Rfirsts[Rleft](p)} *)
let nested_trap (p : int) = ()

(*: relation Rnone [] = {} | (_ :: xs) = Rnone(xs) *)

(*: row_trap : u -> l -> {v | u in Rnone(l) \/ Rnone(l) U {1} = Rnone(l) U {2}} *)
let row_trap (u : unit) (l : int list) = ()

(*: relation (Rok P) x = if forall (a, b) in P(x). forall (c, d) in P(x). b = d then {0} else {};
    relation Rtwo (x, u, y) = {(x, u, y), (x, u, y + 1)} *)

(*: regrouped_trap : p -> {v | 0 in Rok[Rtwo](p)} *)
let regrouped_trap (p : int * unit * int) = ()

type t = Leaf | Node of t * t list

(*: measure m Leaf = 0 | (Node (l, cs) as t) = if Rmem[REq t](cs) = Rmem(cs) then m(l) else -1 *)

(*: sign_trap : t -> {v | m(v) >= 0} *)
let sign_trap (t : t) = t

(*: primitive relation Rout =
      \l. \x. if forall y in Rmem(l). Rmem[REq x]([y]) = {} then {x} else {} *)

(*: probed_trap : a -> b -> c ->
      {v | Rmem[Rout a](c) C= Rmem[Rout b](c) => a = [] \/ b = [] \/ Rmem(a) inter Rmem(b) <> {}} *)
let probed_trap (a : int list) (b : int list) (c : int list) = ()
