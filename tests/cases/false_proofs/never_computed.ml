(* A predicate or a relation can carry a value out of its scope, but not what is known of it. *)
let limit = int_of_string "3" + 1

(*: predicate is_limit(a) = a = limit *)

(*: earlier : u -> {v | is_limit(v)} *)
let earlier () = limit

let branches n =
  if n > 0 then
    (*: never : {v | v > 0 /\ v < 0} *)
    let never : int = failwith "" in
    (*: predicate is_never(a) = a = never *)
    never
  else
    (*: other_branch_trap : {v | v > 0 /\ is_never(v)} *)
    let other_branch_trap = 0 in
    other_branch_trap

(*: (R) id : x -> {v | R(v) = R(x)} *)
let id x = x

module F (X : sig
  (*: n : {v | v > 0 /\ v < 0} *)
  val n : int
end) = struct
  (*: primitive relation Rparameter = \x. {X.n} *)
end

(* parameters: n *)
(*: parameter_trap : x -> {v | v > 0} *)
let parameter_trap (x : int) = ignore (id (*: [Rparameter] *) x); 0

(*: later_trap : x -> {v | v > 0} *)
let later_trap (x : int) = ignore (id (*: [Rlate] *) x); 0

let late : int = exit 0

(*: primitive relation Rlate = \x. {late} *)
