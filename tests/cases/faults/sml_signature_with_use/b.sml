use "a.sml";
structure M : S = struct fun one () = 1 end
