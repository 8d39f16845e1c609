(* A `.cm` or `.mlb` file puts `types.sml` first. *)
(*: beside_trap : p -> {v | v <> 0} *)
fun beside_trap (lo, 0) = 1 | beside_trap (_, n) = n
(*: opened_trap : p -> {v | v <> 0} *)
fun opened_trap (dot, 0) = 1 | opened_trap (_, n) = n
(*: variable : p -> {v | v <> 0} *)
fun variable (low, 0) = 1 | variable (_, n) = n
(*: either_way : t -> {v | v > 0} *)
fun either_way lo = 1 | either_way hi = 2
(*: nested_trap : (a, b, n) -> {v | v <> 0} *)
fun nested_trap (lo, b, n) = case (b, n) of (lo, 0) => 1 | (_, m) => m
(*: handler_trap : u -> {v | v = 1} *)
fun handler_trap () = ((raise Div) handle stop => 1) handle Div => 2
(*: built_trap : n -> {v | v = 0} *)
fun built_trap n = case line n of dot => 0 | line _ => 1

(* These are declared in a library outside the project. *)
(*: redundant_trap : t -> {v | v = 0} *)
fun redundant_trap leaf = 0 | redundant_trap _ = 1
(*: twice_trap : a -> b -> {v | v <> 1} *)
fun twice_trap a b = case a of Tip => (case b of Tip => 0 | _ => 1) | _ => 2
(*: capital_trap : p -> {v | v <> 0} *)
fun capital_trap (Empty', 0) = 1 | capital_trap (_, n) = n
(*: capital_variable : p -> {v | fst(p) = 0 \/ v <> 0} *)
fun capital_variable (0, Acc) = Acc | capital_variable (N, _) = N
(*: capital_handler_trap : u -> {v | v = 1} *)
fun capital_handler_trap () = ((raise Div) handle Stop => 1) handle Div => 2

open Missing
(*: unknown_trap : p -> {v | v <> 0} *)
fun unknown_trap (small, 0) = 1 | unknown_trap (_, n) = n
(*: unknown_twice_trap : (a, b, n) -> {v | v <> 0} *)
fun unknown_twice_trap (small, b, n) = case (b, n) of (small, 0) => 1 | (_, m) => m
(*: after_unknown : x -> {v | v = x} *)
fun after_unknown x = x
