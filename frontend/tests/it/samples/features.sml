(* Each top-level value must get the type that Poly/ML gives it. *)
datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree | Tagged of {tag : string, item : 'a}
datatype ('a, 'b) either = left of 'a | right of 'b
datatype expr = Num of int | Sum of expr list | Bind of binding * expr withtype binding = string * expr
exception Missing of string * int
exception Lost = Missing

fun size Leaf = 0 | size (Node (l, _, r)) = size l + 1 + size r | size (Tagged _) = 1
fun root (Node parts) = #2 parts | root (Tagged {item, ...}) = item | root Leaf = raise Lost ("", 0)
fun tag (Tagged record) = #tag record | tag _ = ""
fun grow parts = Node parts
fun label record = Tagged record
fun wrap l = map SOME l
fun swap (left x) = right x | swap (right y) = left y
fun named (Bind ((name, _), _)) = SOME name | named _ = NONE

fun double x = x + x
fun half x = x / 2.0 + ~ (abs x)
fun earlier (a, b) = a < b andalso b <> "z"
fun member x l = List.exists (fn y => x = y) l
fun lookup (_, []) = NONE | lookup (k, (k', v) :: rest) = if k = k' then SOME v else lookup (k, rest)
fun sameCell (a : 'a ref, b) = a = b
fun sameTree (a, b) = Node (a, [], a) = b
fun ''a reflexive (x : ''a) = x = x

fun point x = {y = x, x = 1, 3 = ()}
val pair = {2 = "b", 1 = 1}
fun firsts l = map #1 (l : ('a * 'b) list)
fun later (l : {a : 'a, b : int} list) = let fun get r = #a r in map get l end
fun both () = let fun id (x : 'a) = x in (id 1, id "a") end
val {x = one, ...} = point true

infixr 5 +++
fun [] +++ l = l | (x :: xs) +++ l = x :: xs +++ l
val rec even = fn 0 => true | n => odd (n - 1) and odd = fn 0 => false | n => even (n - 1)
fun count n = let val i = ref 0 in while !i < n do i := !i + 1; case i of ref k => k end
fun attempt f = f () handle Missing pair => #2 pair | Div => 0
fun twice f = f o f

local val one = "hidden" in fun shown () = one end
fun unhidden () = one
abstype counter = Counter of int with val zero = Counter 0 fun next (Counter n) = Counter (n + 1) end

signature ORD = sig type t val compare : t * t -> order end
structure Ints : ORD = struct type t = int val compare = Int.compare end
structure Sealed :> sig type t val make : int -> t end = struct type t = int fun make n = n end
functor Max (O : ORD) = struct fun max (a, b) = if O.compare (a, b) = LESS then b else a end
functor Twice (val step : int -> int) = struct fun run n = step (step n) end
structure Max = Max (Ints)
structure Four = Twice (val step = double)
structure Copy = struct datatype t = datatype tree open Four end
fun throughModules n = [Max.max (n, 1) + Copy.run n, size Copy.Leaf]
