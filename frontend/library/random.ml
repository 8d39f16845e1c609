external init : int -> unit = "nothing"
external full_init : int array -> unit = "nothing"
external self_init : unit -> unit = "nothing"
external bits : unit -> int = "random_bits"
external int : int -> int = "random_int"
external full_int : int -> int = "random_full_int"
external int32 : int32 -> int32 = "random_other"
external int64 : int64 -> int64 = "random_other"
external float : float -> float = "random_float"

let bool () = int 2 = 0
