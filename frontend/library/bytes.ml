type t = bytes

external length : bytes -> int = "length"
external get : bytes -> int -> char = "get"
external set : bytes -> int -> char -> unit = "set"
external unsafe_get : bytes -> int -> char = "unsafe_get"
external unsafe_set : bytes -> int -> char -> unit = "unsafe_set"
external create : int -> bytes = "bytes_create"
external blit : bytes -> int -> bytes -> int -> int -> unit = "bytes_blit"

let of_string s = String.to_bytes s
let to_string b = String.of_bytes b
let unsafe_of_string s = of_string s
let unsafe_to_string b = to_string b
let empty = of_string ""
let make n c = of_string (String.make n c)
let init n f = of_string (String.init n f)
let copy b = of_string (to_string b)
let sub_string b start n = String.sub (to_string b) start n
let sub b start n = of_string (sub_string b start n)
let blit_string s from b at n = String.blit s from b at n
let cat a b = of_string (to_string a ^ to_string b)
let concat separator l = of_string (String.concat (to_string separator) (List.map to_string l))

let fill b start n c =
  if start < 0 || n < 0 || start > length b - n then invalid_arg "String.fill / Bytes.fill"
  else for i = start to start + n - 1 do unsafe_set b i c done

let iter (f : char -> unit) b = for i = 0 to length b - 1 do f (unsafe_get b i) done
let iteri (f : int -> char -> unit) b = for i = 0 to length b - 1 do f i (unsafe_get b i) done
let map f b = init (length b) (fun i -> f (unsafe_get b i))
let mapi f b = init (length b) (fun i -> f i (unsafe_get b i))

let fold_left f first b =
  let acc = ref first in
  for i = 0 to length b - 1 do acc := f !acc (unsafe_get b i) done;
  !acc

let fold_right f b last =
  let acc = ref last in
  for i = length b - 1 downto 0 do acc := f (unsafe_get b i) !acc done;
  !acc

let for_all p b =
  let rec from i = i >= length b || (p (unsafe_get b i) && from (i + 1)) in
  from 0

let exists p b = not (for_all (fun c -> not (p c)) b)
let trim b = of_string (String.trim (to_string b))
let escaped b = of_string (String.escaped (to_string b))
let unsafe_escape b = if String.escaped (to_string b) = to_string b then b else escaped b
let uppercase_ascii b = of_string (String.uppercase_ascii (to_string b))
let lowercase_ascii b = of_string (String.lowercase_ascii (to_string b))
let capitalize_ascii b = of_string (String.capitalize_ascii (to_string b))
let uncapitalize_ascii b = of_string (String.uncapitalize_ascii (to_string b))
let index b c = String.index (to_string b) c
let index_opt b c = String.index_opt (to_string b) c
let rindex b c = String.rindex (to_string b) c
let rindex_opt b c = String.rindex_opt (to_string b) c
let contains b c = String.contains (to_string b) c
let index_from b i c = String.index_from (to_string b) i c
let index_from_opt b i c = String.index_from_opt (to_string b) i c
let rindex_from b i c = String.rindex_from (to_string b) i c
let rindex_from_opt b i c = String.rindex_from_opt (to_string b) i c
let contains_from b i c = String.contains_from (to_string b) i c
let rcontains_from b i c = String.rcontains_from (to_string b) i c
let starts_with ~prefix b = String.starts_with ~prefix:(to_string prefix) (to_string b)
let ends_with ~suffix b = String.ends_with ~suffix:(to_string suffix) (to_string b)
let split_on_char c b = List.map of_string (String.split_on_char c (to_string b))
let of_seq s = of_string (String.of_seq s)
let get_uint8 b i = int_of_char (get b i)
let set_uint8 b i n = set b i (char_of_int (n land 255))
let equal (a : bytes) b = a = b
let compare (a : bytes) b = compare a b

let to_seq b =
  let rec from i () =
    if i < length b then Stdlib__base.Cons (unsafe_get b i, from (i + 1)) else Stdlib__base.Nil
  in
  from 0
