(* error: line 2 names S *)
structure M : S = struct fun one () = 0 end
