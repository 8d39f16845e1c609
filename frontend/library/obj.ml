type t

external magic : 'a -> 'b = "magic"
external repr : 'a -> t = "magic"
external obj : t -> 'a = "magic"
external is_int : t -> bool = "magic"
external is_block : t -> bool = "magic"
external tag : t -> int = "magic"
external size : t -> int = "magic"
external field : t -> int -> t = "magic"
external set_field : t -> int -> t -> unit = "magic"
external dup : t -> t = "magic"
