fun sign () = 1;
fun load file = use file;
fun sign () = 1;
load "negative.sml";

(*: loader_trap : u -> {v | v > 0} *)
fun loader_trap () = sign ()
