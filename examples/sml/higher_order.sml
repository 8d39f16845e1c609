(* Combinators whose specs, in higher_order.spec, have relation variables, and some of their uses. *)

fun map f [] = []
  | map f (x :: xs) = f x :: map f xs

fun foldl f acc [] = acc
  | foldl f acc (x :: xs) = foldl f (f (x, acc)) xs

fun foldr f acc [] = acc
  | foldr f acc (x :: xs) = f (x, foldr f acc xs)

fun exists p [] = false
  | exists p (x :: xs) = p x orelse exists p xs

fun filter p [] = []
  | filter p (x :: xs) = if p x then x :: filter p xs else filter p xs

fun keys l = map (*: [Rfst, RId] *) (fn (key, _) => key) l
fun rev l = foldl (*: [Rmem, Robs] *) (op ::) [] l
fun append (a, b) = foldr (*: [Rmem, Robs] *) (op ::) b a
fun contains l s = exists (*: [REq s] *) (fn x => x = s) l

datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

fun addAll f acc [] = acc
  | addAll f acc (x :: xs) = addAll f (f (x, acc)) xs

fun insert (x, Leaf) = Node (Leaf, x, Leaf)
  | insert (x, Node (l, y, r)) =
      if x < y then Node (insert (x, l), y, r) else Node (l, y, insert (x, r))

fun makeTree l = addAll (*: [Rtmem] *) insert Leaf l
