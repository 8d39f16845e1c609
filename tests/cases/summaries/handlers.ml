let positive n = if n > 0 then n else failwith "positive"

(*: or_zero : n -> {v | v = max(n, 0)} *)
let or_zero n = try positive n with Failure _ -> 0

(* The library raises the same exceptions. *)
(*: or_zero_bug : n -> l -> {v | v = max(n, 0)} *)
let or_zero_bug n (l : int list) = try ignore (List.hd l); positive n with Failure _ -> 0

(*: parsed_bug : n -> s -> {v | v = max(n, 0)} *)
let parsed_bug n s = try ignore (int_of_string s); positive n with Failure _ -> 0

(*: callback_trap : n -> f -> {v | v = max(n, 0)} *)
let callback_trap n f = try f (); positive n with Failure _ -> 0

(*: both : a -> b -> l -> {v | v <=> a in Rmem[Rfst](l) /\ b in Rmem[Rfst](l)} *)
let both (a : int) b l =
  try ignore (List.assoc a l); ignore (List.assoc b l); true with Not_found -> false

(*: both_bug : a -> b -> l -> {v | v <=> a in Rmem[Rfst](l)} *)
let both_bug (a : int) b l =
  try ignore (List.assoc a l); ignore (List.assoc b l); true with Not_found -> false

(*: index_bug : k -> l -> s -> {v | v <=> k in Rmem[Rfst](l)} *)
let index_bug (k : int) l s =
  try ignore (List.assoc k l); ignore (String.index s 'a'); true with Not_found -> false
