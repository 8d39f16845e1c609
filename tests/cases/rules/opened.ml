(* The result of a library functor hides the names that it has in OCaml, and no others. *)

module Ints = Set.Make (Int)

module Table = Hashtbl.Make (struct
  type t = int

  let equal = Int.equal
  let hash = Hashtbl.hash
end)

let to_array _ = 0
let to_list _ = []
let stats _ = { Hashtbl.num_bindings = 7; num_buckets = 0; max_bucket_length = 0; bucket_histogram = [||] }
let items__ _ = [ 1 ]

(*: own : u -> {v | v = 0} *)
let own () = Ints.(to_array (singleton 1))

(*: recent_trap : u -> {v | v = 1} *)
let recent_trap () = List.length Ints.(to_list (singleton 1))

(*: left_out_trap : u -> {v | v = 7} *)
let left_out_trap () = Table.(stats (create 1)).num_bindings

(*: private_trap : u -> {v | v = 0} *)
let private_trap () = List.length Queue.(items__ (create ()))
