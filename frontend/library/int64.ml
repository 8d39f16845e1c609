type t = int64

let zero = 0L
let one = 1L
let minus_one = -1L
let max_int = 9223372036854775807L
let min_int = -9223372036854775808L

external add : t -> t -> t = "int64_add"
external sub : t -> t -> t = "int64_subtract"
external mul : t -> t -> t = "int64_multiply"
external div : t -> t -> t = "int64_quotient"
external rem : t -> t -> t = "int64_remainder"
external logand : t -> t -> t = "int64_bit_and"
external logor : t -> t -> t = "int64_bit_or"
external logxor : t -> t -> t = "int64_bit_xor"
external unsigned_div : t -> t -> t = "int64_unsigned_quotient"
external unsigned_rem : t -> t -> t = "int64_unsigned_remainder"
external shift_left : t -> int -> t = "int64_shift_left"
external shift_right : t -> int -> t = "int64_shift_right"
external shift_right_logical : t -> int -> t = "int64_shift_right_logical"
external of_int : int -> t = "to_int64"
external to_int : t -> int = "to_int"
external of_float : float -> t = "int64_of_float"
external to_float : t -> float = "float_of_int"
external to_string : t -> string = "string_of_int"
external of_string_opt : string -> t option = "int64_of_string"
external bits_of_float : float -> t = "int64_bits_of_float"
external float_of_bits : t -> float = "int64_float_of_bits"
external unsigned_to_int : t -> int option = "int64_unsigned_to_int"
external hash : t -> int = "hash"
external of_int32 : int32 -> t = "to_int64"
external to_int32 : t -> int32 = "to_int32"
external of_nativeint : nativeint -> t = "to_int64"
external to_nativeint : t -> nativeint = "to_nativeint"

let of_string s = match of_string_opt s with Some n -> n | None -> failwith "Int64.of_string"
let neg n = sub zero n
let succ n = add n one
let pred n = sub n one
let abs n = if n >= zero then n else neg n
let lognot n = logxor n minus_one
let equal (a : t) b = a = b
let compare (a : t) b = compare a b
let unsigned_compare a b = compare (logxor a min_int) (logxor b min_int)
let min (a : t) b = min a b
let max (a : t) b = max a b
