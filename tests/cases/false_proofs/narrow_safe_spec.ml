(* flags: --safety *)
(* expect: filled empty_trap *)
(* The wrapper's own check is at a type that the `safe` spec does not fit. *)

(*: safe first : {l | Rmem[Rfst](l) <> {}} -> v *)
external first : 'a list -> int = "first"

let wrapper l = first l
let filled () = wrapper [ (1, 2) ]
let empty_trap () = wrapper ([] : (int * int) list)

(*: keyed_trap : l -> v;
    keyed_trap : l -> {v | Rmem[Rfst](l) <> {}};
    safe keyed_trap : {l | Rmem[Rfst](l) <> {}} -> v *)
let keyed_trap (_ : 'a list) = 0
