(* The compiler sees what `use` declares only after the next `;`. *)
fun sign () = 1;
val _ = use "negative.sml"

(*: early_trap : u -> {v | v < 0} *)
fun early_trap () = sign ()
