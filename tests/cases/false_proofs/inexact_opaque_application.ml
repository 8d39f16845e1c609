(* must fail *)
(* No copy is made for this application, and at float `f` calls `pos` with 0. *)
(*: pos : {x | x > 0} -> v *)
let pos x = assert (x > 0); x

module F (X : sig type t val x : t end) = struct let f () = pos (if X.x = X.x then 1 else 0) end
module rec M : sig val f : unit -> int end = F (struct type t = float let x = nan end)
