(* Words wrap, however their type is named or found. *)

(*: written_trap : ({a | a >= 0}, {b | b >= 0}) -> {v | v >= a} *)
fun written_trap (a : word, b) = a + b
(*: element_trap : ({a | a >= 0}, {b | b >= 0}) -> {v | v >= a} *)
fun element_trap (a : Word8Array.elem, b) = a + b
(*: inferred_trap : (a, b) -> {v | v = a * b} *)
fun inferred_trap (a, b) = (Word8.toInt a; a * b)
(*: passed_trap : (a, b) -> {v | v = a - b} *)
fun passed_trap (a : Lib.t, b) = let val minus = op - in minus (a, b) end
(*: negated_trap : a -> {v | v + a = 0} *)
fun negated_trap (a : word) = ~ a
(*: ordered_trap : (a, b) -> {v | v} *)
fun ordered_trap (a : Real.real, b) = a < b orelse a >= b

(*: larger : (a, b) -> {v | v - a >= 0} *)
fun larger (a : word, b) = if a < b then b else a
(*: big_sum : (a, b) -> {v | v = a + b} *)
fun big_sum (a : IntInf.int, b) = a + b
(*: annotated : (a, b) -> {v | v = a * b} *)
fun annotated (a : int, b) = (Lib.log a; a * b)

(*: huge_trap : u -> {v | v} *)
fun huge_trap () =
  (170141183460469231731687303715884105728 : IntInf.int) = 170141183460469231731687303715884105729
(*: large : u -> {v | not v} *)
fun large () = (18446744073709551616 : IntInf.int) = 18446744073709551617
