(* A definition on a tuple is always unfolded, so the cycle has to end at the one on the datatype. *)
type t = Leaf of int | Node of (t * t)

(*: measure both (a, b) = size(a) + size(b);
    measure size (Leaf _) = 0 | (Node p) = 1 + both(p);
    relation Rboth (a, b) = Rkeys(a) U Rkeys(b);
    relation Rkeys (Leaf x) = {x} | (Node p) = Rboth(p) *)

(*: join : a -> b -> {v | size(v) = size(a) + size(b) + 1 /\ Rkeys(v) = Rkeys(a) U Rkeys(b)} *)
let join a b = Node (a, b)

(*: join_bug : a -> b -> {v | Rkeys(v) = Rkeys(a)} *)
let join_bug a b = Node (a, b)
