exception UnequalLengths

fun zip (x :: xs, y :: ys) = (x, y) :: zip (xs, ys) | zip _ = []

fun zipEq (a, b) = if length a = length b then Stdlib.List.combine a b else raise UnequalLengths

val unzip = Stdlib.List.split

fun foldl f acc (x :: xs, y :: ys) = foldl f (f (x, y, acc)) (xs, ys) | foldl _ acc _ = acc

fun foldlEq _ acc ([], []) = acc
  | foldlEq f acc (x :: xs, y :: ys) = foldlEq f (f (x, y, acc)) (xs, ys)
  | foldlEq _ _ _ = raise UnequalLengths

fun foldr f acc lists = List.foldr (fn ((x, y), acc) => f (x, y, acc)) acc (zip lists)
fun foldrEq f acc lists = List.foldr (fn ((x, y), acc) => f (x, y, acc)) acc (zipEq lists)
fun app f lists = List.app f (zip lists)
fun appEq f lists = foldlEq (fn (x, y, ()) => f (x, y)) () lists
fun map f lists = List.map f (zip lists)

fun mapEq _ ([], []) = []
  | mapEq f (x :: xs, y :: ys) = f (x, y) :: mapEq f (xs, ys)
  | mapEq _ _ = raise UnequalLengths

fun all p lists = List.all p (zip lists)
fun exists p lists = List.exists p (zip lists)

fun allEq _ ([], []) = true
  | allEq p (x :: xs, y :: ys) = p (x, y) andalso allEq p (xs, ys)
  | allEq _ _ = false
