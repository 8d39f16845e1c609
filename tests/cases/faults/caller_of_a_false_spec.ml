(* The caller's proof is right, so the run that breaks its spec is not an internal error. *)

(*: grow_bug : x -> {v | v > x} *)
let grow_bug x = x - 1

(*: twice : x -> {v | v > x} *)
let twice x = grow_bug (grow_bug x)
