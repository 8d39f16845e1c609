fun sign () = 1;
(use "negative.sml"; print "");

(*: sequence_trap : u -> {v | v > 0} *)
fun sequence_trap () = sign ()
