fun sign () = 1;
structure S = struct val _ = use "negative.sml" end;

(*: nested_trap : u -> {v | v > 0} *)
fun nested_trap () = sign ()
