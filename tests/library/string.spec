(* What the proofs of the built-in specs need to be told about OCaml's string.ml. *)

assume length : s -> {v | v = length(s)};

index_rec_opt : s -> limit -> from -> c -> {v | forall i in Ropt(v). from <= i /\ i < limit};
rindex_rec_opt : s -> from -> c -> {v | forall i in Ropt(v). 0 <= i /\ i <= from};
sum_lengths : {acc | acc >= 0} -> {between | between >= 0} -> l
  -> {v | v >= acc /\ forall s in Rmem(l). length(s) <= v};
unsafe_blits : b -> at -> separator -> between -> l -> {v | v = b};
