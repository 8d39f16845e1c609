(* What the Standard ML Basis, in [sml/], cannot define. The typer holds the operators on ['a] to
   the types that they are overloaded on. *)

external add : 'a -> 'a -> 'a = "add"
external subtract : 'a -> 'a -> 'a = "subtract"
external multiply : 'a -> 'a -> 'a = "multiply"
external negate : 'a -> 'a = "negate"
external divide : 'a -> 'a -> 'a = "divide"
external modulo : 'a -> 'a -> 'a = "modulo"
external remainder : int -> int -> int = "remainder"
external ratio : float -> float -> float = "float_divide"
external size : string -> int = "length"
external get : string -> int -> char = "get"
external extract : string -> int -> int -> string = "string_sub"
external repeat : int -> char -> string = "string_make"
external describe : exn -> string = "io"
external load : string -> unit = "io"
