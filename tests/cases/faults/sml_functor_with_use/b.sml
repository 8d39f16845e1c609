(* parameters: n *)
use "a.sml";
structure M = F (val n = 1)
