(* expect: computed computed_trap stored stored_trap *)
let computed () = Lib.add 0
let computed_trap () = Lib.divide 0
let stored () = match Some Lib.double with Some f -> f 0 | None -> 0
let stored_trap () = match Some Lib.invert with Some f -> f 0 | None -> 0
