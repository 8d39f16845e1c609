(* The functions are those of [Bytes], so they have its specs. *)

type t = bytes

val length : bytes -> int
val get : bytes -> int -> char
val make : int -> char -> bytes
val init : int -> f:(int -> char) -> bytes
val sub : bytes -> pos:int -> len:int -> bytes
val blit : src:bytes -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit
val concat : sep:bytes -> bytes list -> bytes
val iter : f:(char -> unit) -> bytes -> unit
val iteri : f:(int -> char -> unit) -> bytes -> unit
val map : f:(char -> char) -> bytes -> bytes
val index : bytes -> char -> int
val index_opt : bytes -> char -> int option
val index_from : bytes -> int -> char -> int
val index_from_opt : bytes -> int -> char -> int option
val rindex_from : bytes -> int -> char -> int
val rindex_from_opt : bytes -> int -> char -> int option
val contains_from : bytes -> int -> char -> bool
val rcontains_from : bytes -> int -> char -> bool
val split_on_char : sep:char -> bytes -> bytes list
val equal : bytes -> bytes -> bool
val compare : bytes -> bytes -> int
val create : int -> bytes
val set : bytes -> int -> char -> unit
val fill : bytes -> pos:int -> len:int -> char -> unit
val sub_string : bytes -> pos:int -> len:int -> string
val blit_string : src:string -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit
