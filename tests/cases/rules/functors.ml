(* Functors: a body is proved once from its parameter's specs, and each argument must meet them. *)

module type Step = sig
  (*: next : n -> {v | v > n} *)
  val next : int -> int
end

module Twice (S : Step) = struct
  (*: run : n -> {v | v > n + 1} *)
  let run n = S.next (S.next n)
end

module By_one = Twice (struct let next n = n + 1 end)

(*: applied : n -> {v | v > n} *)
let applied n = By_one.run n

(*: applied_bug : n -> {v | v > n + 2} *)
let applied_bug n = By_one.run n

module Ints = Set.Make (Int)

(*: added : x -> s -> {v | v} *)
let added x s = Ints.mem x (Ints.add x s)

(*: added_bug : x -> y -> {v | v} *)
let added_bug x y = Ints.mem y (Ints.add x Ints.empty)

(*: not_added : x -> {y | y <> x} -> {v | not v} *)
let not_added x y = Ints.mem y (Ints.add x Ints.empty)

(* Its comparison identifies different values, so the library's specs do not hold of it. *)
module Parities = Set.Make (struct
  type t = int
  let compare a b = compare (a land 1) (b land 1)
end)

(*: not_added_bug : x -> {y | y <> x} -> {v | not v} *)
let not_added_bug x y = Parities.mem y (Parities.add x Parities.empty)

module Names = Map.Make (String)

(*: bound : k -> d -> m -> {v | v} *)
let bound k (d : int) m = Names.mem k (Names.add k d m)

(*: bound_bug : k -> d -> m -> {v | v} *)
let bound_bug k (d : int) m = Names.mem k (Names.remove k (Names.add k d m))

module Once (S : sig
  (*: step_trap : n -> {v | v > n} *)
  val step_trap : int -> int
end) =
struct
  let run = S.step_trap
end

module Still = struct let step_trap n = n end
module Idle = Once (Still)

(* expect: unseen_trap *)
(* Code outside the subset cannot be shown to give a functor what it asks for. *)
module Counted (X : sig
  (*: assume n : {v | v > 0} *)
  val n : int
end) =
struct
  (*: count : u -> {v | v > 0} *)
  let count () = X.n
end

let unseen_trap () =
  let module M = Counted (struct let n = 0 end) in
  ignore `Tag;
  M.count ()
