type string = string
type char = char

val size = size and substring = substring and op ^ = op ^ and concat = concat and str = str
val implode = implode and explode = explode

fun sub (s, i) = Stdlib.String.get s i
fun extract (s, i, n) = substring (s, i, getOpt (n, size s - i))

fun concatWith _ [] = ""
  | concatWith _ [s] = s
  | concatWith between (s :: rest) = s ^ between ^ concatWith between rest

fun translate f s = concat (map f (explode s))

fun fields ends s =
  let fun cut (field, []) = [implode (rev field)]
        | cut (field, c :: rest) =
            if ends c then implode (rev field) :: cut ([], rest) else cut (c :: field, rest)
  in cut ([], explode s) end

fun tokens ends s = List.filter (fn field => field <> "") (fields ends s)
fun isPrefix part s = size part <= size s andalso substring (s, 0, size part) = part
fun isSuffix part s = size part <= size s andalso extract (s, size s - size part, NONE) = part

fun isSubstring part s =
  isPrefix part s orelse (s <> "" andalso isSubstring part (extract (s, 1, NONE)))

fun compare (a : string, b) = if a < b then LESS else if a = b then EQUAL else GREATER
fun collate compare (a, b) = List.collate compare (explode a, explode b)
val map = fn f => fn s => implode (map f (explode s))

val op < : string * string -> bool = op < and op <= : string * string -> bool = op <=
val op > : string * string -> bool = op > and op >= : string * string -> bool = op >=
