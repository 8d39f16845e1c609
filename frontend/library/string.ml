type t = string

external length : string -> int = "length"
external get : string -> int -> char = "get"
external unsafe_get : string -> int -> char = "unsafe_get"
external make : int -> char -> string = "string_make"
external sub : string -> int -> int -> string = "string_sub"
external of_bytes : bytes -> string = "string_of_bytes"
external to_bytes : string -> bytes = "bytes_of_string"
external blit : string -> int -> bytes -> int -> int -> unit = "string_blit"
external trim : string -> string = "string_trim"
external escaped : string -> string = "string_escaped"
external uppercase_ascii : string -> string = "string_uppercase"
external lowercase_ascii : string -> string = "string_lowercase"
external hash : string -> int = "hash"

let empty = ""
let cat a b = a ^ b
let equal (a : string) b = a = b
let compare (a : string) b = compare a b

let init n f =
  let rec from i = if i >= n then "" else let c = f i in make 1 c ^ from (i + 1) in
  if n < 0 then invalid_arg "Bytes.create" else from 0

let rec concat separator = function
  | [] -> ""
  | [ s ] -> s
  | s :: rest -> s ^ separator ^ concat separator rest

let iter (f : char -> unit) s = for i = 0 to length s - 1 do f (unsafe_get s i) done
let iteri (f : int -> char -> unit) s = for i = 0 to length s - 1 do f i (unsafe_get s i) done
let map f s = init (length s) (fun i -> f (unsafe_get s i))
let mapi f s = init (length s) (fun i -> f i (unsafe_get s i))

let fold_left f first s =
  let acc = ref first in
  for i = 0 to length s - 1 do acc := f !acc (unsafe_get s i) done;
  !acc

let fold_right f s last =
  let acc = ref last in
  for i = length s - 1 downto 0 do acc := f (unsafe_get s i) !acc done;
  !acc

let for_all p s =
  let rec from i = i >= length s || (p (unsafe_get s i) && from (i + 1)) in
  from 0

let exists p s =
  let rec from i = i < length s && (p (unsafe_get s i) || from (i + 1)) in
  from 0

let starts_with ~prefix s = length prefix <= length s && sub s 0 (length prefix) = prefix

let ends_with ~suffix s =
  length suffix <= length s && sub s (length s - length suffix) (length suffix) = suffix

let capitalize_ascii s =
  if length s = 0 then s else uppercase_ascii (sub s 0 1) ^ sub s 1 (length s - 1)

let uncapitalize_ascii s =
  if length s = 0 then s else lowercase_ascii (sub s 0 1) ^ sub s 1 (length s - 1)

let rec index_from_opt s i c =
  if i < 0 || i > length s then invalid_arg "String.index_from_opt / Bytes.index_from_opt"
  else if i = length s then None
  else if unsafe_get s i = c then Some i
  else index_from_opt s (i + 1) c

let rec rindex_from_opt s i c =
  if i < -1 || i >= length s then invalid_arg "String.rindex_from_opt / Bytes.rindex_from_opt"
  else if i = -1 then None
  else if unsafe_get s i = c then Some i
  else rindex_from_opt s (i - 1) c

let index_from s i c =
  if i < 0 || i > length s then invalid_arg "String.index_from / Bytes.index_from"
  else match index_from_opt s i c with Some at -> at | None -> raise Not_found

let rindex_from s i c =
  if i < -1 || i >= length s then invalid_arg "String.rindex_from / Bytes.rindex_from"
  else match rindex_from_opt s i c with Some at -> at | None -> raise Not_found

let index_opt s c = index_from_opt s 0 c
let rindex_opt s c = rindex_from_opt s (length s - 1) c
let index s c = index_from s 0 c
let rindex s c = rindex_from s (length s - 1) c
let contains s c = index_opt s c <> None

let contains_from s i c =
  if i < 0 || i > length s then invalid_arg "String.contains_from / Bytes.contains_from"
  else index_from_opt s i c <> None

let rcontains_from s i c =
  if i < 0 || i >= length s then invalid_arg "String.rcontains_from / Bytes.rcontains_from"
  else rindex_from_opt s i c <> None

let rec split_on_char c s =
  match index_opt s c with
  | None -> [ s ]
  | Some i -> sub s 0 i :: split_on_char c (sub s (i + 1) (length s - i - 1))

let to_seqi s =
  let rec from i () =
    if i < length s then Stdlib__base.Cons ((i, unsafe_get s i), from (i + 1)) else Stdlib__base.Nil
  in
  from 0

let to_seq s = Stdlib__base.seq_of_list (fold_right (fun c l -> c :: l) s [])

let rec of_seq s =
  match s () with Stdlib__base.Nil -> "" | Stdlib__base.Cons (c, rest) -> make 1 c ^ of_seq rest

let get_uint8 s i = int_of_char (get s i)
