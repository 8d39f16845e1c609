(* Preconditions, several specs, and functions as values. *)
(* expect: guarded unguarded_bug alias_trap stored_trap dead_closure_trap in_object_trap *)

(*: positive : {n | n > 0} -> {v | v = n} *)
let positive n = n

let guarded n = if n > 0 then positive n else 0
let unguarded_bug n = positive n
let alias_trap = positive
let stored_trap = [ positive ]
let dead_closure_trap () = let _unused n = positive n in ()
let in_object_trap = object method run n = positive n end

(*: unused_value_bug : n -> {v | true} *)
let unused_value_bug n = let _ = positive n in ()

let apply f x = f x

(*: through_apply : n -> {v | v = 1} *)
let through_apply (_ : int) = apply positive 1

(*: through_apply_bug : n -> {v | true} *)
let through_apply_bug n = apply positive n

(* The callee's own error must not turn into the caller's proof. *)
(*: relies_on_a_broken_callee_trap : n -> {v | n > 0} *)
let relies_on_a_broken_callee_trap n = unguarded_bug n

(*: checked : {n | n > 0} -> {v | n > 0} *)
let checked (_ : int) = ()

let careless_trap n = checked n

(*: relies_on_its_result_bug : n -> {v | n > 0} *)
let relies_on_its_result_bug n = careless_trap n

(*: staged : {a | a > 0} -> b -> {v | true} *)
let staged a = assert (a > 0); fun () -> ()

(*: partial_trap : n -> {v | true} *)
let partial_trap n = ignore (staged n)

(*: partial : u -> {v | true} *)
let partial () = ignore (staged 1)

(*: early_trap : a -> {b | a > 0} -> {v | true} *)
let early_trap a = assert (a > 0); fun () -> ()

(*: sign : {n | n > 0} -> {v | v = 1};
    sign : {n | n < 0} -> {v | v = -1} *)
let sign n = if n > 0 then 1 else -1

(*: either_spec : {n | n <> 0} -> {v | v = 1 <=> n > 0} *)
let either_spec n = sign n

(*: neither_spec_bug : n -> {v | true} *)
let neither_spec_bug n = sign n

(*: both_specs_bug : {n | n <> 0} -> {v | v = 1} *)
let both_specs_bug n = sign n

(*: second_spec_bug : n -> {v | v >= n};
    second_spec_bug : n -> {v | v > n} *)
let second_spec_bug (n : int) = n

(*: on_one : ({x | x > 0} -> {y | y > x}) -> {v | v > 1} *)
let on_one f = f 1

(*: on_zero_bug : ({x | x > 0} -> {y | y > x}) -> {v | true} *)
let on_zero_bug (f : int -> int) = f 0

(*: callback : u -> {v | v > 1} *)
let callback () = on_one (fun x -> 2 * positive x)

(*: callback_trap : u -> {v | true} *)
let callback_trap () = on_one (fun x -> x)

(*: adder : n -> (f, {m | m = n}) *)
let adder n = ((fun x -> x + n), n)

(*: maker : n -> (({x | x > 0} -> {y | y = x}), m) *)
let maker (n : int) = (positive, n)

(*: returned : u -> {v | v = 3} *)
let returned () = let f, _ = maker 0 in f 3

(*: returned_trap : n -> {v | true} *)
let returned_trap n = let f, _ = maker 0 in f n

(*: keys_only : {l | Rmem[Rfst](l) <> {}} -> {v | true} *)
let keys_only l = match l with [] -> assert false | _ :: _ -> ()

(*: other_instance_trap : u -> {v | true} *)
let other_instance_trap () = keys_only ([] : int list)

(*: weak : l -> {v | Rmem(v) C= Rmem(l)} *)
let weak l = List.rev l

(*: through_its_code : l -> {v | len(v) = len(l)} *)
let through_its_code l = weak l

(*: through_its_code_bug : l -> {v | Robs(v) = Robs(l)} *)
let through_its_code_bug l = weak l

(*: assume trusted : n -> {v | v >= n} *)
let trusted (n : int) = n

(*: not_through_an_assumption_trap : n -> {v | v = n} *)
let not_through_an_assumption_trap n = trusted n

(*: assume false_assumption_bug : n -> {v | v > n} *)
let false_assumption_bug (n : int) = n

(*: labels : a -> b -> {v | v = a - b} *)
let labels a b = let minus ~left ~right = left - right in minus ~right:b ~left:a

(*: labels_bug : a -> b -> {v | v = a - b} *)
let labels_bug a b = let minus ~left ~right = left - right in minus ~right:a ~left:b

(*: optional : n -> {v | v = 2 * n + 3} *)
let optional n = let add ?(by = 1) x = x + by in add n + add ~by:2 n

(*: optional_bug : n -> {v | v = n + 1} *)
let optional_bug n = let add ?(by = 1) x = x + by in add ~by:2 n

(*: mapped : l -> {v | forall y in Rmem(v). y >= 0} *)
let mapped l = List.map abs l

(*: mapped_bug : l -> {v | forall y in Rmem(v). y > 0} *)
let mapped_bug l = List.map abs l

(*: pipeline : l -> {v | forall y in Rmem(v). y > 2} *)
let pipeline l = l |> List.map succ |> List.filter (fun x -> x > 1) |> List.map succ

(*: pipeline_bug : l -> {v | forall y in Rmem(v). y > 3} *)
let pipeline_bug l = l |> List.map succ |> List.filter (fun x -> x > 1) |> List.map succ

(*: raising_callback : l -> {v | forall x in Rmem(l). x > 0} *)
let raising_callback l = List.map (fun x -> if x > 0 then x else failwith "no") l

(*: raising_callback_bug : l -> {v | false} *)
let raising_callback_bug (l : int list) : int list = List.map (fun _ -> failwith "no") l

(*: sorts : l -> {v | sorted(v) /\ Bmem(v) = Bmem(l)} *)
let sorts (l : int list) = List.sort compare l

(*: sorts_bug : l -> {v | sorted(v)} *)
let sorts_bug (l : int list) = List.sort (fun a b -> compare b a) l

(*: continued : l -> {v | v = len(l)} *)
let continued (l : int list) =
  let rec go l k = match l with [] -> k 0 | _ :: xs -> go xs (fun n -> k (n + 1)) in
  go l Fun.id

(*: continued_bug : l -> {v | v = len(l)} *)
let continued_bug (l : int list) =
  let rec go l k = match l with [] -> k 0 | _ :: xs -> go xs (fun n -> k (n + 2)) in
  go l Fun.id

(*: continued_precondition_bug : l -> {v | true} *)
let continued_precondition_bug (l : int list) =
  let rec go l k = match l with [] -> k 1 | _ :: xs -> go xs (fun n -> k (n - 1)) in
  go l positive

(*: mutual : {n | n >= 0} -> {v | v = n} *)
let mutual n =
  let rec even i acc = if i = 0 then acc else odd (i - 1) (acc + 1)
  and odd i acc = if i = 0 then acc else even (i - 1) (acc + 1) in
  even n 0

(*: mutual_bug : {n | n >= 0} -> {v | v = n} *)
let mutual_bug n =
  let rec even i acc = if i = 0 then acc else odd (i - 1) (acc + 1)
  and odd i acc = if i = 0 then acc else even (i - 1) acc in
  even n 0

(*: swapped_arguments_bug : a -> b -> n -> {v | v = a} *)
let swapped_arguments_bug (a : int) b n =
  let rec go x y i = if i <= 0 then x else go y x (i - 1) in
  go a b n

(*: captures : n -> {v | v > n} *)
let captures n =
  (*: above : i -> {v | v > n} *)
  let rec above i = if i > n then i else above (i + 1) in
  above 0

(*: outer : n -> {v | true} *)
let outer n =
  (*: above_bug : i -> {v | v > n} *)
  let rec above_bug i = if i >= n then i else above_bug (i + 1) in
  above_bug 0

(*: own_value_trap : {v | false} *)
let rec own_value_trap (n : int) : int = own_value_trap n

(*: own_local_value : u -> {v | true} *)
let own_local_value () =
  (*: inner_trap : {v | false} *)
  let rec inner_trap (n : int) : int = inner_trap n in
  ()

(*: chosen_function : c -> n -> {v | v > n} *)
let chosen_function c n = let f = if c then succ else fun x -> x + 2 in f n

(*: chosen_function_bug : c -> n -> {v | v > n} *)
let chosen_function_bug c n = let f = if c then succ else pred in f n

(*: chosen_writer_bug : c -> {v | v = 0} *)
let chosen_writer_bug c =
  let r = ref 0 in
  let f = if c then ignore else fun () -> incr r in
  f (); !r

(*: ( .%() ) : a -> {i | i > 0} -> {v | v > a} *)
let ( .%() ) a i = a + i

(*: indexed : a -> {v | v > a} *)
let indexed a = a.%(1)

(*: indexed_bug : a -> v *)
let indexed_bug a = a.%(0)
