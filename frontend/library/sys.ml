exception Break

type backend_type = Native | Bytecode | Other of string
type signal_behavior = Signal_default | Signal_ignore | Signal_handle of (int -> unit)

(* Verdicts are for 64-bit systems. *)
let word_size = 64
let int_size = 63
let max_string_length = 144115188075855863
let max_array_length = 18014398509481983

external opaque_identity : 'a -> 'a = "identity"
external backend_type : backend_type = "%io"
external argv : string array = "%io"
external executable_name : string = "%io"
external os_type : string = "%io"
external ocaml_version : string = "%io"
external unix : bool = "%io"
external win32 : bool = "%io"
external cygwin : bool = "%io"
external big_endian : bool = "%io"
external interactive : bool ref = "%io"
external file_exists : string -> bool = "io"
external is_directory : string -> bool = "io"
external remove : string -> unit = "io"
external rename : string -> string -> unit = "io"
external getenv : string -> string = "io"
external getenv_opt : string -> string option = "io"
external command : string -> int = "io"
external time : unit -> float = "io"
external chdir : string -> unit = "io"
external mkdir : string -> int -> unit = "io"
external rmdir : string -> unit = "io"
external getcwd : unit -> string = "io"
external readdir : string -> string array = "io"
external catch_break : bool -> unit = "nothing"
