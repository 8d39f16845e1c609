(*: five : u -> {v | v = 5} *)
fun five () = 2 * 3 - 1
