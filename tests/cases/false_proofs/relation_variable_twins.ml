(*: (R) tag : x -> {b | b <=> R(x) = {}} -> v *)
let tag (x : int) (b : bool) =
  (*: inner : u -> {v | v = 1 /\ (b <=> R(x) = {})} *)
  let inner () = 1 in
  ignore (inner ());
  1

(*: both : u -> {v | v = 2} *)
let both () = tag (*: [RNeq 0] *) 0 true + tag (*: [REq 0] *) 0 false

(*: both_bug : u -> {v | v = 3} *)
let both_bug () = tag (*: [RNeq 0] *) 0 true + tag (*: [REq 0] *) 0 false
