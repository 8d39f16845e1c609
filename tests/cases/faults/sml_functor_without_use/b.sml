(* error: line 2 names F *)
structure M = F (val n = 0)
