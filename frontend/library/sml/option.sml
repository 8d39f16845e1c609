datatype option = datatype option
exception Option = Option

val getOpt = getOpt and isSome = isSome and valOf = valOf

fun filter p x = if p x then SOME x else NONE
fun join NONE = NONE | join (SOME inner) = inner
fun app _ NONE = () | app f (SOME x) = f x
fun map _ NONE = NONE | map f (SOME x) = SOME (f x)
fun mapPartial _ NONE = NONE | mapPartial f (SOME x) = f x
fun compose (f, g) x = map f (g x)
fun composePartial (f, g) x = mapPartial f (g x)
