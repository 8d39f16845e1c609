(* Programs with one spec each and no other annotation. *)

(* Accumulators. *)

(*: measure sum [] = 0 | (x :: xs) = x + sum(xs) *)

(*: total : l -> {v | v = sum(l)} *)
let total l =
  let rec go acc = function [] -> acc | x :: xs -> go (acc + x) xs in
  go 0 l

(*: append : a -> b -> {v | Robs(v) = Robs(a) U Robs(b) U (Rmem(a) X Rmem(b)) /\ len(v) = len(a) + len(b)} *)
let append a b =
  let rec onto acc = function [] -> acc | x :: xs -> onto (x :: acc) xs in
  onto b (onto [] a)

(*: evens : l -> {v | Rmem(v) C= Rmem(l) /\ forall x in Rmem(v). x mod 2 = 0} *)
let evens l =
  let rec go acc = function
    | [] -> List.rev acc
    | x :: xs -> if x mod 2 = 0 then go (x :: acc) xs else go acc xs
  in
  go [] l

(*: largest : {l | l <> []} -> {v | v in Rmem(l) /\ forall x in Rmem(l). x <= v} *)
let largest l =
  let rec go best = function [] -> best | x :: xs -> go (if x > best then x else best) xs in
  match l with x :: xs -> go x xs | [] -> assert false

(*: split_at : {n | n >= 0} -> {l | n <= len(l)} -> {(a, b) | len(a) = n /\ Bmem(a) U Bmem(b) = Bmem(l)} *)
let split_at n l =
  let rec go i acc rest =
    match rest with x :: xs when i > 0 -> go (i - 1) (x :: acc) xs | _ -> (List.rev acc, rest)
  in
  go n [] l

(*: unique : l -> {v | Rmem(v) = Rmem(l) /\ forall (a, b) in Robs(v). a <> b} *)
let unique l =
  let rec go seen = function
    | [] -> seen
    | x :: xs -> if List.mem x seen then go seen xs else go (x :: seen) xs
  in
  go [] l

(* Zippers. *)

type 'a zipper = { left : 'a list; focus : 'a; right : 'a list }

(*: relation Ritems {left; focus; right} = Rmem(left) U {focus} U Rmem(right);
    measure size {left; right} = len(left) + 1 + len(right) *)

(*: rewind : z -> {v | Ritems(v) = Ritems(z) /\ v.left = [] /\ size(v) = size(z)} *)
let rewind z =
  let rec go z =
    match z.left with [] -> z | x :: left -> go { left; focus = x; right = z.focus :: z.right }
  in
  go z

(*: to_list : z -> {v | Rmem(v) = Ritems(z) /\ len(v) = size(z)} *)
let to_list z = List.fold_left (fun acc x -> x :: acc) (z.focus :: z.right) z.left

let step z =
  match z.right with [] -> z | x :: right -> { left = z.focus :: z.left; focus = x; right }

(*: advance : n -> z -> {v | Ritems(v) = Ritems(z)} *)
let advance n z =
  let current = ref z in
  for _ = 1 to n do current := step !current done;
  !current

(* Folds. *)

(*: count : p -> l -> {v | 0 <= v /\ v <= len(l)} *)
let count p l = List.fold_left (fun n x -> if p x then n + 1 else n) 0 l

(*: flatten : ls -> {v | Rmem(v) = Rmem[Rmem](ls)} *)
let flatten ls = List.fold_right (fun l acc -> l @ acc) ls []

(*: smallest : x -> l -> {v | v <= x /\ forall y in Rmem(l). v <= y} *)
let smallest x l = List.fold_left min x l

(*: unzip : l -> {(a, b) | Rmem(a) = Rmem[Rfst](l) /\ Rmem(b) = Rmem[Rsnd](l) /\ len(a) = len(b)} *)
let unzip l = List.fold_right (fun (x, y) (xs, ys) -> (x :: xs, y :: ys)) l ([], [])

(*: holds : x -> l -> {v | v <=> x in Rmem(l)} *)
let holds x l = List.fold_left (fun found y -> found || x = y) false l

let rec insert x = function y :: ys when y <= x -> y :: insert x ys | l -> x :: l

(*: sort : l -> {v | sorted(v) /\ Bmem(v) = Bmem(l)} *)
let sort l = List.fold_left (fun acc x -> insert x acc) [] l

(*: collect : l -> {v | Robs(v) = Roas(l) /\ len(v) = len(l)} *)
let collect l =
  let acc = ref [] in
  List.iter (fun x -> acc := x :: !acc) l;
  !acc

(* Index loops. *)

(*: index : a -> x -> {v | -1 <= v /\ v < length(a)} *)
let index a (x : int) =
  let found = ref (-1) in
  for i = 0 to Array.length a - 1 do if a.(i) = x then found := i done;
  !found

(*: elements : a -> {v | len(v) = length(a)} *)
let elements a =
  let acc = ref [] in
  for i = Array.length a - 1 downto 0 do acc := a.(i) :: !acc done;
  !acc

(*: lower_bound : a -> x -> {v | 0 <= v /\ v <= length(a)} *)
let lower_bound a (x : int) =
  let lo = ref 0 and hi = ref (Array.length a) in
  while !lo < !hi do
    let mid = (!lo + !hi) / 2 in
    assert (0 <= mid && mid < Array.length a);
    if a.(mid) < x then lo := mid + 1 else hi := mid
  done;
  !lo

(*: spaces : s -> {v | 0 <= v /\ v <= length(s)} *)
let spaces s =
  let n = ref 0 in
  for i = 0 to String.length s - 1 do if s.[i] = ' ' then incr n done;
  !n

(*: drain : l -> {v | Rmem(v) = Rmem(l) /\ Robs(v) = Roas(l)} *)
let drain l =
  let rest = ref l and acc = ref [] in
  while !rest <> [] do
    acc := List.hd !rest :: !acc;
    rest := List.tl !rest
  done;
  !acc

(*: upto : lo -> hi -> {v | sorted(v) /\ forall x in Rmem(v). lo <= x /\ x <= hi} *)
let upto lo hi =
  let rec go i acc = if i < lo then acc else go (i - 1) (i :: acc) in
  go hi []

(* Arithmetic. *)

(*: triple : {n | n >= 0} -> {v | v = 3 * n} *)
let triple n =
  let rec go i acc = if i = 0 then acc else go (i - 1) (acc + 3) in
  go n 0

(*: gcd : {a | a > 0} -> {b | b >= 0} -> {v | v > 0} *)
let gcd a b =
  let rec go a b = if b = 0 then a else go b (a mod b) in
  go a b

(*: divide : {a | a >= 0} -> {(q, r) | a = 7 * q + r /\ 0 <= r /\ r < 7} *)
let divide a =
  let rec go q r = if r < 7 then (q, r) else go (q + 1) (r - 7) in
  go 0 a

(*: fib : {n | n >= 0} -> {v | v >= 0} *)
let fib n =
  let rec go a b n = if n = 0 then a else go b (a + b) (n - 1) in
  go 0 1 n

(*: digits : n -> {v | v >= 1} *)
let digits n =
  let count = ref 1 and rest = ref (abs n) in
  while !rest >= 10 do rest := !rest / 10; incr count done;
  !count

(* Trees. *)

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

(*: relation Rroot (Node (_, x, _)) = {x};
    relation Rkeys = Rroot*;
    measure nodes Leaf = 0 | (Node (l, _, r)) = nodes(l) + 1 + nodes(r) *)

let rec add x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) as t ->
      if x < y then Node (add x l, y, r) else if x > y then Node (l, y, add x r) else t

(*: of_list : l -> {v | Rkeys(v) = Rmem(l) /\ nodes(v) <= len(l)} *)
let of_list l = List.fold_left (fun t x -> add x t) Leaf l

let rec fold f t acc = match t with Leaf -> acc | Node (l, x, r) -> fold f l (f x (fold f r acc))

(*: keys : t -> {v | Rmem(v) = Rkeys(t) /\ len(v) = nodes(t)} *)
let keys t = fold List.cons t []

(* Continuation passing. *)

(*: length_k : l -> {v | v = len(l)} *)
let length_k l =
  let rec go l k = match l with [] -> k 0 | _ :: xs -> go xs (fun n -> k (n + 1)) in
  go l (fun n -> n)

(*: copy_k : l -> {v | Rmem(v) = Rmem(l)} *)
let copy_k l =
  let rec go l k = match l with [] -> k [] | x :: xs -> go xs (fun r -> k (x :: r)) in
  go l Fun.id

(*: find_k : x -> l -> {v | v <=> x in Rmem(l)} *)
let find_k x l =
  let rec go l yes no = match l with [] -> no () | y :: ys -> if x = y then yes () else go ys yes no in
  go l (fun () -> true) (fun () -> false)
