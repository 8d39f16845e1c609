(* error: line 2 names computed *)
(*: zero : u -> {v | is_first(v)} *)
let zero () = 0

(*: first : {v | false} *)
let first = zero ()

(*: predicate is_first(x) = x = first *)
