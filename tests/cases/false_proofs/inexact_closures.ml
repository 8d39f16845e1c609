(* expect: at_int at_float_trap *)
(*: wrapped : u -> v *)
let wrapped () =
  let f = match Some (fun x -> assert (x = x)) with Some g -> (fun y -> g y) | None -> ignore in
  f 1; f "a"

(*: wrapped_trap : u -> v *)
let wrapped_trap () =
  let f = match Some (fun x -> assert (x = x)) with Some g -> (fun y -> g y) | None -> ignore in
  f 1; f nan

(* At float the spec does not hold, and nor does what it promises the callback. *)
let outer x k =
  (*: call : ({y | y > 0} -> z) -> w *)
  let call k = if x = x then k 1 else k 0 in
  call k

(*: promised : u -> v *)
let promised () = outer 1 (fun y -> assert (y > 0))

(*: promised_trap : u -> v *)
let promised_trap () = outer nan (fun y -> assert (y > 0))

(*: pos : {x | x > 0} -> v *)
let pos x = assert (x > 0); x

let reflexive x = if x = x then 1 else pos 0

(*: at_int : u -> v *)
let at_int () = reflexive 1

let at_float_trap () = reflexive nan
