(* Definitions that look alike must not be taken for one another. *)
type t = P of int * int

(*: relation Rboth (P (a, b)) = {a} U {b};
    bag Bonce (P (a, b) as p) = Rboth(p) - {a};
    bag Btwice (P (a, b)) = ({a} U {b}) - {a} *)

(*: once : x -> {v | Bonce(v) = {}} *)
let once x = P (x, x)

(*: twice_bug : x -> {v | Btwice(v) = {}} *)
let twice_bug x = P (x, x)

(*: predicate first(p, q) = p;
    measure m1 l = forall z in (if forall a in Rmem(l). exists b in Rmem(l). b > 0 then {1} else {}). false;
    measure m2 l = forall z in (if forall a in Rmem(l). exists b in Rmem(l). a > 0 then {1} else {}).
      first(false, forall w in Rmem(l). w = 0) *)

(*: bound_bug : l -> {v | m1(l) = m2(l)} *)
let bound_bug (l : int list) = ()

(* The set is spelt out before its type is known, and so does not reach the last field. *)
type 'a u = Leaf | Node of 'a * 'a u * int u

(*: relation Rb (Node (x, l, _)) = Rs(l) U {x + 0};
    relation Rs = Rb*;
    bag Bs = Rb* *)

(*: twins_trap : t -> {v | forall x in Bs(v). x in Rs(v)} *)
let twins_trap (t : int u) = t
