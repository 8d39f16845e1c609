(* Three sorts. Each result is ordered, by [sorted], and a permutation, by the bag [Bmem]. *)

(*: predicate same(a, b) = Rmem(a) = Rmem(b) /\ Bmem(a) = Bmem(b) *)

(*: insert : x -> {l | sorted(l)} -> {v | sorted(v) /\ same(v, x :: l)} *)
let rec insert x = function
  | y :: ys when y < x -> y :: insert x ys
  | l -> x :: l

(*: insertion_sort : l -> {v | sorted(v) /\ same(v, l)} *)
let rec insertion_sort = function [] -> [] | x :: xs -> insert x (insertion_sort xs)

(*: merge : {a | sorted(a)} -> {b | sorted(b)}
      -> {v | sorted(v) /\ Rmem(v) = Rmem(a) U Rmem(b) /\ Bmem(v) = Bmem(a) U Bmem(b)} *)
let rec merge a b =
  match (a, b) with
  | [], l | l, [] -> l
  | x :: xs, y :: ys -> if x <= y then x :: merge xs b else y :: merge a ys

(*: halve : l -> {(a, b) | Rmem(a) U Rmem(b) = Rmem(l) /\ Bmem(a) U Bmem(b) = Bmem(l)} *)
let rec halve = function
  | [] -> ([], [])
  | x :: xs ->
      let a, b = halve xs in
      (x :: b, a)

(*: merge_sort : l -> {v | sorted(v) /\ same(v, l)} *)
let rec merge_sort = function
  | ([] | [ _ ]) as l -> l
  | l ->
      let a, b = halve l in
      merge (merge_sort a) (merge_sort b)

(*: partition : p -> l -> {(a, b) | Rmem(a) U Rmem(b) = Rmem(l) /\ Bmem(a) U Bmem(b) = Bmem(l)
                                 /\ (forall x in Rmem(a). x < p) /\ forall x in Rmem(b). x >= p} *)
let rec partition p = function
  | [] -> ([], [])
  | x :: xs ->
      let a, b = partition p xs in
      if compare x p < 0 then (x :: a, b) else (a, x :: b)

(*: quick_sort : l -> {v | sorted(v) /\ same(v, l)} *)
let rec quick_sort = function
  | [] -> []
  | p :: xs ->
      let a, b = partition p xs in
      quick_sort a @ (p :: quick_sort b)
