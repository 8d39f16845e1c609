(* flags: --safety *)
(* expect: half ratio_trap folded_trap local_trap rest rest_trap first first_trap mistyped_trap *)
(* expect: loose_trap short short_trap table table_trap copy copy_trap wide_trap own *)
(* expect: last last_trap *)
(* A primitive of the compiler or of the runtime owes its condition under any name. *)

external quotient : int -> int -> int = "%divint"

let half n = quotient n 2
let ratio_trap a b = quotient a b
let folded_trap l = List.fold_left quotient 1 l

let local_trap n =
  let module Local = struct external over : int -> int -> int = "%divint" end in
  Local.over 1 n

(*: assume remainder : a -> b -> {v | a >= 0 => v >= 0} *)
external remainder : int -> int -> int = "%modint"

let rest n = remainder n 3
let rest_trap n = remainder 3 n

external item : 'a array -> int -> 'a = "%array_safe_get"

let first (a : int array) = if Array.length a > 0 then item a 0 else 0
let first_trap (a : int array) = item a 0

(* At these types the conditions would be about the wrong thing. *)
external word : string -> int -> int = "%array_safe_get"
external loose : 'a -> 'b -> 'a = "%divint"

let mistyped_trap s = if String.length s > 1 then word s 1 else 0
let loose_trap () = loose 1 false

external get16 : string -> int -> int = "%caml_string_get16"

let short s = if String.length s >= 2 then get16 s 0 else 0
let short_trap s = if String.length s >= 1 then get16 s 0 else 0

external make : int -> 'a -> 'a array = "caml_make_vect"
external blit : bytes -> int -> bytes -> int -> int -> unit = "caml_blit_bytes"
external wide : int64 -> int64 -> int64 = "%int64_div"

let table n = make (abs n) 0
let table_trap n = make n 0
let copy b = blit b 0 b 0 (Bytes.length b)
let copy_trap b = blit b 0 b 1 (Bytes.length b)
let wide_trap n = wide 1L n

external get_flag : int -> bool = "caml_get_flag_of_mine"

let own n = get_flag n

external line : int = "%loc_LINE"

(*: line_trap : u -> {v | v} *)
let line_trap () =
  let above = line in
  above = line

(* At its own type, a primitive is known as the standard function is. *)
external plus : int -> int -> int = "%addint"
external size : 'a array -> int = "%array_length"
external below : int -> int -> bool = "%lessthan"
external throw : exn -> 'a = "%raise"

let last (a : int array) = if below 0 (size a) then item a (size a - 1) else throw Exit
let last_trap (a : int array) = if below 0 (size a) then item a (size a) else throw Exit

(*: next : n -> {v | v > n} *)
let next n = plus n 1

(*: next_bug : n -> {v | v > n} *)
let next_bug n = plus n 0

(* At another type, it is not. A string of 8 bytes has 2 words. *)
external words : string -> int = "%array_length"
external alike : 'a -> 'b -> bool = "%equal"
external before : 'a -> 'a -> bool = "%lessthan"
external both : int -> int -> int = "%sequand"

(*: words_trap : s -> {v | v = length(s)} *)
let words_trap s = words s

(*: alike_trap : u -> {v | not v} *)
let alike_trap () = alike 0 false

(*: ordered : a -> b -> {v | v} *)
let ordered (a : int) b = before a b || not (before a b)

(*: ordered_trap : a -> b -> {v | v} *)
let ordered_trap (a : float) b = before a b || before b a || a == a && compare a b = 0

(*: both_trap : l -> {v | v = 1} *)
let both_trap l = List.fold_left both 1 l
