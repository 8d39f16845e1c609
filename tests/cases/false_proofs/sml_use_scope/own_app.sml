fun app f l = ()
val three = 0;
app use ["sizes.sml"];

(*: skipped_trap : u -> {v | v = 3} *)
fun skipped_trap () = three
