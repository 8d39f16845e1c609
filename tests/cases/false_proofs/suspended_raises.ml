exception E of int

(*: direct : n -> {v | v = 0 \/ v = 1} *)
let direct n =
  let rec f i = if i = 0 then raise (E 0) else g i
  and g i = if i = 1 then raise (E 1) else f (i - 1) in
  try f n with E k -> k

(* `g` is first reached in code that does not run there. *)
(*: suspended_bug : n -> {v | v = 0} *)
let suspended_bug n =
  let rec f i = if i = 0 then raise (E 0) else let _ = lazy (lazy (g i)) in g i
  and g i = if i = 1 then raise (E 1) else f (i - 1) in
  try f n with E k -> k
