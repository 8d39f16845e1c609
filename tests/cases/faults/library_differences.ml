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

(* It hashes each key, though no result depends on the hash. *)

(*: positive : {n | n > 0} -> v *)
let positive n = n + 1

(*: hashed : u -> v *)
let hashed () =
  let module H = Hashtbl.Make (struct include Int let hash _ = positive 1 end) in
  H.add (H.create 1) 0 ()

(*: hashed_trap : u -> v *)
let hashed_trap () =
  let module H = Hashtbl.Make (struct include Int let hash = positive end) in
  H.add (H.create 1) 0 ()

(* Before 5.4, `Array` has no `equal` and `Result` no `Syntax`, so these are the file's own. *)

(*: equal : {n | n > 0} -> v *)
let equal n = n + 1

module Syntax = struct
  (*: half : {n | n > 0} -> v *)
  let half n = n / 2
end

(*: older : u -> v *)
let older () = Array.(equal 1) + Result.(Syntax.half 1)

(*: older_trap : u -> v *)
let older_trap () = Array.(equal 0)

(*: submodule_trap : u -> v *)
let submodule_trap () = Result.(Syntax.half 0)

(* Before 5.4, `Stdlib` has no `Pair`. *)
module Pair = Syntax

(*: pair : u -> v *)
let pair () = Stdlib.(Pair.half 1)

(*: pair_trap : u -> v *)
let pair_trap () = Stdlib.(Pair.half 0)

(* Before 5.3, `take` is whatever the unknown module has. *)

module Both = struct include Elsewhere include List end

(*: taken : l -> {v | len(v) <= 1} *)
let taken l = let open List in take 1 l

(*: unknown_trap : l -> {v | len(v) <= 1} *)
let unknown_trap l = Both.take 1 l

(* A name that is defined after the `open` is in no doubt. *)
open Array

let compare a b = a - b

(*: own : u -> {v | v = 1} *)
let own () = compare 3 2
