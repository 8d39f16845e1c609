(* error: line 10 names functor *)
module Make (X : sig
  (*: assume bound : {v | false} *)
  val bound : int
end) =
struct
  (*: predicate is_small(n) = n < X.bound *)
end

(*: zero : u -> {v | Make.is_small(v)} *)
let zero () = 0
