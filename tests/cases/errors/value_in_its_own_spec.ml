(* error: line 2 names own *)
(*: limit : {v | in_range(v)} *)
let limit = 10

(*: predicate in_range(x) = 0 <= x /\ x <= limit *)
