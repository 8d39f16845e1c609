(* flags: --safety *)
(* expect: passed passed_bug named named_bug folded_bug element element_trap *)
(* An operator owes the same however its pair of arguments reaches it. *)

fun passed (pair as (_, 2)) = Int.quot pair | passed _ = 0
fun passed_bug pair = Int.quot pair

fun named x = let val f = op div in f (x, 2) end
fun named_bug x = let val f = op div in f (2, x) end

fun folded_bug l = foldl (op mod) 1 l

fun element (pair as (s, i)) = if 0 <= i andalso i < size s then String.sub pair else #" "
fun element_trap pair = Array.sub pair
