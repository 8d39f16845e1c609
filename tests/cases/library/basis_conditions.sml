(* flags: --safety *)
(* expect: halves halves_trap digits digits_trap power power_trap rest rest_trap head head_trap *)
(* expect: grid grid_trap table table_trap whole whole_trap price hex *)
(* Partial functions of the Basis that are not built in. *)

fun halves x = IntInf.quotRem (x, 2)
fun halves_trap x = IntInf.quotRem (x, 0)
fun digits (x : IntInf.int) = IntInf.divMod (x, 10)
fun digits_trap (x : IntInf.int) = IntInf.divMod (10, x)
fun power n = IntInf.pow (2, n)
fun power_trap n = IntInf.pow (0, n)
fun rest s = Substring.extract (s, 0, SOME (size s))
fun rest_trap s = Substring.extract (s, 1, SOME (size s))
fun head s = if size s > 1 then Substring.substring (s, 0, 2) else Substring.full s
fun head_trap s = if size s > 0 then Substring.substring (s, 0, 2) else Substring.full s
fun grid l = Array2.array (length l, 3, 0)
fun grid_trap n = Array2.array (3, n, 0)
fun table f = Array2.tabulate Array2.RowMajor (2, 3, f)
fun table_trap f = Array2.tabulate Array2.RowMajor (~2, 3, f)
fun whole a = ArraySlice.slice (a, 0, SOME (Array.length a))
fun whole_trap a = ArraySlice.slice (a, 1, SOME (Array.length a))

(* A constructor cannot fail. *)
fun price x = Real.fmt (StringCvt.FIX (SOME 2)) x
fun hex n = Int.fmt StringCvt.HEX n
