(* flags: --safety *)
(* A spec that names a record with a function in it does not call that function. *)
type settings = { limit : int; log : string -> unit }

let settings = { limit = 10; log = print_string }

(*: count : n -> {v | v <= settings.limit} *)
let rec count n = if n <= 0 then settings.limit else count (n - 1)

(*: count_bug : n -> {v | v < settings.limit} *)
let rec count_bug n = if n <= 0 then settings.limit else count_bug (n - 1)
