(* flags: --safety *)
(* expect: opened_trap alias_trap included_trap nested_trap inner_trap several_trap divided_trap *)
(* expect: power_trap power table_trap table size missing *)
(* A partial function of the Basis is known however it is reached. *)

structure Letters = CharVector
structure Bytes = struct open Word8Array end

fun opened_trap v = let open Vector in sub (v, 0) end
fun alias_trap s = Letters.sub (s, 0)
fun included_trap a = Bytes.sub (a, 0)
fun nested_trap s = Text.CharVector.sub (s, 0)
fun inner_trap c = let open Text in Char.pred c end
fun several_trap s = let open Vector ArraySlice Elsewhere in subslice s end
fun divided_trap n = let open IntInf in divMod (n, n) end
fun power_trap (n : int) = IntInf.pow (0, n)
fun power (n : int) = IntInf.pow (2, n)
fun table_trap n = Vector.tabulate (n - 1, fn i => i)
fun table n = Vector.tabulate (Int.abs n, fn i => i)
fun size v = let open Vector in length v end
fun missing q = Elsewhere.sub (q, 1)
