let count = ref 0

(* A call in this file gives 0, whatever its users do when they are loaded. *)
(*: get_weak : u -> {v | v = 0} *)
let get_weak () = !count

(*: get_bug : u -> {v | v = 1} *)
let get_bug () = !count
