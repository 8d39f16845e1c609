let outer n =
  (*: checked : {x | x > 0} -> {v | v > 0} *)
  let checked x = assert (x > 0); x in
  if n > 0 then checked n else 1

let careless n =
  (*: computed_trap : x -> {v | v > 0} *)
  let computed_trap = let k = 0 in fun x -> assert (x > k); x in
  computed_trap n

(*: second : {v | v = 2} *)
let first, second = assert (1 = 1); (1, 2)

(*: fourth_trap : {v | v = 2} *)
let third, fourth_trap = assert (1 = 2); (1, 2)
