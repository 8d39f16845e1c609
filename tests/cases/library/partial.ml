(* flags: --safety *)
(* expect: half ratio ratio_bug mean digit digit_bug upper word_trap cell_trap piece piece_bug *)
(* expect: first first_bug tail tail_bug sums sums_bug *)
(* Partial functions outside the most common modules. *)

let half n = Int64.div n 2L
let ratio a b = if b = 0l then 0l else Int32.rem a b
let ratio_bug a b = if a = 0l then 0l else Int32.rem a b
let mean total n = if n > 0 then Int64.div total (Int64.of_int n) else 0L

let digit c = if '0' <= c && c <= '9' then "abcdefghij".[Char.code c - Char.code '0'] else c
let digit_bug c = if c <= '9' then "abcdefghij".[Char.code c - Char.code '0'] else c
let upper c = if 'a' <= c && c <= 'z' then Char.chr (Char.code c - 32) else c

let word_trap b = Bytes.get_int32_le b 0
let cell_trap a = Float.Array.get a 0
let piece s = Buffer.add_substring (Buffer.create 1) s 0 (String.length s)
let piece_bug s = Buffer.add_substring (Buffer.create 1) s 1 (String.length s)

open StdLabels

let first a = if Array.length a > 0 then a.(0) else 0
let first_bug (a : int array) = a.(0)
let tail s = if s = "" then s else String.sub s ~pos:1 ~len:(String.length s - 1)
let tail_bug s = String.sub s ~pos:1 ~len:(String.length s - 1)
let sums l = List.map2 ~f:( + ) l (List.rev l)
let sums_bug l = List.map2 ~f:( + ) l (0 :: l)
