(* Textbook functions with one spec each. Their helpers, folds and loops are inferred. *)

(*: measure sum [] = 0 | (x :: xs) = x + sum(xs) *)

(*: sum_fold : l -> {v | v = sum(l)} *)
let sum_fold l = List.fold_left ( + ) 0 l

(*: sum_pos : {l | forall x in Rmem(l). x > 0} -> {v | v >= len(l)} *)
let sum_pos l = List.fold_left ( + ) 0 l

(*: sum_append : a -> b -> {v | sum(v) = sum(a) + sum(b)} *)
let sum_append a b = a @ b

(*: sum_rev : l -> {v | sum(v) = sum(l)} *)
let sum_rev l = List.rev l

(*: sum_map : l -> {v | sum(v) = sum(l) + len(l)} *)
let sum_map l = List.map (fun x -> x + 1) l

(*: max_opt : l -> {v | (v = None <=> l = []) /\ forall m in Ropt(v). m in Rmem(l) /\ forall x in Rmem(l). x <= m} *)
let max_opt l = List.fold_left (fun acc x -> match acc with None -> Some x | Some m -> Some (max m x)) None l

(*: last : l -> {v | Ropt(v) C= Rmem(l) /\ (v = None <=> l = [])} *)
let last l = let rec go = function [] -> None | [x] -> Some x | _ :: xs -> go xs in go l

let rec merge a b = match a, b with [], l | l, [] -> l | x :: xs, y :: ys -> if x <= y then x :: merge xs b else y :: merge a ys
let rec split = function [] -> [], [] | [x] -> [x], [] | x :: y :: r -> let a, b = split r in x :: a, y :: b

(*: msort : l -> {v | sorted(v) /\ Bmem(v) = Bmem(l)} *)
let rec msort = function [] -> [] | [x] -> [x] | l -> let a, b = split l in merge (msort a) (msort b)

(*: qsort : l -> {v | sorted(v) /\ Bmem(v) = Bmem(l)} *)
let rec qsort = function [] -> [] | p :: xs ->
  let rec part lo hi = function [] -> lo, hi | x :: r -> if x < p then part (x :: lo) hi r else part lo (x :: hi) r in
  let lo, hi = part [] [] xs in qsort lo @ p :: qsort hi

(*: qsort2 : l -> {v | sorted(v) /\ Rmem(v) = Rmem(l)} *)
let rec qsort2 = function [] -> [] | p :: xs -> qsort2 (List.filter (fun x -> x < p) xs) @ [p] @ qsort2 (List.filter (fun x -> x >= p) xs)

(*: selection : l -> {v | sorted(v) /\ Bmem(v) = Bmem(l)} *)
let rec selection = function [] -> [] | x :: xs ->
  let rec pick m acc = function [] -> m, acc | y :: ys -> if y < m then pick y (m :: acc) ys else pick m (y :: acc) ys in
  let m, rest = pick x [] xs in m :: selection rest

(*: compress : l -> {v | Rmem(v) = Rmem(l) /\ len(v) <= len(l)} *)
let compress l = let rec go = function a :: (b :: _ as t) -> if a = b then go t else a :: go t | s -> s in go l

(*: dup : l -> {v | len(v) = 2 * len(l) /\ Rmem(v) = Rmem(l)} *)
let dup l = List.concat_map (fun x -> [x; x]) l

(*: dup2 : l -> {v | len(v) = 2 * len(l) /\ Bmem(v) = Bmem(l) U Bmem(l)} *)
let dup2 l = List.fold_right (fun x acc -> x :: x :: acc) l []

(*: inter : a -> b -> {v | Rmem(v) = Rmem(a) inter Rmem(b)} *)
let inter a b = List.fold_left (fun acc x -> if List.mem x b then x :: acc else acc) [] a

(*: remove_all : x -> l -> {v | Rmem(v) = Rmem(l) - {x}} *)
let remove_all x l = let rec go acc = function [] -> List.rev acc | y :: ys -> go (if y = x then acc else y :: acc) ys in go [] l

(*: keep_order : p -> l -> {v | Robs(v) C= Robs(l)} *)
let keep_order p l = let rec go acc = function [] -> List.rev acc | y :: ys -> go (if p y then y :: acc else acc) ys in go [] l

(*: zip_index : l -> {v | Rmem[Rsnd](v) = Rmem(l) /\ forall (i, x) in Rmem(v). 0 <= i /\ i < len(l)} *)
let zip_index l = List.mapi (fun i x -> (i, x)) l

(*: zip_index2 : l -> {v | len(v) = len(l) /\ forall i in Rmem[Rfst](v). 0 <= i /\ i < len(l)} *)
let zip_index2 l = let rec go i = function [] -> [] | x :: xs -> (i, x) :: go (i + 1) xs in go 0 l

(*: swap_all : l -> {v | Rmem[Rfst](v) = Rmem[Rsnd](l)} *)
let swap_all l = List.map (fun (a, b) -> (b, a)) l

(*: index_of : x -> l -> {v | (v = None <=> not (x in Rmem(l))) /\ forall i in Ropt(v). 0 <= i /\ i < len(l)} *)
let index_of x l = let rec go i = function [] -> None | y :: ys -> if x = y then Some i else go (i + 1) ys in go 0 l

(*: all_pos : l -> {v | v <=> forall x in Rmem(l). x > 0} *)
let all_pos l = List.fold_left (fun ok x -> ok && x > 0) true l

(*: is_sorted : l -> {v | v <=> sorted(l)} *)
let is_sorted l = let rec go = function a :: (b :: _ as t) -> a <= b && go t | _ -> true in go l

(*: is_sorted2 : l -> {v | v <=> sorted(l)} *)
let is_sorted2 l = let rec go prev = function [] -> true | x :: t -> prev <= x && go x t in match l with [] -> true | x :: t -> go x t

(*: has_dup : l -> {v | v <=> not (forall (a, b) in Robs(l). a <> b)} *)
let rec has_dup = function [] -> false | x :: xs -> List.exists (fun y -> y = x) xs || has_dup xs

(*: range : a -> b -> {v | len(v) = max(b - a, 0) /\ sorted(v)} *)
let range a b = List.init (max (b - a) 0) (fun i -> a + i)

(*: range2 : a -> b -> {v | len(v) = max(b - a, 0)} *)
let range2 a b = let rec go i acc = if i < a then acc else go (i - 1) (i :: acc) in go (b - 1) []

(*: take : n -> l -> {v | len(v) <= len(l) /\ (n >= 0 => len(v) <= n) /\ Robs(v) C= Robs(l)} *)
let take n l = let rec go n acc = function x :: xs when n > 0 -> go (n - 1) (x :: acc) xs | _ -> List.rev acc in go n [] l

(*: take_exact : {n | n >= 0} -> l -> {v | len(v) = min(n, len(l))} *)
let take_exact n l = let rec go n = function x :: xs when n > 0 -> x :: go (n - 1) xs | _ -> [] in go n l

(*: rotate : n -> l -> {v | Bmem(v) = Bmem(l)} *)
let rotate n l = let rec go n l = if n <= 0 then l else match l with [] -> [] | x :: xs -> go (n - 1) (xs @ [x]) in go n l

(*: interleave : a -> b -> {v | len(v) = len(a) + len(b) /\ Rmem(v) = Rmem(a) U Rmem(b)} *)
let interleave a b = let rec go a b = match a with [] -> b | x :: xs -> x :: go b xs in go a b

(*: power : b -> {n | n >= 0} -> {v | b >= 1 => v >= 1} *)
let power b n = let rec go acc n = if n = 0 then acc else go (acc * b) (n - 1) in go 1 n

(*: fact : n -> {v | v >= 1} *)
let fact n = let r = ref 1 in for i = 1 to n do r := !r * i done; !r

(*: gauss : {n | n >= 0} -> {v | 2 * v = n * (n + 1)} *)
let gauss n = let s = ref 0 in for i = 1 to n do s := !s + i done; !s

(*: mult : {a | a >= 0} -> b -> {v | v = a * b} *)
let mult a b = let rec go i acc = if i = 0 then acc else go (i - 1) (acc + b) in go a 0

(*: isqrt : {n | n >= 0} -> {v | v * v <= n /\ n < (v + 1) * (v + 1)} *)
let isqrt n = let i = ref 0 in while (!i + 1) * (!i + 1) <= n do incr i done; !i

(*: mc91 : n -> {v | if n > 100 then v = n - 10 else v = 91} *)
let mc91 n = let rec f n = if n > 100 then n - 10 else f (f (n + 11)) in f n

(*: ack : {m | m >= 0} -> {n | n >= 0} -> {v | v > n} *)
let ack m n = let rec a m n = if m = 0 then n + 1 else if n = 0 then a (m - 1) 1 else a (m - 1) (a m (n - 1)) in a m n

(*: parity : {n | n >= 0} -> {v | v <=> n mod 2 = 0} *)
let parity n = let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) in even n

(*: min_max : x -> l -> {(lo, hi) | lo <= hi /\ forall y in Rmem(l). lo <= y /\ y <= hi} *)
let min_max x l = List.fold_left (fun (lo, hi) y -> (min lo y, max hi y)) (x, x) l

type 'a rose = Rose of 'a * 'a rose list
(*: relation Rlabels (Rose (x, cs)) = {x} U Rmem[Rlabels](cs) *)

(*: labels : t -> {v | Rmem(v) = Rlabels(t)} *)
let rec labels (Rose (x, cs)) = x :: List.concat_map labels cs

(*: labels2 : t -> {v | Rmem(v) = Rlabels(t)} *)
let labels2 t = let rec go acc (Rose (x, cs)) = List.fold_left go (x :: acc) cs in go [] t

(*: labels3 : t -> {v | Rmem(v) = Rlabels(t)} *)
let rec labels3 (Rose (x, cs)) = x :: List.flatten (List.map labels3 cs)

type 'a tree = L | N of 'a tree * 'a * 'a tree
(*: relation Rr (N (_, x, _)) = {x}; relation Rt = Rr*; bag Bt = Rr*;
    relation Rs (N (l, x, r)) = (Rt(l) X {x}) U ({x} X Rt(r)); relation Ro = Rs*;
    predicate bst(t) = forall (a, b) in Ro(t). a < b;
    measure size L = 0 | (N (l, _, r)) = size(l) + 1 + size(r);
    measure height L = 0 | (N (l, _, r)) = 1 + max(height(l), height(r)) *)

(*: bfs : t -> {v | Rmem(v) = Rt(t)} *)
let bfs t = let rec go acc = function [] -> acc | L :: q -> go acc q | N (l, x, r) :: q -> go (x :: acc) (q @ [l; r]) in go [] [t]

let rec ins x = function L -> N (L, x, L) | N (l, y, r) as t -> if x < y then N (ins x l, y, r) else if y < x then N (l, y, ins x r) else t
let rec inorder = function L -> [] | N (l, x, r) -> inorder l @ x :: inorder r

(*: build : l -> {t | bst(t) /\ Rt(t) = Rmem(l)} *)
let build l = List.fold_right ins l L

(*: tree_sort : l -> {v | sorted(v) /\ Rmem(v) = Rmem(l)} *)
let tree_sort l = inorder (List.fold_left (fun t x -> ins x t) L l)

(*: depth : t -> {v | v = height(t) /\ v <= size(t)} *)
let depth t = let rec go = function L -> 0 | N (l, _, r) -> 1 + max (go l) (go r) in go t

(*: count : t -> {v | v = size(t)} *)
let count t = let n = ref 0 in let rec walk = function L -> () | N (l, _, r) -> walk l; incr n; walk r in walk t; !n

(*: size_k : t -> {v | v = size(t)} *)
let size_k t = let rec go t k = match t with L -> k 0 | N (l, _, r) -> go l (fun a -> go r (fun b -> k (a + b + 1))) in go t (fun x -> x)

(*: rev_k : l -> {v | Robs(v) = Robs(l)} *)
let rev_k l = let rec go l k = match l with [] -> k [] | x :: xs -> go xs (fun r -> k (x :: r)) in go l (fun x -> x)

(*: sum_k : {n | n >= 0} -> {v | v >= n} *)
let sum_k n = let rec go n k = if n = 0 then k 0 else go (n - 1) (fun r -> k (r + n)) in go n (fun x -> x)

(*: lookup_all : keys -> env -> {v | len(v) <= len(keys) /\ Rmem(v) C= Rmem[Rsnd](env)} *)
let lookup_all keys env = List.filter_map (fun k -> List.assoc_opt k env) keys

(*: found : x -> l -> {v | v => x in Rmem(l)} *)
let found x l = let r = ref false in List.iter (fun y -> if y = x then r := true) l; !r

(*: found_exn : x -> l -> {v | not v => not (x in Rmem(l))} *)
let found_exn x l = try List.iter (fun y -> if y = x then raise Exit) l; false with Exit -> true

(*: pairs : a -> b -> {v | Rmem(v) C= Rmem(a) X Rmem(b)} *)
let pairs a b = List.concat_map (fun x -> List.map (fun y -> (x, y)) b) a

(*: chunks : l -> {v | Rmem[Rmem](v) = Rmem(l)} *)
let chunks l = let rec go cur acc = function [] -> cur :: acc | x :: xs -> if List.length cur = 3 then go [x] (cur :: acc) xs else go (x :: cur) acc xs in go [] [] l
