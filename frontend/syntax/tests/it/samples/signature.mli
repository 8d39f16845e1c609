(* Rare syntax. Each item starts a line. *)
val ( .%[]<- ) : 'a. 'a -> unit
external f : int -> int = "f";;
type t := int and u := string
type t += A
exception E : int -> exn
module M := N.O
module A = B.C
module F (X : S) : sig end
module rec P : S and Q : T
module type S := sig end
open! F(X)
include module type of M with module type T = U
class c : int -> object end
val%ext x : [%t]
