(* A callback is run once to guess a relation. That run must not count as its check. *)

(*: (R) some : (x -> {b | b <=> R(x) <> {}}) -> l -> {v | v <=> Rmem[R](l) <> {}} *)
let rec some p = function [] -> false | x :: xs -> p x || some p xs

(*: sibling : l -> v *)
let sibling l =
  let rec outer n = n > 0 && some (fun x -> ignore (inner (abs x)); true) l
  and inner x = assert (x >= 0); outer 0 in
  outer 1

(*: sibling_bug : l -> v *)
let sibling_bug l =
  let rec outer n = n > 0 && some (fun x -> ignore (inner (abs x)); true) l
  and inner x = assert (x > 0); outer 0 in
  outer 1
