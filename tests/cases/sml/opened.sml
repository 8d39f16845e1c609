(* flags: --safety *)
(* expect: summed ratio ratio_trap narrow_trap before_trap *)
(* A structure of the Basis hides all of its names, though only some are built in. *)

val most = 0
val maxOrd = 0

(*: own : u -> {v | v} *)
fun own () = let open Char in most = 0 end

(*: hidden_trap : u -> {v | v} *)
fun hidden_trap () = let open Char in maxOrd = 0 end

fun summed () = let open Array in foldl (op +) 0 (fromList [1, 2]) end

(* `div` may fail at a type that is not known to be `int`. *)
fun ratio v = Vector.length v div 2
fun ratio_trap (v, w) = Vector.length v div Vector.length w
fun narrow_trap (a, b) = Int32.div (a, b)
fun before_trap c = Char.pred c
