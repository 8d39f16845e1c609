(* What holds of the library on every OCaml from 4.13 to 5.4, and what holds only on some. *)

(*: few : n -> l -> {v | len(v) <= len(l) /\ (n <= 0 => v = [])} *)
let few n l = List.take n l

(*: taken_trap : n -> l -> {v | v >= 0} *)
let taken_trap n l = ignore (List.take n l); n

(*: dropped_trap : n -> l -> {v | v >= 0} *)
let dropped_trap n l = ignore (List.drop n l); n

(*: rest : {n | n >= 0} -> l -> {v | len(v) = max(len(l) - n, 0)} *)
let rest n l = List.drop n l

(*: rest_trap : n -> l -> {v | len(v) = max(len(l) - n, 0)} *)
let rest_trap n l = List.drop n l

(* A table compares a key only with those in its bucket. *)
module Picky = Hashtbl.Make (struct
  type t = int

  let equal a b = if a = b then true else raise Exit
  let hash n = n
end)

(*: found : u -> {v | v} *)
let found () = let table = Picky.create 16 in Picky.add table 1 (); Picky.mem table 1

(*: found_trap : u -> {v | v} *)
let found_trap () = let table = Picky.create 16 in Picky.add table 1 (); Picky.mem table 2
