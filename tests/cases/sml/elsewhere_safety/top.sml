(* flags: --safety *)
(* expect: lower_trap upper_trap curried_trap last_trap unused capital bound_trap bound *)
fun lower_trap leaf = 0
fun upper_trap Fork = 0
fun curried_trap n (leaf, m) = n + m
fun last_trap (0, _) = 0 | last_trap (_, leaf) = 1
fun unused other = 0
fun capital (Head :: _) = false | capital [] = true
fun bound_trap t = let val leaf = t in 0 end
fun bound t = let val other = t in 0 end
