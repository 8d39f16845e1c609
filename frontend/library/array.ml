type 'a t = 'a array

external length : 'a array -> int = "length"
external get : 'a array -> int -> 'a = "get"
external set : 'a array -> int -> 'a -> unit = "set"
external unsafe_get : 'a array -> int -> 'a = "unsafe_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "unsafe_set"
external make : int -> 'a -> 'a array = "array_make"
external create_float : int -> float array = "array_create_float"
external append : 'a array -> 'a array -> 'a array = "array_append"
external sub : 'a array -> int -> int -> 'a array = "array_sub"
external copy : 'a array -> 'a array = "array_copy"
external blit : 'a array -> int -> 'a array -> int -> int -> unit = "array_blit"
external to_list : 'a array -> 'a list = "array_to_list"
external of_list : 'a list -> 'a array = "array_of_list"

let init n f =
  if n < 0 then invalid_arg "Array.init"
  else if n = 0 then [||]
  else begin
    let a = make n (f 0) in
    for i = 1 to n - 1 do unsafe_set a i (f i) done;
    a
  end

let make_matrix rows columns x =
  if columns < 0 && Stdlib__base.in_some_versions () then invalid_arg "Array.make_matrix";
  let m = make rows [||] in
  for i = 0 to rows - 1 do unsafe_set m i (make columns x) done;
  m

let init_matrix rows columns f =
  if columns < 0 then invalid_arg "Array.init_matrix"
  else if rows < 0 then invalid_arg "Array.make"
  else init rows (fun i -> init columns (fun j -> f i j))

let rec concat = function [] -> [||] | a :: rest -> append a (concat rest)

let fill a start n x =
  if start < 0 || n < 0 || start > length a - n then invalid_arg "Array.fill"
  else for i = start to start + n - 1 do unsafe_set a i x done

let iter (f : 'a -> unit) a = for i = 0 to length a - 1 do f (unsafe_get a i) done
let iteri (f : int -> 'a -> unit) a = for i = 0 to length a - 1 do f i (unsafe_get a i) done
let map f a = init (length a) (fun i -> f (unsafe_get a i))
let mapi f a = init (length a) (fun i -> f i (unsafe_get a i))
let map_inplace f a = for i = 0 to length a - 1 do unsafe_set a i (f (unsafe_get a i)) done
let mapi_inplace f a = for i = 0 to length a - 1 do unsafe_set a i (f i (unsafe_get a i)) done

let fold_left f first a =
  let acc = ref first in
  for i = 0 to length a - 1 do acc := f !acc (unsafe_get a i) done;
  !acc

let fold_right f a last =
  let acc = ref last in
  for i = length a - 1 downto 0 do acc := f (unsafe_get a i) !acc done;
  !acc

let fold_left_map f first a =
  let acc = ref first in
  let mapped = map (fun x -> let next, y = f !acc x in acc := next; y) a in
  (!acc, mapped)

let iter2 (f : 'a -> 'b -> unit) a b =
  if length a <> length b then invalid_arg "Array.iter2: arrays must have the same length"
  else for i = 0 to length a - 1 do f (unsafe_get a i) (unsafe_get b i) done

let map2 f a b =
  if length a <> length b then invalid_arg "Array.map2: arrays must have the same length"
  else init (length a) (fun i -> f (unsafe_get a i) (unsafe_get b i))

let for_all p a =
  let rec from i = i >= length a || (p (unsafe_get a i) && from (i + 1)) in
  from 0

let exists p a =
  let rec from i = i < length a && (p (unsafe_get a i) || from (i + 1)) in
  from 0

let for_all2 p a b =
  let rec from i = i >= length a || (p (unsafe_get a i) (unsafe_get b i) && from (i + 1)) in
  if length a <> length b then invalid_arg "Array.for_all2" else from 0

let exists2 p a b =
  let rec from i = i < length a && (p (unsafe_get a i) (unsafe_get b i) || from (i + 1)) in
  if length a <> length b then invalid_arg "Array.exists2" else from 0

let mem x a = exists (fun y -> compare y x = 0) a
let memq x a = exists (fun y -> y == x) a

let find_mapi f a =
  let rec from i =
    if i >= length a then None
    else match f i (unsafe_get a i) with None -> from (i + 1) | found -> found
  in
  from 0

let find_map f a = find_mapi (fun _ x -> f x) a
let find_opt p a = find_mapi (fun _ x -> if p x then Some x else None) a
let find_index p a = find_mapi (fun i x -> if p x then Some i else None) a
let split a = (map fst a, map snd a)

let combine a b =
  if length a <> length b then invalid_arg "Array.combine"
  else init (length a) (fun i -> (unsafe_get a i, unsafe_get b i))

external sort : ('a -> 'a -> int) -> 'a array -> unit = "array_sort"
external stable_sort : ('a -> 'a -> int) -> 'a array -> unit = "array_stable_sort"
external fast_sort : ('a -> 'a -> int) -> 'a array -> unit = "array_stable_sort"
external shuffle : rand:(int -> int) -> 'a array -> unit = "array_shuffle"

let to_seqi a =
  let rec from i () =
    if i < length a then Stdlib__base.Cons ((i, unsafe_get a i), from (i + 1)) else Stdlib__base.Nil
  in
  from 0

let to_seq a =
  let rec from i () =
    if i < length a then Stdlib__base.Cons (unsafe_get a i, from (i + 1)) else Stdlib__base.Nil
  in
  from 0

let of_seq s = of_list (Stdlib__base.list_of_seq s)
