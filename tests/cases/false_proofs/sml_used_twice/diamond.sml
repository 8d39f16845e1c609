use "left.sml";
use "right.sml";

(*: diamond_trap : u -> {v | v} *)
fun diamond_trap () = left = right
