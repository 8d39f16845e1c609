(* flags: --overflow *)
(* expect: next next_bug before before_bug raise_trap lower_trap *)
(* The compiler's primitives that add or subtract 1 can wrap under any name. *)

external up : int -> int = "%succint"
external down : int -> int = "%predint"
external bump : int ref -> unit = "%incr"
external drop : int ref -> unit = "%decr"

(*: next : {n | n < 100} -> {v | v = n + 1} *)
let next n = up n

let next_bug n = up n

(*: before : {n | n > 0} -> {v | v = n - 1} *)
let before n = down n

let before_bug n = down n
let raise_trap r = bump r
let lower_trap r = drop r

(*: counted_trap : u -> {v | v = 0} *)
let counted_trap () = let r = ref 0 in bump r; !r
