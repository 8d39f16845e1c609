type 'a array = 'a array

fun array (n, x) = if n < 0 then raise Size else Stdlib.Array.make n x
val fromList = Stdlib.Array.of_list
fun tabulate (n, f) = fromList (List.tabulate (n, f))
val length = Stdlib.Array.length
fun sub (a, i) = Stdlib.Array.get a i
fun update (a, i, x) = Stdlib.Array.set a i x
