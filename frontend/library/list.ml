type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

let rec length = function [] -> 0 | _ :: xs -> 1 + length xs
let compare_lengths a b = compare (length a) (length b)
let compare_length_with l n = compare (length l) n
let is_empty = function [] -> true | _ :: _ -> false
let cons x l = x :: l
let singleton x = [ x ]
let hd = function x :: _ -> x | [] -> failwith "hd"
let tl = function _ :: xs -> xs | [] -> failwith "tl"

let rec nth l n =
  if n < 0 then invalid_arg "List.nth"
  else match l with [] -> failwith "nth" | x :: xs -> if n = 0 then x else nth xs (n - 1)

let rec nth_opt l n =
  if n < 0 then invalid_arg "List.nth"
  else match l with [] -> None | x :: xs -> if n = 0 then Some x else nth_opt xs (n - 1)

let append a b = a @ b
let rec rev_append a b = match a with [] -> b | x :: xs -> rev_append xs (x :: b)
let rev l = rev_append l []
let rec concat = function [] -> [] | l :: ls -> l @ concat ls
let flatten ls = concat ls

let init n f =
  let rec from i = if i >= n then [] else let y = f i in y :: from (i + 1) in
  if n < 0 then invalid_arg "List.init" else from 0

let rec iter (f : 'a -> unit) = function [] -> () | x :: xs -> f x; iter f xs

let iteri (f : int -> 'a -> unit) l =
  let rec from i = function [] -> () | x :: xs -> f i x; from (i + 1) xs in
  from 0 l

let rec map f = function [] -> [] | x :: xs -> let y = f x in y :: map f xs

let mapi f l =
  let rec from i = function [] -> [] | x :: xs -> let y = f i x in y :: from (i + 1) xs in
  from 0 l

let rev_map f l = rev (map f l)

let rec filter_map f = function
  | [] -> []
  | x :: xs -> ( match f x with Some y -> y :: filter_map f xs | None -> filter_map f xs)

let rec concat_map f = function [] -> [] | x :: xs -> let ys = f x in ys @ concat_map f xs
let rec fold_left f acc = function [] -> acc | x :: xs -> fold_left f (f acc x) xs
let rec fold_right f l acc = match l with [] -> acc | x :: xs -> f x (fold_right f xs acc)

let rec fold_left_map f acc = function
  | [] -> (acc, [])
  | x :: xs ->
      let acc, y = f acc x in
      let acc, ys = fold_left_map f acc xs in
      (acc, y :: ys)

let rec iter2 (f : 'a -> 'b -> unit) a b =
  match (a, b) with
  | [], [] -> ()
  | x :: xs, y :: ys -> f x y; iter2 f xs ys
  | _ -> invalid_arg "List.iter2"

(* From 5.1 it takes two pairs at a time, so it may fail before a last, odd call. *)
let rec map2 f a b =
  match (a, b) with
  | [], [] -> []
  | ([ _ ], _ :: _ :: _ | _ :: _ :: _, [ _ ]) when Stdlib__base.in_some_versions () ->
      invalid_arg "List.map2"
  | x :: xs, y :: ys -> let z = f x y in z :: map2 f xs ys
  | _ -> invalid_arg "List.map2"

let rec rev_map2 f a b =
  match (a, b) with
  | [], [] -> []
  | x :: xs, y :: ys -> let z = f x y in rev_map2 f xs ys @ [ z ]
  | _ -> invalid_arg "List.rev_map2"

let rec fold_left2 f acc a b =
  match (a, b) with
  | [], [] -> acc
  | x :: xs, y :: ys -> fold_left2 f (f acc x y) xs ys
  | _ -> invalid_arg "List.fold_left2"

let rec fold_right2 f a b acc =
  match (a, b) with
  | [], [] -> acc
  | x :: xs, y :: ys -> f x y (fold_right2 f xs ys acc)
  | _ -> invalid_arg "List.fold_right2"

let rec for_all p = function [] -> true | x :: xs -> p x && for_all p xs
let rec exists p = function [] -> false | x :: xs -> p x || exists p xs

let rec for_all2 p a b =
  match (a, b) with
  | [], [] -> true
  | x :: xs, y :: ys -> p x y && for_all2 p xs ys
  | _ -> invalid_arg "List.for_all2"

let rec exists2 p a b =
  match (a, b) with
  | [], [] -> false
  | x :: xs, y :: ys -> p x y || exists2 p xs ys
  | _ -> invalid_arg "List.exists2"

let rec mem x = function [] -> false | y :: ys -> compare y x = 0 || mem x ys
let rec memq x = function [] -> false | y :: ys -> y == x || memq x ys
let rec find p = function [] -> raise Not_found | x :: xs -> if p x then x else find p xs
let rec find_opt p = function [] -> None | x :: xs -> if p x then Some x else find_opt p xs

let rec find_map f = function
  | [] -> None
  | x :: xs -> ( match f x with None -> find_map f xs | found -> found)

let find_mapi f l =
  let rec from i = function
    | [] -> None
    | x :: xs -> ( match f i x with None -> from (i + 1) xs | found -> found)
  in
  from 0 l

let find_index p l =
  let rec from i = function [] -> None | x :: xs -> if p x then Some i else from (i + 1) xs in
  from 0 l

let rec filter p = function [] -> [] | x :: xs -> if p x then x :: filter p xs else filter p xs
let find_all p l = filter p l

let filteri p l =
  let rec from i = function
    | [] -> []
    | x :: xs -> if p i x then x :: from (i + 1) xs else from (i + 1) xs
  in
  from 0 l

(* From 5.4, a negative count is taken as 0. *)
let rec take n l =
  if n < 0 && Stdlib__base.in_some_versions () then invalid_arg "List.take"
  else match l with x :: xs when n > 0 -> x :: take (n - 1) xs | _ -> []

let rec drop n l =
  if n < 0 && Stdlib__base.in_some_versions () then invalid_arg "List.drop"
  else match l with _ :: xs when n > 0 -> drop (n - 1) xs | _ -> l

let rec take_while p = function x :: xs when p x -> x :: take_while p xs | _ -> []
let rec drop_while p = function x :: xs when p x -> drop_while p xs | l -> l

let rec partition p = function
  | [] -> ([], [])
  | x :: xs ->
      let kept = p x in
      let yes, no = partition p xs in
      if kept then (x :: yes, no) else (yes, x :: no)

let rec partition_map f = function
  | [] -> ([], [])
  | x :: xs -> (
      let side = f x in
      let lefts, rights = partition_map f xs in
      match side with
      | Either.Left y -> (y :: lefts, rights)
      | Either.Right y -> (lefts, y :: rights))

let rec assoc key = function
  | [] -> raise Not_found
  | (k, d) :: rest -> if compare k key = 0 then d else assoc key rest

let rec assoc_opt key = function
  | [] -> None
  | (k, d) :: rest -> if compare k key = 0 then Some d else assoc_opt key rest

let rec assq key = function
  | [] -> raise Not_found
  | (k, d) :: rest -> if k == key then d else assq key rest

let rec assq_opt key = function
  | [] -> None
  | (k, d) :: rest -> if k == key then Some d else assq_opt key rest

let rec mem_assoc key = function
  | [] -> false
  | (k, _) :: rest -> compare k key = 0 || mem_assoc key rest

let rec mem_assq key = function [] -> false | (k, _) :: rest -> k == key || mem_assq key rest

let rec remove_assoc key = function
  | [] -> []
  | entry :: rest -> if compare (fst entry) key = 0 then rest else entry :: remove_assoc key rest

let rec remove_assq key = function
  | [] -> []
  | entry :: rest -> if fst entry == key then rest else entry :: remove_assq key rest

let rec split = function
  | [] -> ([], [])
  | (x, y) :: rest -> let xs, ys = split rest in (x :: xs, y :: ys)

let rec combine a b =
  match (a, b) with
  | [], [] -> []
  | x :: xs, y :: ys -> (x, y) :: combine xs ys
  | _ -> invalid_arg "List.combine"

let rec merge cmp a b =
  match (a, b) with
  | [], rest | rest, [] -> rest
  | x :: xs, y :: ys -> if cmp x y <= 0 then x :: merge cmp xs b else y :: merge cmp a ys

(* For a total preorder, every stable sort has the same result. *)
let stable_sort cmp l =
  let cmp = Stdlib__base.opaque cmp in
  let rec insert x = function y :: ys when cmp x y > 0 -> y :: insert x ys | l -> x :: l in
  let rec sort = function [] -> [] | x :: xs -> insert x (sort xs) in
  sort l

let sort cmp l = stable_sort cmp l
let fast_sort cmp l = stable_sort cmp l

let sort_uniq cmp l =
  let cmp = Stdlib__base.opaque cmp in
  let rec insert x = function
    | [] -> [ x ]
    | y :: ys ->
        let order = cmp x y in
        if order > 0 then y :: insert x ys
        else if order = 0 then Stdlib__base.either x y :: ys
        else x :: y :: ys
  in
  let rec sort = function [] -> [] | x :: xs -> insert x (sort xs) in
  sort l

let to_seq l = Stdlib__base.seq_of_list l
let of_seq s = Stdlib__base.list_of_seq s

let rec equal eq (a : 'a list) (b : 'a list) =
  match (a, b) with [], [] -> true | x :: xs, y :: ys -> eq x y && equal eq xs ys | _ -> false

let rec compare cmp (a : 'a list) (b : 'a list) =
  match (a, b) with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | x :: xs, y :: ys -> let order = cmp x y in if order = 0 then compare cmp xs ys else order
