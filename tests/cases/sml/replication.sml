(* A replication brings only the constructors that were declared with the type. *)
structure Shown = struct datatype t = one | two val last = two end
datatype a = datatype Shown.t
datatype b = datatype a
(*: shown : u -> {v | v = 2} *)
fun shown () = case Shown.last of one => 1 | two => 2

structure Hidden : sig type t val last : t end = struct datatype t = red | blue val last = blue end
datatype c = datatype Hidden.t
(*: hidden_trap : u -> {v | v = 2} *)
fun hidden_trap () = case Hidden.last of red => 1 | _ => 2

abstype d = up | down with val bottom = down end
datatype e = datatype d
(*: abstract_trap : u -> {v | v = 2} *)
fun abstract_trap () = case bottom of up => 1 | _ => 2

structure Alias = struct datatype t = left | right type u = t val last = right end
datatype f = datatype Alias.u
(*: abbreviation_trap : u -> {v | v = 2} *)
fun abbreviation_trap () = case Alias.last of left => 1 | _ => 2

structure Sealed :> sig datatype t = yes | no end = struct datatype t = yes | no end
datatype g = datatype Sealed.t
(*: sealed : u -> {v | v = 2} *)
fun sealed () = case no of yes => 1 | _ => 2

functor Copy (X : sig datatype t = on | off end) = struct
  datatype t = datatype X.t
  (*: parameter : u -> {v | v = 2} *)
  fun parameter () = case off of on => 1 | _ => 2
end
structure Copied = Copy (struct datatype t = on | off end)

datatype h = datatype option
datatype i = datatype bool
(*: basis : u -> {v | v = 2} *)
fun basis () = case SOME true of NONE => 1 | _ => 2
