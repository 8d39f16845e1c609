(* Open in every file, so it is kept small. The front end defines the types [list], [option],
   [array], [ref], [exn], [lazy_t] and those of formats. *)

exception Exit
exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)
exception Invalid_argument of string
exception Failure of string
exception Not_found
exception Out_of_memory
exception Stack_overflow
exception Sys_error of string
exception End_of_file
exception Division_by_zero
exception Sys_blocked_io
exception Undefined_recursive_module of (string * int * int)

type ('a, 'b) result = Ok of 'a | Error of 'b

external raise : exn -> 'a = "raise"
external raise_notrace : exn -> 'a = "raise"
let invalid_arg s = raise (Invalid_argument s)
let failwith s = raise (Failure s)

external ( = ) : 'a -> 'a -> bool = "equal"
external ( <> ) : 'a -> 'a -> bool = "not_equal"
external ( < ) : 'a -> 'a -> bool = "less"
external ( > ) : 'a -> 'a -> bool = "greater"
external ( <= ) : 'a -> 'a -> bool = "less_equal"
external ( >= ) : 'a -> 'a -> bool = "greater_equal"
external compare : 'a -> 'a -> int = "compare"
external ( == ) : 'a -> 'a -> bool = "same"
external ( != ) : 'a -> 'a -> bool = "not_same"
let min a b = if a <= b then a else b
let max a b = if a >= b then a else b

external not : bool -> bool = "not"
external ( && ) : bool -> bool -> bool = "and"
external ( & ) : bool -> bool -> bool = "and"
external ( || ) : bool -> bool -> bool = "or"
external ( or ) : bool -> bool -> bool = "or"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "pipe"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "apply"

let ignore _ = ()
let fst (a, _) = a
let snd (_, b) = b
let rec ( @ ) a b = match a with [] -> b | x :: xs -> x :: (xs @ b)

external ( ~- ) : int -> int = "negate"
external ( + ) : int -> int -> int = "add"
external ( - ) : int -> int -> int = "subtract"
external ( * ) : int -> int -> int = "multiply"
external ( / ) : int -> int -> int = "quotient"
external ( mod ) : int -> int -> int = "remainder"
let ( ~+ ) (n : int) = n
let succ n = n + 1
let pred n = n - 1
let abs n = if n >= 0 then n else 0 - n
let max_int = 4611686018427387903
let min_int = -4611686018427387904
let lnot n = -1 - n
external ( land ) : int -> int -> int = "bit_and"
external ( lor ) : int -> int -> int = "bit_or"
external ( lxor ) : int -> int -> int = "bit_xor"
external ( lsl ) : int -> int -> int = "shift_left"
external ( lsr ) : int -> int -> int = "shift_right_logical"
external ( asr ) : int -> int -> int = "shift_right"

let ref x = { contents = x }
let ( ! ) r = r.contents
let ( := ) r x = r.contents <- x
let incr r = r.contents <- r.contents + 1
let decr r = r.contents <- r.contents - 1

type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

external ( ~-. ) : float -> float = "float_negate"
let ( ~+. ) (x : float) = x
external ( +. ) : float -> float -> float = "float_add"
external ( -. ) : float -> float -> float = "float_subtract"
external ( *. ) : float -> float -> float = "float_multiply"
external ( /. ) : float -> float -> float = "float_divide"
external ( ** ) : float -> float -> float = "float_power"
external sqrt : float -> float = "float_sqrt"
external exp : float -> float = "float_exp"
external log : float -> float = "float_log"
external log10 : float -> float = "float_log10"
external expm1 : float -> float = "float_expm1"
external log1p : float -> float = "float_log1p"
external cos : float -> float = "float_cos"
external sin : float -> float = "float_sin"
external tan : float -> float = "float_tan"
external acos : float -> float = "float_acos"
external asin : float -> float = "float_asin"
external atan : float -> float = "float_atan"
external cosh : float -> float = "float_cosh"
external sinh : float -> float = "float_sinh"
external tanh : float -> float = "float_tanh"
external acosh : float -> float = "float_acosh"
external asinh : float -> float = "float_asinh"
external atanh : float -> float = "float_atanh"
external ceil : float -> float = "float_ceil"
external floor : float -> float = "float_floor"
external abs_float : float -> float = "float_abs"
external atan2 : float -> float -> float = "float_atan2"
external hypot : float -> float -> float = "float_hypot"
external copysign : float -> float -> float = "float_copy_sign"
external mod_float : float -> float -> float = "float_remainder"
external frexp : float -> float * int = "frexp"
external ldexp : float -> int -> float = "ldexp"
external modf : float -> float * float = "modf"
external float : int -> float = "float_of_int"
external float_of_int : int -> float = "float_of_int"
external truncate : float -> int = "int_of_float"
external int_of_float : float -> int = "int_of_float"
let infinity = 1. /. 0.
let neg_infinity = -1. /. 0.
let nan = abs_float (0. /. 0.)
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16

let classify_float x =
  if x <> x then FP_nan
  else if x = 0. then FP_zero
  else if abs_float x = infinity then FP_infinite
  else if abs_float x < min_float then FP_subnormal
  else FP_normal

external ( ^ ) : string -> string -> string = "string_append"
external int_of_char : char -> int = "char_code"
external char_of_int : int -> char = "char_of_int"
external string_of_int : int -> string = "string_of_int"
external int_of_string_opt : string -> int option = "int_of_string"
external string_of_float : float -> string = "string_of_float"
external float_of_string_opt : string -> float option = "float_of_string"
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None
let bool_of_string = function "true" -> true | "false" -> false | _ -> invalid_arg "bool_of_string"
let int_of_string s = match int_of_string_opt s with Some n -> n | None -> failwith "int_of_string"

let float_of_string s =
  match float_of_string_opt s with Some x -> x | None -> failwith "float_of_string"

external string_of_format : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> string = "identity"
let format_of_string (f : ('a, 'b, 'c, 'd, 'e, 'f) format6) = f

external ( ^^ ) :
  ('a, 'b, 'c, 'd, 'e, 'f) format6 ->
  ('f, 'b, 'c, 'e, 'g, 'h) format6 ->
  ('a, 'b, 'c, 'd, 'g, 'h) format6 = "string_append"

type in_channel
type out_channel

type open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc
  | Open_excl | Open_binary | Open_text | Open_nonblock

external stdin : in_channel = "%stdin"
external stdout : out_channel = "%stdout"
external stderr : out_channel = "%stderr"
external output_string : out_channel -> string -> unit = "output"
external output_char : out_channel -> char -> unit = "output"
external output_bytes : out_channel -> bytes -> unit = "output"
external flush : out_channel -> unit = "nothing"
external flush_all : unit -> unit = "nothing"
external print_char : char -> unit = "print"
external print_string : string -> unit = "print"
external print_bytes : bytes -> unit = "print"
external print_int : int -> unit = "print"
external print_float : float -> unit = "print"
external print_endline : string -> unit = "print_line"
external print_newline : unit -> unit = "print_line"
external prerr_char : char -> unit = "nothing"
external prerr_string : string -> unit = "nothing"
external prerr_bytes : bytes -> unit = "nothing"
external prerr_int : int -> unit = "nothing"
external prerr_float : float -> unit = "nothing"
external prerr_endline : string -> unit = "nothing"
external prerr_newline : unit -> unit = "nothing"
external read_line : unit -> string = "io"
external read_int_opt : unit -> int option = "io"
external read_int : unit -> int = "io"
external read_float_opt : unit -> float option = "io"
external read_float : unit -> float = "io"
external open_out : string -> out_channel = "io"
external open_out_bin : string -> out_channel = "io"
external open_out_gen : open_flag list -> int -> string -> out_channel = "io"
external output : out_channel -> bytes -> int -> int -> unit = "io"
external output_substring : out_channel -> string -> int -> int -> unit = "io"
external output_byte : out_channel -> int -> unit = "io"
external output_binary_int : out_channel -> int -> unit = "io"
external output_value : out_channel -> 'a -> unit = "io"
external seek_out : out_channel -> int -> unit = "io"
external pos_out : out_channel -> int = "io"
external out_channel_length : out_channel -> int = "io"
external close_out : out_channel -> unit = "io"
external close_out_noerr : out_channel -> unit = "io"
external set_binary_mode_out : out_channel -> bool -> unit = "io"
external open_in : string -> in_channel = "io"
external open_in_bin : string -> in_channel = "io"
external open_in_gen : open_flag list -> int -> string -> in_channel = "io"
external input_char : in_channel -> char = "io"
external input_line : in_channel -> string = "io"
external input : in_channel -> bytes -> int -> int -> int = "io"
external really_input : in_channel -> bytes -> int -> int -> unit = "io"
external really_input_string : in_channel -> int -> string = "io"
external input_byte : in_channel -> int = "io"
external input_binary_int : in_channel -> int = "io"
external input_value : in_channel -> 'a = "marshal"
external seek_in : in_channel -> int -> unit = "io"
external pos_in : in_channel -> int = "io"
external in_channel_length : in_channel -> int = "io"
external close_in : in_channel -> unit = "io"
external close_in_noerr : in_channel -> unit = "io"
external set_binary_mode_in : in_channel -> bool -> unit = "io"
external exit : int -> 'a = "exit"
external at_exit : (unit -> unit) -> unit = "nothing"

external __LOC__ : string = "%location"
external __FILE__ : string = "%location"
external __LINE__ : int = "%location"
external __MODULE__ : string = "%location"
external __FUNCTION__ : string = "%location"
external __POS__ : string * int * int * int = "%location"
external __LOC_OF__ : 'a -> string * 'a = "location"
external __LINE_OF__ : 'a -> int * 'a = "location"
external __POS_OF__ : 'a -> (string * int * int * int) * 'a = "location"
