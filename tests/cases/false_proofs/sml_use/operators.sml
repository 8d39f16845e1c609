infixr 6 -
fun other () = 1
