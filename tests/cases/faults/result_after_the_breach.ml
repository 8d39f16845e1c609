(* expect: items_bug *)
(* After the breach, the result rests on how a set with a changed key is laid out. *)
let least = ref 0

module Cells = Set.Make (struct type t = int ref let compare = compare end)

(*: moved : {n | n > 0} -> v *)
let moved n =
  let cells = Cells.add least (Cells.singleton (ref 1)) in
  least := 2;
  if Cells.mem least cells then n else 1

let items_bug () = moved 0
