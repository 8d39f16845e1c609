let rec map f = function [] -> [] | x :: xs -> f x :: map f xs
let rec foldl f acc = function [] -> acc | x :: xs -> foldl f (f (x, acc)) xs
let rec foldr f acc = function [] -> acc | x :: xs -> f (x, foldr f acc xs)
let rec exists p = function [] -> false | x :: xs -> p x || exists p xs
let rec filter p = function [] -> [] | x :: xs -> if p x then x :: filter p xs else filter p xs
let keys l = map (*: [Rfst, RId] *) (fun (key, _) -> key) l
let rev l = foldl (*: [Rmem, Robs] *) (fun (x, xs) -> x :: xs) [] l
let append (a, b) = foldr (*: [Rmem, Robs] *) (fun (x, xs) -> x :: xs) b a
let contains l s = exists (*: [REq s] *) (fun x -> x = s) l

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec addAll f acc = function [] -> acc | x :: xs -> addAll f (f (x, acc)) xs

let rec insert = function
  | (x : int), Leaf -> Node (Leaf, x, Leaf)
  | x, Node (l, y, r) -> if x < y then Node (insert (x, l), y, r) else Node (l, y, insert (x, r))

let makeTree l = addAll (*: [Rtmem] *) insert Leaf l
