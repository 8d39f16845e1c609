(* expect: computed_trap listed_trap specified_trap *)
(* Each of these calls `pos` with 0 only where `x = x` can be false. *)

(*: pos : {x | x > 0} -> v *)
let pos x = assert (x > 0)

let computed = let c = 1 in fun x -> if x = x then () else pos (c - 1)
let listed = [ (fun x -> if x = x then () else pos 0) ]

(*: specified : x -> v *)
let specified x = if x = x then () else pos 0

(*: at_int : u -> v *)
let at_int () = computed 1; List.iter (fun f -> f 1) listed; specified 1

let computed_trap () = computed nan
let listed_trap () = List.iter (fun f -> f nan) listed
let specified_trap () = specified nan

(*: at_string : x -> n -> v *)
let rec at_string : 'a. 'a -> int -> unit = fun x n -> assert (x = x); if n > 0 then at_string "" 0

(*: at_float_trap : x -> n -> v *)
let rec at_float_trap : 'a. 'a -> int -> unit =
 fun x n -> assert (x = x); if n > 0 then at_float_trap nan 0
