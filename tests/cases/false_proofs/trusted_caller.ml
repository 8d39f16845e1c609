(* flags: --safety *)
(* must fail *)
(* `f` proves its result from its `safe` condition, so even a trusted caller owes that. *)
(*: safe f : {x | x > 0} -> v;
    f : x -> {v | v > 0} *)
let f (x : int) = x

(*: assume t : u -> v *)
let t () = f 0
