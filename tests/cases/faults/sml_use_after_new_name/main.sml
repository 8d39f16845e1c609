(* error: line 3 names use *)
use "a.sml";
use "b.sml";
