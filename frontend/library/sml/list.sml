datatype list = datatype list
exception Empty = Empty

val null = null and hd = hd and tl = tl and length = length and rev = rev and op @ = op @
val app = app and map = map and foldl = foldl and foldr = foldr

fun last [] = raise Empty | last [x] = x | last (_ :: xs) = last xs
fun getItem [] = NONE | getItem (x :: xs) = SOME (x, xs)

fun nth ([], _) = raise Subscript
  | nth (x :: xs, n) = if n = 0 then x else nth (xs, n - 1)

fun take (_, 0) = []
  | take ([], _) = raise Subscript
  | take (x :: xs, n) = x :: take (xs, n - 1)

fun drop (l, 0) = l
  | drop ([], _) = raise Subscript
  | drop (_ :: xs, n) = drop (xs, n - 1)

val concat = Stdlib.List.concat
fun revAppend (a, b) = Stdlib.List.rev_append a b

val mapPartial = Stdlib.List.filter_map
val find = Stdlib.List.find_opt
val filter = Stdlib.List.filter
val partition = Stdlib.List.partition
val exists = Stdlib.List.exists
val all = Stdlib.List.for_all

fun tabulate (n, f) = if n < 0 then raise Size else Stdlib.List.init n f

fun collate _ ([] : 'a list, [] : 'a list) = EQUAL
  | collate _ ([], _) = LESS
  | collate _ (_, []) = GREATER
  | collate compare (x :: xs, y :: ys) =
      case compare (x, y) of EQUAL => collate compare (xs, ys) | order => order
