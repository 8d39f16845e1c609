(* flags: --overflow *)
(*: positive : x -> {v | v >= 0} *)
fun positive (x : IntInf.int) = if x + 0 > 0 then x else 0

(*: small_trap : x -> {v | v <= 4611686018427387903} *)
fun small_trap (x : IntInf.int) = if x + 0 > 0 then x else 0
