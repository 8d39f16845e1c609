fun apply use x = use x
val one = apply (fn x => x) 1
val _ = use "negative.sml";

(*: fresh : u -> {v | v < 0} *)
fun fresh () = sign ()
