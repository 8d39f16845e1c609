(* flags: --safety *)
(* expect: filled other_type empty_trap wrapper_trap *)

(*: safe first : {l | Rmem[Rfst](l) <> {}} -> v *)
external first : 'a list -> int = "first"

let filled () = first [ (1, 2) ]
let other_type () = first [ 1 ]
let empty_trap () = first ([] : (int * int) list)

(* Its callers may use it at the type of the `safe` spec. *)
let wrapper_trap l = first l

(*: keyed_trap : l -> v;
    keyed_trap : l -> {v | Rmem[Rfst](l) <> {}};
    safe keyed_trap : {l | Rmem[Rfst](l) <> {}} -> v *)
let keyed_trap (_ : 'a list) = 0
