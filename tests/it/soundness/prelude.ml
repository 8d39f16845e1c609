(* What generated functions can call. Every spec here is true. *)

type tree = Leaf | Node of tree * int * tree
type cell = { mutable slot : int; fixed : int }

exception Stop of int

(*: relation Rroot (Node (_, x, _)) = {x};
    relation Rtmem = Rroot*;
    measure size Leaf = 0 | (Node (l, _, r)) = size(l) + 1 + size(r) *)

(*: need : n -> {v | n > 0} *)
let need n = if n <= 0 then raise Exit

(*: filled : l -> {v | Rmem(l) <> {}} *)
let filled (l : int list) = if l = [] then raise Exit

(*: lower : {n | n > 0} -> {v | v >= 0 /\ v < n} *)
let lower n = n - 1

(*: first : {l | len(l) > 0} -> {v | v in Rmem(l)} *)
let first (l : int list) = match l with x :: _ -> x | [] -> raise Exit

(*: between : a -> {b | a <= b} -> {v | a <= v /\ v <= b} *)
let between a b = if a < b then a + 1 else a

(*: flip : a -> b -> {v | Rmem(v) = Rmem(a) U Rmem(b) /\ len(v) = len(a) + len(b)} *)
let rec flip a b = match a with [] -> b | x :: xs -> flip xs (x :: b)

(*: graft : x -> t -> {v | Rtmem(v) = {x} U Rtmem(t)} *)
let rec graft x = function Leaf -> Node (Leaf, x, Leaf) | Node (l, y, r) -> Node (graft x r, y, l)

(*: twice : (x -> {y | y >= x}) -> n -> {v | v >= n} *)
let twice f (n : int) : int = f (f n)

(*: reflexive : x -> {v | v} *)
let reflexive x = x = x

let counter = ref 0
let next () = incr counter; !counter
let second _ b = b
let ordered a b = a <= b || b <= a
let call f = f ()
let bump r = r := !r + 1
let rec count n = function [] -> n | _ :: xs -> count (n + 1) xs
let rec labels = function Leaf -> [] | Node (l, x, r) -> labels l @ (x :: labels r)
let rec without x = function [] -> [] | y :: ys -> if x = y then ys else y :: without x ys

(*: (R) any : (x -> {b | b <=> R(x) <> {}}) -> l -> {v | v <=> Rmem[R](l) <> {}} *)
let rec any p = function [] -> false | x :: xs -> p x || any p xs
