use "clock.sml";
val first = now
val late = Late;
use "clock.sml";

(*: value_trap : u -> {v | v} *)
fun value_trap () = first = now
(*: function_trap : u -> {v | v} *)
fun function_trap () = first = read ()
(*: structure_trap : u -> {v | v} *)
fun structure_trap () = first = Clock.start
(*: exception_trap : u -> {v | v} *)
fun exception_trap () = case late of Late => true | _ => false
(*: constant : u -> {v | v = 5} *)
fun constant () = limit
(*: unaffected : n -> {v | v > n} *)
fun unaffected n = next n
(*: handled : n -> {v | v >= n} *)
fun handled n = next n handle Late => n
