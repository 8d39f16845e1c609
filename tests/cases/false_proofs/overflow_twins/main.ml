(* flags: --overflow *)
(*: known : u -> {v | v = 1048577} *)
let known () = Lib.small + 1

(*: known_bug : u -> {v | v = 1048576} *)
let known_bug () = Lib.small + 1
