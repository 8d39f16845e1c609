(* Open in every file, so it is kept small. The front end defines the built-in types and their
   constructors, and `raise`. *)

exception Bind and Chr and Div and Domain and Empty and Fail of string and Match and Option
exception Overflow and Size and Span and Subscript

datatype order = LESS | EQUAL | GREATER

fun op = (a : ''a, b) = Stdlib.= a b
fun op <> (a : ''a, b) = Stdlib.<> a b
fun a < b = Stdlib.< a b
fun a <= b = Stdlib.<= a b
fun a > b = Stdlib.> a b
fun a >= b = Stdlib.>= a b
fun a + b = Primitives.add a b
fun a - b = Primitives.subtract a b
fun a * b = Primitives.multiply a b
fun a div b = Primitives.divide a b
fun a mod b = Primitives.modulo a b
fun a / b = Primitives.ratio a b
val ~ = Primitives.negate
fun abs x = if Stdlib.< x (Primitives.negate x) then Primitives.negate x else x
val not = Stdlib.not

val ! = Stdlib.!
fun r := x = Stdlib.:= r x
fun (f o g) x = f (g x)
fun x before () = x
val ignore = Stdlib.ignore

fun isSome NONE = false | isSome (SOME _) = true
fun valOf NONE = raise Option | valOf (SOME x) = x
fun getOpt (NONE, default) = default | getOpt (SOME x, _) = x

fun a @ b = Stdlib.@ a b
fun null [] = true | null (_ :: _) = false
fun hd [] = raise Empty | hd (x :: _) = x
fun tl [] = raise Empty | tl (_ :: xs) = xs

(* Naming OCaml's functions for these would make every run read its whole List module. *)
fun length [] = 0 | length (_ :: xs) = 1 + length xs
fun rev l = let fun onto [] back = back | onto (x :: xs) back = onto xs (x :: back) in onto l [] end
fun app f [] = () | app f (x :: xs) = (f x : unit; app f xs)
fun map f [] = [] | map f (x :: xs) = f x :: map f xs
fun foldl f acc [] = acc | foldl f acc (x :: xs) = foldl f (f (x, acc)) xs
fun foldr f acc [] = acc | foldr f acc (x :: xs) = f (x, foldr f acc xs)

fun a ^ b = Stdlib.^ a b
val size = Primitives.size
val ord = Stdlib.int_of_char
fun chr n = if n < 0 orelse n > 255 then raise Chr else Stdlib.char_of_int n
fun str c = Primitives.repeat 1 c
fun concat [] = "" | concat (s :: rest) = s ^ concat rest
fun implode [] = "" | implode (c :: rest) = str c ^ implode rest

fun explode s =
  let fun from i = if i < size s then Primitives.get s i :: from (i + 1) else [] in from 0 end

fun substring (s, i, n) =
  if i < 0 orelse n < 0 orelse i + n > size s then raise Subscript else Primitives.extract s i n

val real = Stdlib.float_of_int
val trunc = Stdlib.truncate
fun floor x = trunc (Stdlib.floor x)
fun ceil x = trunc (Stdlib.ceil x)

fun round x =
  let val up = floor (x + 0.5) in if real up - x >= 0.5 then up - up mod 2 else up end

val print = Stdlib.print_string
val exnName = Primitives.describe
val exnMessage = Primitives.describe
fun use file = Primitives.load file
fun vector items = Vector.fromList items
