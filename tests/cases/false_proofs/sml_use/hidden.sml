(* What is declared before the same `;` hides what `use` declares. *)
fun sign () = 1
val _ = use "negative.sml";

(*: hidden_trap : u -> {v | v < 0} *)
fun hidden_trap () = sign ()
