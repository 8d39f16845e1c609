(*: count : l -> {v | v >= 0} *)
fun count l = length l
