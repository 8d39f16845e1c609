(* expect: first guarded both_bug careless_bug at_bug careful dead dead_loop *)
let at_bug a i = a.(i)
let careful a = if Array.length a > 0 then at_bug a 0 else 0
let careless_bug a = at_bug a 1
let first a = careful a
let both_bug a = careful a + careless_bug a

(*: guarded : {a | length(a) > 1} -> v *)
let guarded a = careless_bug a + 0

let dead a = at_bug a 5
let rec dead_loop a = 1 / a + dead_loop a
