datatype bool = datatype bool

val not = not

fun toString b = if b then "true" else "false"
