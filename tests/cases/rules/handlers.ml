(* What a handler knows of the places that raise its exception. *)

exception Found of int
exception Other
exception Alias = Exit

(*: negative : x -> {v | v <=> x < 0} *)
let negative x = try if x < 0 then raise Exit; false with Exit -> true

(*: negative_bug : x -> {v | v <=> x < 0} *)
let negative_bug x = try if x <= 0 then raise Exit; false with Exit -> true

(*: has : x -> l -> {v | v <=> x in Rmem(l)} *)
let has x l = try List.iter (fun y -> if x = y then raise Exit) l; false with Exit -> true

(*: has_bug : x -> l -> {v | v <=> x in Rmem(l)} *)
let has_bug x l = try List.iter (fun y -> if x <= y then raise Exit) l; false with Exit -> true

(*: index : a -> x -> {v | -1 <= v /\ v < length(a)} *)
let index a x =
  try for i = 0 to Array.length a - 1 do if a.(i) = x then raise (Found i) done; -1
  with Found i -> i

(*: index_bug : a -> x -> {v | -1 <= v /\ v < length(a)} *)
let index_bug a x =
  try for i = 0 to Array.length a - 1 do if a.(i) = x then raise (Found (i + 1)) done; -1
  with Found i -> i

(*: stop : n -> {v | v = 0 \/ v = 3} *)
let stop n =
  let last = ref 0 in
  (try for i = 1 to n do if i = 3 then (last := i; raise Exit) done with Exit -> ());
  !last

(*: stop_bug : n -> {v | v = 0} *)
let stop_bug n =
  let last = ref 0 in
  (try for i = 1 to n do if i = 3 then (last := i; raise Exit) done with Exit -> ());
  !last

(*: by_name : x -> {v | v >= 0} *)
let by_name x =
  try if x < 0 then raise Other else raise (Found x) with Found y -> y | Other -> -x

(*: by_name_bug : x -> {v | v >= 0} *)
let by_name_bug x =
  try if x < 0 then raise Alias else raise Exit with Exit -> x

(*: alias_caught_bug : x -> {v | v >= 0} *)
let alias_caught_bug x =
  try if x < 0 then raise Exit else raise Alias with Alias -> x

(*: parameter_trap : f -> x -> {v | v >= 0} *)
let parameter_trap f x = try f (); if x >= 0 then raise Exit; 0 with Exit -> x

(*: leave : u -> w *)
let leave () = raise Exit

(*: specified_bug : x -> {v | v >= 0} *)
let specified_bug x = try if x >= 0 then raise Exit; leave () with Exit -> x

(*: callback_bug : x -> {v | v >= 0} *)
let callback_bug x =
  try if x >= 0 then raise Exit; List.hd (List.map (fun _ -> raise Exit) [ 0 ]) with Exit -> x

(*: forced_bug : x -> {v | v >= 0} *)
let forced_bug x =
  let later = lazy (raise Exit) in
  try if x >= 0 then raise Exit; match later with (lazy y) -> y with Exit -> x

(*: implicit_bug : x -> {v | v >= 0} *)
let implicit_bug x =
  try if x >= 0 then raise Division_by_zero; 1 / (x - x) with Division_by_zero -> x

(*: outer_call_bug : x -> {v | v >= 0} *)
let outer_call_bug x =
  let rec go n =
    if n = 0 then raise Exit else try if x >= 0 then raise Exit; go 0 with Exit -> x
  in
  go 1

(*: operands_trap : u -> {v | v = 0} *)
let operands_trap () =
  let r = ref 0 in
  try ignore (raise Exit, (r := 1)); 0 with Exit -> !r

(*: guarded_bug : u -> {v | v = 0} *)
let guarded_bug () =
  let r = ref 0 in
  try try raise Exit with _ when (incr r; false) -> 0 with Exit -> !r

(*: raised_again_bug : x -> {v | v >= 0} *)
let raised_again_bug x =
  let thrown = [ Exit ] in
  try if x >= 0 then raise Exit; raise (List.hd thrown) with Exit -> x
