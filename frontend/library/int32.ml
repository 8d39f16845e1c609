type t = int32

let zero = 0l
let one = 1l
let minus_one = -1l
let max_int = 2147483647l
let min_int = -2147483648l

external add : t -> t -> t = "int32_add"
external sub : t -> t -> t = "int32_subtract"
external mul : t -> t -> t = "int32_multiply"
external div : t -> t -> t = "int32_quotient"
external rem : t -> t -> t = "int32_remainder"
external logand : t -> t -> t = "int32_bit_and"
external logor : t -> t -> t = "int32_bit_or"
external logxor : t -> t -> t = "int32_bit_xor"
external unsigned_div : t -> t -> t = "int32_unsigned_quotient"
external unsigned_rem : t -> t -> t = "int32_unsigned_remainder"
external shift_left : t -> int -> t = "int32_shift_left"
external shift_right : t -> int -> t = "int32_shift_right"
external shift_right_logical : t -> int -> t = "int32_shift_right_logical"
external of_int : int -> t = "to_int32"
external to_int : t -> int = "to_int"
external of_float : float -> t = "int32_of_float"
external to_float : t -> float = "float_of_int"
external to_string : t -> string = "string_of_int"
external of_string_opt : string -> t option = "int32_of_string"
external bits_of_float : float -> t = "int32_bits_of_float"
external float_of_bits : t -> float = "int32_float_of_bits"
external unsigned_to_int : t -> int option = "int32_unsigned_to_int"
external hash : t -> int = "hash"

let of_string s = match of_string_opt s with Some n -> n | None -> failwith "Int32.of_string"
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
