use "clock.sml";
val first = now;

(*: same : u -> {v | v} *)
fun same () = first = now
