(* flags: --safety *)
(* expect: first first_trap value value_trap letter letter_trap half half_trap part part_trap *)
(* The signatures of the Basis are not built in, but its structures keep their conditions under them. *)

structure L : LIST = List
structure O : OPTION = Option
structure C : CHAR = Char
structure I : INTEGER = Int
structure S : STRING = String

fun first (x : int) = L.hd [x]
fun first_trap (l : int list) = L.hd l
fun value (x : int) = O.valOf (SOME x)
fun value_trap (x : int option) = O.valOf x
fun letter () = C.chr 65
fun letter_trap () = C.chr 256
fun half (n : int) = I.div (n, 2)
fun half_trap (n : int) = I.div (2, n)
fun part s = S.substring (s, 0, size s)
fun part_trap s = S.substring (s, 1, size s)
