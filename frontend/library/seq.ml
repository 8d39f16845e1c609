type 'a node = 'a Stdlib__base.node = Nil | Cons of 'a * (unit -> 'a node)
type 'a t = unit -> 'a node

let empty () = Nil
let return x () = Cons (x, empty)
let singleton x = return x
let cons x rest () = Cons (x, rest)
let is_empty s = match s () with Nil -> true | Cons _ -> false
let uncons s = match s () with Nil -> None | Cons (x, rest) -> Some (x, rest)
let rec append a b () = match a () with Nil -> b () | Cons (x, rest) -> Cons (x, append rest b)
let rec map f s () = match s () with Nil -> Nil | Cons (x, rest) -> Cons (f x, map f rest)
let rec concat ss () = match ss () with Nil -> Nil | Cons (s, rest) -> append s (concat rest) ()
let flat_map f s = concat (map f s)
let concat_map f s = flat_map f s
let rec unfold f seed () = match f seed with None -> Nil | Some (x, seed) -> Cons (x, unfold f seed)

let rec filter_map f s () =
  match s () with
  | Nil -> Nil
  | Cons (x, rest) -> (
      match f x with Some y -> Cons (y, filter_map f rest) | None -> filter_map f rest ())

let filter p s = filter_map (fun x -> if p x then Some x else None) s

let rec fold_left f acc s =
  match s () with Nil -> acc | Cons (x, rest) -> fold_left f (f acc x) rest

let iter f s = Stdlib__base.iter_seq f s
let length s = fold_left (fun n _ -> n + 1) 0 s
let iteri (f : int -> 'a -> unit) s = ignore (fold_left (fun i x -> f i x; i + 1) 0 s)
let fold_lefti f first s = snd (fold_left (fun (i, acc) x -> (i + 1, f acc i x)) (0, first) s)
let rec for_all p s = match s () with Nil -> true | Cons (x, rest) -> p x && for_all p rest
let rec exists p s = match s () with Nil -> false | Cons (x, rest) -> p x || exists p rest
let find_map f s = match filter_map f s () with Nil -> None | Cons (x, _) -> Some x
let find p s = find_map (fun x -> if p x then Some x else None) s
let rec ints i () = Cons (i, ints (i + 1))
let rec repeat x () = Cons (x, repeat x)
let rec forever f () = Cons (f (), forever f)
let rec iterate f x () = Cons (x, fun () -> iterate f (f x) ())

let rec cycle s () =
  match s () with Nil -> Nil | Cons (x, rest) -> Cons (x, append rest (cycle s))

let rec map2 f a b () =
  match a () with
  | Nil -> Nil
  | Cons (x, xs) -> ( match b () with Nil -> Nil | Cons (y, ys) -> Cons (f x y, map2 f xs ys))

let zip a b = map2 (fun x y -> (x, y)) a b
let mapi f s = map2 f (ints 0) s
let unzip s = (map fst s, map snd s)
let split s = unzip s

let rec scan f acc s () =
  Cons (acc, fun () -> match s () with Nil -> Nil | Cons (x, rest) -> scan f (f acc x) rest ())

let rec take n s =
  if n < 0 then invalid_arg "Seq.take"
  else if n = 0 then empty
  else fun () -> match s () with Nil -> Nil | Cons (x, rest) -> Cons (x, take (n - 1) rest)

let rec drop n s =
  if n < 0 then invalid_arg "Seq.drop"
  else if n = 0 then s
  else fun () -> match s () with Nil -> Nil | Cons (_, rest) -> drop (n - 1) rest ()

let rec take_while p s () =
  match s () with Cons (x, rest) when p x -> Cons (x, take_while p rest) | _ -> Nil

let rec drop_while p s () =
  match s () with Cons (x, rest) when p x -> drop_while p rest () | node -> node

let init n f = if n < 0 then invalid_arg "Seq.init" else map f (take n (ints 0))
