datatype t = Next of int | stop

fun Next x = x + 1
fun stop x = x - 1

(*: same : x -> {v | v = x} *)
fun same x = stop (Next x)
(*: same_bug : x -> {v | v = x} *)
fun same_bug x = Next x
