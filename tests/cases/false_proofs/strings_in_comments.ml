(* An extension with no name opens no string, so the code between the two comments is real. *)
(*: hidden_bug : x -> {v | v > 0} *)
let hidden_bug x = 1 (* {%| *) - x (* |} *)

(*: quoted : x -> {v | v > 0} *)
let quoted (x : int) = 1 (* {%name| *) - x (* |} *)
