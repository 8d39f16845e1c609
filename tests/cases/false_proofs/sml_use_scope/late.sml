use "loader.sml";
val three = 0;
load ();

(*: reloaded_trap : u -> {v | v = 0} *)
fun reloaded_trap () = three
