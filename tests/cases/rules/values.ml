(* Patterns, comparison and arithmetic. *)

(*: first_alternative : p -> {v | p = (0, 0) \/ v <> 0} *)
let first_alternative p = match p with 0, x | x, _ -> x

(*: first_alternative_bug : a -> b -> {v | v = a} *)
let first_alternative_bug a b = match (a, b) with 0, x | x, _ -> x

(*: guard_tries_one_alternative_bug : a -> b -> {v | v <=> (a > 0 \/ b > 0)} *)
let guard_tries_one_alternative_bug a b =
  match[@warning "-57-12"] (a, b) with (x, _ | _, x) when x > 0 -> true | _ -> false

(*: after_a_guard : n -> {v | v >= 0} *)
let after_a_guard n = match n with x when x < 0 -> -x | x -> x

(*: literals : s -> {v | v = 1 <=> s = "a"} *)
let literals = function "a" -> 1 | "b" -> 2 | _ -> 0

(*: literals_bug : s -> {v | v > 0 <=> s = "a"} *)
let literals_bug = function "a" -> 1 | "b" -> 2 | _ -> 0

(*: ranges : c -> {v | v => c <> 'A'} *)
let ranges = function 'a' .. 'z' -> true | _ -> false

(*: ranges_bug : c -> {v | v => c <> 'z'} *)
let ranges_bug = function 'a' .. 'z' -> true | _ -> false

(*: negative_zero_trap : u -> {v | v = 0} *)
let negative_zero_trap () = match -0. with 0. -> 1 | _ -> 0

(*: zero_after_negative_zero_trap : x -> {v | v <> 2} *)
let zero_after_negative_zero_trap x = match x with 0. when false -> 1 | -0. -> 2 | _ -> 3

exception First
exception Second = First

(*: renamed_exception_bug : u -> {v | v = 1} *)
let renamed_exception_bug () = match First with Second -> 0 | _ -> 1

type colour = Red | Green | Blue

(*: one_constructor : {c | c <> Red /\ c <> Green} -> {v | v = Blue} *)
let one_constructor (c : colour) = c

(*: one_constructor_bug : {c | c <> Red} -> {v | v = Blue} *)
let one_constructor_bug (c : colour) = c

(*: rebuilt : l -> {v | v = l} *)
let rec rebuilt = function [] -> [] | x :: xs -> x :: rebuilt xs

type point = { x : int; y : int }

(*: same_fields : p -> {v | v = p} *)
let same_fields p = { x = p.x; y = p.y }

(*: same_fields_bug : p -> {v | v = p} *)
let same_fields_bug p = { x = p.y; y = p.x }

(*: pairs_in_order : a -> b -> {v | a < b => v} *)
let pairs_in_order (a : int) b = (a, 1) < (b, 0)

(*: pairs_in_order_bug : a -> b -> {v | a <= b => v} *)
let pairs_in_order_bug (a : int) b = (a, 1) < (b, 0)

(*: total_order : a -> b -> {v | v} *)
let total_order (a : string) b = a < b || a >= b

(*: total_order_trap : a -> b -> {v | v} *)
let total_order_trap (a : float) b = a < b || a >= b

(*: empty_float_list : l -> {v | v <=> len(l) = 0} *)
let empty_float_list (l : float list) = l = []

(*: has : x -> l -> {v | v <=> x in Rmem(l)} *)
let rec has x = function [] -> false | y :: ys -> x = y || has x ys

(*: has_through_a_helper : x -> {v | v} *)
let has_through_a_helper x = let single y = has y [ y ] in single x

(*: has_int : x -> {v | v} *)
let has_int (x : int) = has_through_a_helper x

(*: has_float_trap : x -> {v | v} *)
let has_float_trap (x : float) = has_through_a_helper x

let reflexive x =
  (*: inner : u -> {v | v} *)
  let inner () = x = x in
  inner ()

(*: local_spec_at_float_trap : x -> {v | v} *)
let local_spec_at_float_trap (x : float) = reflexive x

(*: unknown_module_trap : u -> {v | v} *)
let unknown_module_trap () = let x = Missing.value () in x = x

(*: same_implies_equal : a -> b -> {v | v => a = b} *)
let same_implies_equal (a : int list) b = a == b

(*: same_implies_equal_trap : a -> b -> {v | v <=> a = b} *)
let same_implies_equal_trap (a : int list) b = a == b

(*: toward_zero : u -> {(q, r) | q = -3 /\ r = -1} *)
let toward_zero () = (-7 / 2, -7 mod 2)

(*: toward_zero_bug : u -> {v | v = -4} *)
let toward_zero_bug () = -7 / 2

(*: negative_divisor : u -> {(q, r) | q = -3 /\ r = 1} *)
let negative_divisor () = (7 / -2, 7 mod -2)

(*: remainder : a -> {b | b > 0} -> {v | v < b} *)
let remainder a b = a mod b

(*: remainder_bug : a -> {b | b > 0} -> {v | v >= 0} *)
let remainder_bug a b = a mod b

(*: only_empty_string : {s | length(s) = 0} -> {v | v = ""} *)
let only_empty_string (s : string) = s

(*: only_empty_string_bug : {s | length(s) = 1} -> {v | v = "a"} *)
let only_empty_string_bug (s : string) = s

(*: measure positives [] = 0 | (x :: xs) = (if x > 0 then x else 0) + positives(xs);
    measure sum [] = 0 | (x :: xs) = x + sum(xs) *)

(*: never_negative : l -> {v | positives(l) >= 0} *)
let never_negative (_ : int list) = ()

(*: never_negative_bug : l -> {v | sum(l) >= 0} *)
let never_negative_bug (_ : int list) = ()

(*: head_is_a_member : l -> {v | Rhd(l) C= Rmem(l) /\ (len(l) = 0 <=> Rmem(l) = {})} *)
let head_is_a_member (_ : int list) = ()

(*: head_is_a_member_bug : l -> {v | Rmem(l) C= Rhd(l)} *)
let head_is_a_member_bug (_ : int list) = ()

(*: pairs_are_members : l -> {v | Robs(l) C= Rmem(l) X Rmem(l)} *)
let pairs_are_members (_ : int list) = ()

(*: pairs_are_members_bug : l -> {v | Rmem(l) X Rmem(l) C= Robs(l) U Roas(l)} *)
let pairs_are_members_bug (_ : int list) = ()

(*: converse : l -> {v | forall (a, b) in Robs(l). (b, a) in Roas(l)} *)
let converse (_ : int list) = ()

(*: converse_bug : l -> {v | Robs(l) = Roas(l)} *)
let converse_bug (_ : int list) = ()

(*: bag_gives_set : a -> {b | Bmem(a) = Bmem(b)} -> {v | Rmem(a) = Rmem(b)} *)
let bag_gives_set (_ : int list) (_ : int list) = ()

(*: set_gives_bag_bug : a -> {b | Rmem(a) = Rmem(b)} -> {v | Bmem(a) = Bmem(b)} *)
let set_gives_bag_bug (_ : int list) (_ : int list) = ()

(*: proper : x -> {l | not (x in Rmem(l))} -> {v | Rmem(l) C Rmem(v)} *)
let proper x l = x :: l

(*: proper_bug : x -> l -> {v | Rmem(l) C Rmem(v)} *)
let proper_bug x l = x :: l

(*: some_member : {l | exists x in Rmem(l). x > 0} -> {v | v <> []} *)
let some_member l = List.filter (fun x -> x > 0) l

(*: some_member_bug : {l | exists x in Rmem(l). x >= 0} -> {v | v <> []} *)
let some_member_bug l = List.filter (fun x -> x > 0) l

(*: square : n -> {v | v >= n /\ v >= 0} *)
let square n = n * n

(*: square_bug : n -> {v | v > n \/ n = 0} *)
let square_bug n = n * n

(*: distributes : a -> b -> {v | v = a * a - b * b} *)
let distributes a b = (a + b) * (a - b)

(*: distributes_bug : a -> b -> {v | v = a * a + b * b} *)
let distributes_bug a b = (a + b) * (a + b)

(*: signs : {a | a < 0} -> {b | b > 0} -> {v | v <= a} *)
let signs a b = a * b

(*: signs_bug : {a | a < 0} -> {b | b >= 0} -> {v | v <= a} *)
let signs_bug a b = a * b

(*: conjured_trap : u -> {v | v} *)
let conjured_trap () = let x = Obj.magic nan in x = x

(*: one_line : u -> {v | v} *)
let one_line () = let here = __LINE__ in here = here

(*: two_lines_trap : u -> {v | v} *)
let two_lines_trap () =
  let above = __LINE__ in
  above = __LINE__
