type extern_flags = No_sharing | Closures | Compat_32

external to_channel : out_channel -> 'a -> extern_flags list -> unit = "marshal"
external to_bytes : 'a -> extern_flags list -> bytes = "marshal"
external to_string : 'a -> extern_flags list -> string = "marshal"
external to_buffer : bytes -> int -> int -> 'a -> extern_flags list -> int = "marshal"
external from_channel : in_channel -> 'a = "marshal"
external from_bytes : bytes -> int -> 'a = "marshal"
external from_string : string -> int -> 'a = "marshal"
external header_size : int = "%marshal"
external data_size : bytes -> int -> int = "marshal"
external total_size : bytes -> int -> int = "marshal"
