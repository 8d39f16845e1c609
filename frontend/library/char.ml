type t = char

external unsafe_chr : int -> char = "unsafe_char_of_int"
external escaped : char -> string = "char_escaped"
external hash : char -> int = "hash"

let code c = int_of_char c
let chr n = if n < 0 || n > 255 then invalid_arg "Char.chr" else char_of_int n
let lowercase_ascii c = match c with 'A' .. 'Z' -> unsafe_chr (code c + 32) | _ -> c
let uppercase_ascii c = match c with 'a' .. 'z' -> unsafe_chr (code c - 32) | _ -> c
let equal (a : char) b = a = b
let compare a b = code a - code b
