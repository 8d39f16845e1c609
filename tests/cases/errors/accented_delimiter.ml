(* error: line 3 names versions *)
(*: f : x -> {v | v > 0} *)
let f x = 1 (* {é| *) - x (* |é} *)
