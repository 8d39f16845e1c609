(* List functions, specified with the prelude's relations: [Rmem] holds the members of a list,
   [Robs] each pair that occurs in order, and [Roas] each pair in the opposite order. *)

(*: append : a -> b -> {v | Rmem(v) = Rmem(a) U Rmem(b)
                         /\ Robs(v) = Robs(a) U Robs(b) U (Rmem(a) X Rmem(b))} *)
let rec append a b = match a with [] -> b | x :: xs -> x :: append xs b

(* The spec of [go] is inferred. *)
(*: rev : l -> {v | Rmem(v) = Rmem(l) /\ Robs(v) = Roas(l)} *)
let rev l =
  let rec go acc = function [] -> acc | x :: xs -> go (x :: acc) xs in
  go [] l

(*: mem : x -> l -> {v | v <=> x in Rmem(l)} *)
let rec mem x = function [] -> false | y :: ys -> x = y || mem x ys

(*: dedup : l -> {v | Rmem(v) = Rmem(l) /\ forall (a, b) in Robs(v). a <> b} *)
let rec dedup = function
  | [] -> []
  | x :: xs -> if mem x xs then dedup xs else x :: dedup xs

(* A precondition: every caller must pass lists of one length, so the last case is never reached. *)
(*: zip : a -> {b | len(b) = len(a)} -> {v | Rmem[Rfst](v) = Rmem(a) /\ Rmem[Rsnd](v) = Rmem(b)} *)
let rec zip a b =
  match (a, b) with
  | [], [] -> []
  | x :: xs, y :: ys -> (x, y) :: zip xs ys
  | _ -> assert false

(* The spec of a higher-order function passes on whatever its argument promises. *)
(*: (Ra, Rb) map : (x -> {y | Rb(y) = Ra(x)}) -> l -> {v | Rmem[Rb](v) = Rmem[Ra](l)} *)
let rec map f = function [] -> [] | x :: xs -> f x :: map f xs

(*: keys : l -> {v | Rmem(v) = Rmem[Rfst](l)} *)
let keys l = map (fun (key, _) -> key) l
