(* expect: formatted_trap *)
(*: nonempty : {s | length(s) > 0} -> v *)
let nonempty s = assert (String.length s > 0); succ

let formatted_trap () = let _g = Printf.ksprintf nonempty "" in ()

(*: unforced : l -> {v | v = 1} *)
let unforced (l : (int -> int) Lazy.t) =
  let r = ref 0 in
  try let _g = l in r := 1; raise Exit with Exit -> !r

(*: forced_trap : l -> {v | v = 1} *)
let forced_trap (l : (int -> int) Lazy.t) =
  let r = ref 0 in
  try let _g = Lazy.force l in r := 1; raise Exit with Exit -> !r
