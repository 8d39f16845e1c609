fun abs (n : int) = 7
structure Int = struct fun max (a : int, b : int) = a end;
use "sizes.sml";

(*: basis_trap : u -> {v | v = 1} *)
fun basis_trap () = one
(*: qualified_trap : u -> {v | v = 2} *)
fun qualified_trap () = two
(*: untouched : u -> {v | v = 3} *)
fun untouched () = three
