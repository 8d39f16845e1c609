fun sign () = 1;
List.app use ["operators.sml", "negative.sml"];

(*: listed_trap : u -> {v | v > 0} *)
fun listed_trap () = sign ()
(*: loaded : u -> {v | v < 0} *)
fun loaded () = sign ()
(*: regrouped : u -> {v | v = 9} *)
fun regrouped () = 10 - 3 - 2
