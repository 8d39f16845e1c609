(* What the proofs of the built-in specs need to be told about OCaml's array.ml. *)

assume length : a -> {v | v = length(a)};
assume create : n -> x -> {v | length(v) = n};
assume unsafe_sub : a -> start -> n -> {v | length(v) = n};
assume append_prim : a -> b -> {v | length(v) = length(a) + length(b)};

to_list.tolist : {i | i >= -1} -> l -> {v | len(v) = i + 1 + len(l)};
