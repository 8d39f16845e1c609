(* Latin-1, with CRLF line ends. *)
(*: same : u -> {v | v = "é"} *)
let same () = "\233"

(*: either : u -> {v | 3 <= v /\ v <= 4} *)
let either () = String.length {|a
b|}

(*: quoted_trap : u -> {v | v = 3} *)
let quoted_trap () = String.length {|a
b|}

(*: pattern_trap : u -> {v | v} *)
let pattern_trap () = match "a\nb" with "a
b" -> true | _ -> false

(*: format : n -> {v | v = n} *)
let format n = Printf.printf "a
%d" n; n
