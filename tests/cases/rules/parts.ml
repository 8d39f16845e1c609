(* Functions that a spec describes as parts of a value. *)

(*: pair : ({x | x > 0} -> {y | y > 0}, n) *)
let pair = ((fun (x : int) -> x), 1)

(*: first : u -> {v | v > 0} *)
let first () = fst pair 1

(*: first_trap : u -> v *)
let first_trap () = fst pair 0

(*: second_use_trap : u -> v *)
let second_use_trap () = first () + fst pair 1 + fst pair 0

(*: keyed : ({l | Rmem[Rfst](l) <> {}} -> y, n) *)
let keyed = ((fun l -> List.hd l), 1)

(*: instance : u -> v *)
let instance () = fst keyed [ (1, 2) ]

(*: instance_trap : u -> v *)
let instance_trap () = fst keyed ([] : int list)

module Given (X : sig
  (*: pair : ({x | x > 0} -> y, n) *)
  val pair : (int -> int) * int
end) =
struct
  (*: given : u -> v *)
  let given () = fst X.pair 1

  (*: given_trap : u -> v *)
  let given_trap () = fst X.pair 0
end

(*: make : u -> ({n | n > 0} -> x -> {b | b}, k) *)
let make () = ((fun (_ : int) x -> x = x), 0)

(*: returned : u -> {v | v} *)
let returned () = fst (make ()) 1 2

(*: returned_bug : u -> {v | v} *)
let returned_bug () = fst (make ()) 1 nan

(*: tell : ({b | b} -> u) -> x -> w *)
let tell k x = k (x = x)

(*: told : u -> v *)
let told () = tell (fun b -> assert b) 1

(*: told_trap : u -> v *)
let told_trap () = tell (fun b -> assert b) nan

(*: kept : u -> v *)
let kept () =
  let check = Some (fun x -> assert (x = x)) in
  Option.iter (fun f -> f 0) check

(*: kept_bug : u -> v *)
let kept_bug () =
  let check = Some (fun x -> assert (x = x)) in
  Option.iter (fun f -> f nan) check
