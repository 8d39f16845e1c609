(* Relation variables that are instantiated with nothing written. *)

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
(*: relation (Rroot R) (Node (_, x, _)) = R(x);
    relation (Rt R) = Rroot[R]*;
    relation (Rin R) (Node (l, x, r)) = (Rt[R](l) X R(x)) U (R(x) X Rt[R](r)) U (Rt[R](l) X Rt[R](r));
    relation (Rins R) = Rin[R]*;
    relation Rself x = {x} *)

(*: (Ra, Rb) tmap : (x -> {y | Rb(y) = Ra(x)}) -> t -> {v | Rt[Rb](v) = Rt[Ra](t) /\ Rins[Rb](v) = Rins[Ra](t)} *)
let rec tmap f = function Leaf -> Leaf | Node (l, x, r) -> Node (tmap f l, f x, tmap f r)

(*: tkeys : t -> {v | Rt(v) = Rt[Rfst](t) /\ Rins(v) = Rins[Rfst](t)} *)
let tkeys t = tmap fst t

(*: tag : t -> {v | Rt[Rsnd](v) = Rt(t)} *)
let tag t = tmap (fun x -> (0, x)) t

(*: wrap : t -> {v | Rt[Rmem](v) = Rt(t)} *)
let wrap t = tmap (fun x -> [x]) t

(*: (Rm, Ro) tfold : (acc -> x -> {v | Rm(v) = {x} U Rm(acc) /\ Ro(v) = ({x} X Rm(acc)) U Ro(acc)}) -> t -> b
   -> {v | Rm(v) = Rt(t) U Rm(b) /\ Ro(v) = Rins(t) U Ro(b) U (Rt(t) X Rm(b))} *)
let rec tfold f t b = match t with Leaf -> b | Node (l, x, r) -> tfold f l (f (tfold f r b) x)

(*: elems : t -> {v | Robs(v) = Rins(t)} *)
let elems t = tfold (fun a x -> x :: a) t []

(*: elem_keys : t -> {v | Robs[Rfst](v) = Rins[Rfst](t)} *)
let elem_keys t = elems t

(*: (R) filter : (x -> {b | if b then R(x) = {x} else R(x) = {}}) -> l -> {v | Rmem(v) = Rmem[R](l)} *)
let rec filter p = function [] -> [] | x :: xs -> if p x then x :: filter p xs else filter p xs

(*: minus : a -> b -> {v | Rmem(v) = Rmem(a) - Rmem(b)} *)
let minus a b = filter (fun x -> not (List.mem x b)) a

(*: pos : l -> {v | forall x in Rmem(v). x > 0} *)
let pos l = filter (fun x -> x > 0) l

(*: between : lo -> hi -> l -> {v | forall x in Rmem(v). lo <= x /\ x < hi} *)
let between lo hi l = filter (fun x -> lo <= x && x < hi) l

(*: nokey : k -> l -> {v | Rmem[Rfst](v) = Rmem[Rfst](l) - {k}} *)
let nokey k l = filter (fun (j, _) -> j <> k) l

(*: nonempty : ls -> {v | Rmem[Rmem](v) = Rmem[Rmem](ls)} *)
let nonempty ls = filter (function [] -> false | _ -> true) ls

(*: inter2 : a -> b -> {v | Rmem(v) = Rmem(a) inter Rmem(b)} *)
let inter2 a b = filter (fun x -> List.exists (fun y -> y = x) b) a

(*: (R) reject : (x -> {b | if b then R(x) = {} else R(x) = {x}}) -> l -> {v | Rmem(v) = Rmem[R](l)} *)
let reject p l = filter (fun x -> not (p x)) l

(*: (R) concat_map : (x -> {ys | Rmem(ys) = R(x)}) -> l -> {v | Rmem(v) = Rmem[R](l)} *)
let rec concat_map f = function [] -> [] | x :: xs -> f x @ concat_map f xs

(*: flat : ls -> {v | Rmem(v) = Rmem[Rmem](ls)} *)
let flat ls = concat_map (fun l -> l) ls

(*: both : l -> {v | Rmem(v) = Rmem[Rfst](l) U Rmem[Rsnd](l)} *)
let both l = concat_map (fun (a, b) -> [a; b]) l

(*: somes : l -> {v | Rmem(v) = Rmem[Ropt](l)} *)
let somes l = concat_map (function None -> [] | Some x -> [x]) l

(*: (Ra, Rb, Rc) compose : (y -> {z | Rc(z) = Rb(y)}) -> (x -> {y | Rb(y) = Ra(x)}) -> x -> {z | Rc(z) = Ra(x)} *)
let compose f g x = f (g x)

(*: twice_rev : l -> {v | Rmem(v) = Rmem(l)} *)
let twice_rev l = compose List.rev List.rev l

(*: (Ra, Rb) map : (x -> {y | Rb(y) = Ra(x)}) -> l -> {v | Rmem[Rb](v) = Rmem[Ra](l)} *)
let map f l = List.map f l

(*: (Ra, Rb) map2 : (x -> {y | Rb(y) = Ra(x)}) -> l -> {v | Rmem[Rb](v) = Rmem[Ra](l)} *)
let map2 f l = List.fold_right (fun x acc -> f x :: acc) l []

(*: (Ra, Rb) map3 : (x -> {y | Rb(y) = Ra(x)}) -> l -> {v | Robs[Rb](v) = Roas[Ra](l)} *)
let map3 f l = let rec go acc = function [] -> acc | x :: xs -> go (f x :: acc) xs in go [] l

(*: succs : l -> {v | forall y in Rmem(v). (y - 1) in Rmem(l)} *)
let succs l = map (fun x -> x + 1) l

(*: revs : ls -> {v | Rmem[Rmem](v) = Rmem[Rmem](ls)} *)
let revs ls = map List.rev ls

(*: (R) for_all : (x -> {b | b <=> R(x) = {}}) -> l -> {v | v <=> Rmem[R](l) = {}} *)
let rec for_all p = function [] -> true | x :: xs -> p x && for_all p xs

(*: subset : a -> b -> {v | v <=> Rmem(a) C= Rmem(b)} *)
let subset a b = for_all (fun x -> List.mem x b) a

(*: (Rm) fold : (acc -> x -> {v | Rm(v) = {x} U Rm(acc)}) -> b -> l -> {v | Rm(v) = Rmem(l) U Rm(b)} *)
let rec fold f b = function [] -> b | x :: xs -> fold f (f b x) xs

(*: deal : l -> {(a, b) | Rmem(a) U Rmem(b) = Rmem(l)} *)
let deal l = fold (fun (a, b) x -> (x :: b, a)) ([], []) l

(*: count_trap : l -> {v | v = len(l)} *)
let count_trap l = fold (fun n _ -> n + 1) 0 l

(* The spec asks nothing of a function that it is not used to describe. *)
(* expect: lengths *)
let lengths (l : string list) = map String.length l

(*: between_bug : lo -> hi -> l -> {v | forall x in Rmem(v). lo < x} *)
let between_bug lo hi l = filter (fun x -> lo <= x && x < hi) l

(*: both_bug : l -> {v | Rmem(v) = Rmem[Rfst](l)} *)
let both_bug (l : (int * int) list) = concat_map (fun (a, b) -> [ a; b ]) l

(* A callback's own obligations count whichever instantiation is found. *)
(*: asserting_callback_bug : l -> {v | true} *)
let asserting_callback_bug l = map (fun x -> assert (x > 0); x) l

(*: asserting_callback : l -> {v | true} *)
let asserting_callback (l : int list) = map (fun x -> assert (x >= x); x) l
