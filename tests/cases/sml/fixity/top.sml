(*: before_use : u -> {v | v = 5} *)
fun before_use () = 10 - 3 - 2;

use "operators.sml";

(*: after_use : u -> {v | v = 9} *)
fun after_use () = 10 - 3 - 2
(*: after_use_bug : u -> {v | v = 5} *)
fun after_use_bug () = 10 - 3 - 2
(*: piped : x -> {v | v = 2 * x + 1} *)
fun piped x = x |> (fn y => 2 * y + 1)
