type t = exn = ..
type raw_backtrace

val to_string : exn -> string
val register_printer : (exn -> string option) -> unit
val record_backtrace : bool -> unit
val get_backtrace : unit -> string
val print_backtrace : out_channel -> unit
val get_raw_backtrace : unit -> raw_backtrace
val raise_with_backtrace : exn -> raw_backtrace -> 'a
