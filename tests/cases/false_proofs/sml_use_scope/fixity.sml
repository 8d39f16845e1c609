use "leftward.sml";
infixr 6 -;
use "leftward.sml";

(*: rightward_trap : u -> {v | v = 8} *)
fun rightward_trap () = 10 - 3 - 1
(*: leftward : u -> {v | v = 6} *)
fun leftward () = 10 - 3 - 1
