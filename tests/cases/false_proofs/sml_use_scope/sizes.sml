val one = abs 1
val two = Int.max (1, 2)
val three = 1 + 2
val six = 10 - 3 - 1
