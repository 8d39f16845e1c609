infixr 6 -;
infix 6 +;
use "sizes.sml";

(*: regrouped_trap : u -> {v | v = 6} *)
fun regrouped_trap () = six
(*: same_fixity : u -> {v | v = 3} *)
fun same_fixity () = three
