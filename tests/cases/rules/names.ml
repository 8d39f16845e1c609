(* What the names in a spec mean. *)

(* A constant may be defined after the function whose spec mentions it. *)
module Sized : sig
  (*: most : {v | v > 0} *)
  val most : int

  (*: clamp : n -> {v | v <= most} *)
  val clamp : int -> int

  (*: clamp_bug : n -> {v | v < most} *)
  val clamp_bug : int -> int
end = struct
  let clamp n = min n 0
  let clamp_bug n = min n 10
  let most = 10
end

(* A signature's spec means the definitions around it, before those of the structure. *)
(*: measure flag [] = 0 | (_ :: _) = 1 *)
module type FLAGS = sig
  (*: test : l -> {v | v = flag(l)} *)
  val test : int list -> int

  (*: test_bug : l -> {v | v = flag(l)} *)
  val test_bug : int list -> int
end

module Flags : FLAGS = struct
  (*: measure flag [] = 5 | (_ :: _) = 5 *)
  let test (l : int list) = if l = [] then 0 else 1
  let test_bug (_ : int list) = 5
end

(* Definitions are the same only if their bound variables are. *)
type pair = Pair of int list * int list

(*: measure inner (Pair (s, t)) =
      (if forall a in Rmem(s). forall b in Rmem(t). b > 0 then 1 else 0)
      + (if forall c in {1}. false then 1 else 0);
    measure swapped (Pair (s, t)) = (if forall c in {1}. false then 1 else 0)
      + (if forall a in Rmem(s). forall b in Rmem(t). b > 0 then 1 else 0);
    measure outer (Pair (s, t)) = (if forall c in {1}. false then 1 else 0)
      + (if forall a in Rmem(s). forall b in Rmem(t). a > 0 then 1 else 0) *)

(*: alike : p -> {v | inner(p) = swapped(p)} *)
let alike (_ : pair) = ()

(*: alike_bug : p -> {v | inner(p) = outer(p)} *)
let alike_bug (_ : pair) = ()

(* A closure on a narrower type reaches more subterms. *)
type 'a tree = Leaf | Node of 'a * 'a tree * int tree

(*: relation Rtop (Node (x, _, _)) = {x};
    relation Rtop_int (Node (x, _, _)) = {x} | (Node (0, _, _)) = {0};
    relation Rspine = Rtop*; bag Bspine = Rtop*; bag Ball = Rtop_int* *)

(*: counted : t -> {v | forall x in Bspine(t). x in Rspine(t)} *)
let counted (_ : int tree) = ()

(*: counted_bug : t -> {v | forall x in Ball(t). x in Rspine(t)} *)
let counted_bug (_ : int tree) = ()
