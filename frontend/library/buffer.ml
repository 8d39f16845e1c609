type t = { hidden__ : Stdlib__base.hidden; mutable text__ : string }

let create (_ : int) = { hidden__ = Stdlib__base.hidden; text__ = "" }
let contents b = b.text__
let to_bytes b = String.to_bytes b.text__
let length b = String.length b.text__
let clear b = b.text__ <- ""
let reset b = clear b
let add_string b s = b.text__ <- b.text__ ^ s
let add_char b c = add_string b (String.make 1 c)
let add_bytes b s = add_string b (String.of_bytes s)
let add_buffer b other = add_string b other.text__
let output_buffer out b = output_string out b.text__
let to_seq b = Stdlib__base.opaque (String.to_seq b.text__)
let add_seq b s = Stdlib__base.iter_seq (add_char b) s
let of_seq s = let b = create 0 in add_seq b s; b
let nth b i = if i < 0 || i >= length b then invalid_arg "Buffer.nth" else b.text__.[i]

let sub b start n =
  if start < 0 || n < 0 || start > length b - n then invalid_arg "Buffer.sub"
  else String.sub b.text__ start n

let truncate b n =
  if n < 0 || n > length b then invalid_arg "Buffer.truncate" else b.text__ <- sub b 0 n

(* The message is OCaml 4's. To leave it open would keep a failing call from being a counterexample. *)
let add_substring b s start n =
  if start < 0 || n < 0 || start > String.length s - n then
    invalid_arg "Buffer.add_substring/add_subbytes"
  else add_string b (String.sub s start n)

let add_subbytes b s start n = add_substring b (String.of_bytes s) start n
