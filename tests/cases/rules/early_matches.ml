(* flags: --safety *)
(* expect: given_some given_none_trap local_some local_none_trap staged staged_trap *)
(* expect: own_name_trap sized sized_trap *)
(* A partial application may match the arguments that it has. *)

(*: divide : {x | x <> None} -> {y | y > 0} -> v *)
let divide (Some x) y = x / y

let given_some () = let _ = divide (Some 1) in 0
let given_none_trap () = let _ = divide None in 0

let local_some () =
  let rec f (Some x) y = if y <= 0 then x else f (Some x) (y - 1) in
  let _ = f (Some 1) in
  f (Some 1) 1

let local_none_trap () =
  let rec f (Some x) y = if y <= 0 then x else f (Some x) (y - 1) in
  let _ = f None in
  f (Some 1) 1

let staged () =
  let rec f x =
    match x with Some z -> fun y -> if y = 0 then z else (ignore (f (Some 2)); f x (y - 1))
  in
  f (Some 1) 1

let staged_trap () =
  let rec f x =
    match x with Some z -> fun y -> if y = 0 then z else (ignore (f None); f x (y - 1))
  in
  f (Some 1) 1

(* Other names for the library's partial functions. *)
let own_name_trap (l : int list) = Stdlib__List.hd l
let sized () = Array.make 1 0
let sized_trap () = Array.make (-1) 0
