(* The limits of the type depend on the compiler, so they are left unknown. *)

type int = int

fun min (a : int, b) = if a <= b then a else b
fun max (a : int, b) = if a >= b then a else b
fun compare (a : int, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun sign n = if n < 0 then ~1 else if n = 0 then 0 else 1
fun sameSign (a, b) = sign a = sign b
fun toInt (n : int) = n
val fromInt = toInt
fun quot (a, b) = Stdlib./ a b
fun rem (a, b) = Primitives.remainder a b

fun toString n =
  let val digits = Stdlib.string_of_int n
  in if n < 0 then "~" ^ substring (digits, 1, size digits - 1) else digits end

val op + : int * int -> int = op + and op - : int * int -> int = op -
val op * : int * int -> int = op * and ~ : int -> int = ~ and abs : int -> int = abs
val op div : int * int -> int = op div and op mod : int * int -> int = op mod
val op < : int * int -> bool = op < and op <= : int * int -> bool = op <=
val op > : int * int -> bool = op > and op >= : int * int -> bool = op >=
