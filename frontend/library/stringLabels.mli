(* The functions are those of [String], so they have its specs. *)

type t = string

val length : string -> int
val get : string -> int -> char
val make : int -> char -> string
val init : int -> f:(int -> char) -> string
val sub : string -> pos:int -> len:int -> string
val blit : src:string -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit
val concat : sep:string -> string list -> string
val iter : f:(char -> unit) -> string -> unit
val iteri : f:(int -> char -> unit) -> string -> unit
val map : f:(char -> char) -> string -> string
val index : string -> char -> int
val index_opt : string -> char -> int option
val index_from : string -> int -> char -> int
val index_from_opt : string -> int -> char -> int option
val rindex_from : string -> int -> char -> int
val rindex_from_opt : string -> int -> char -> int option
val contains_from : string -> int -> char -> bool
val rcontains_from : string -> int -> char -> bool
val split_on_char : sep:char -> string -> string list
val equal : string -> string -> bool
val compare : string -> string -> int
