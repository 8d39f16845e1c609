(* What several modules share. It is apart so that using [List] does not load all of [Seq]. *)

type 'a node = Nil | Cons of 'a * (unit -> 'a node)

(* The first field of each type whose real representation is not the one here. Being abstract, it
   keeps polymorphic comparison of that type from being taken as exact. *)
type hidden

external hidden : hidden = "%hidden"

(* Stands for a choice between two values that OCaml leaves open. *)
external choose_first : 'a -> 'a -> bool = "choose_first"

let either a b = if choose_first a b then a else b

(* True in some supported versions of OCaml, and false in others. *)
let in_some_versions () = choose_first true false

(* The same items, in an order that OCaml leaves open. *)
external any_order : 'a list -> 'a list = "any_order"

(* The same, for a search whose result does not depend on the order unless its test has an effect. *)
external search_order : 'a list -> 'a list = "identity"

(* The same value, but no proof rests on it. It is for a container that may change while it is being
   traversed, and for a callback that OCaml calls on other arguments than the code here does. *)
external opaque : 'a -> 'a = "identity"

(* OCaml may call these functions here, any number of times and on any arguments. *)
external may_call : 'a -> unit = "nothing"

let rec seq_of_list l () = match l with [] -> Nil | x :: xs -> Cons (x, seq_of_list xs)
let rec list_of_seq s = match s () with Nil -> [] | Cons (x, rest) -> x :: list_of_seq rest

let rec iter_seq (f : 'a -> unit) s =
  match s () with Nil -> () | Cons (x, rest) -> f x; iter_seq f rest
