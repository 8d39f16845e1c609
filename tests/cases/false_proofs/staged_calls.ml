(* flags: --safety *)
(* expect: share_once share_twice_trap raised_trap *)
(* These functions run code between their arguments, once for each partial application. *)

(*: counter : start -> step -> v *)
let counter start = let r = ref start in fun step -> r := !r + step; !r

(*: once : u -> {v | v = 1} *)
let once () = counter 0 1

(*: twice_bug : u -> {v | v = 1} *)
let twice_bug () = let next = counter 0 in let _ = next 1 in next 1

(*: safe stepper : start -> {step | step > 0} -> v *)
let stepper start = let r = ref start in fun step -> r := !r + step; !r

let share_once () = let next = stepper 0 in 10 / (next 1 - 2)
let share_twice_trap () = let next = stepper 0 in let _ = next 1 in 10 / (next 1 - 2)

(*: safe early : a -> {b | b > 0} -> v *)
let early a = if a then raise Exit else fun b -> b + 0

let raised_trap a =
  let r = ref 0 in
  try let _g = early a in r := 1; raise Exit with Exit -> 1 / !r
