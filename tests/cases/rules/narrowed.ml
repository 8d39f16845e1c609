(* expect: elsewhere elsewhere_trap demanded_trap *)
(* expect: outer_trap *)
(* A spec may hold at less than its function's type. The code is then checked again at any other. *)

(*: two_of_three : a -> b -> c -> {v | v \/ a} *)
let two_of_three a b c = assert (a = b || b = c || a = c); true

(*: at_its_type : u -> {v | v} *)
let at_its_type () = two_of_three false true false

let elsewhere_trap () = two_of_three 1 2 3

(*: positive : {n | n > 0} -> v *)
let positive n = n

(*: counted : l -> {v | Rmem[Rfst](v) = Rmem[Rfst](l)} *)
let counted l = ignore (positive (1 + List.length l)); l

let elsewhere () = counted [ 1; 2 ]

(*: same : x -> {v | v > 0 \/ x > 0} *)
let same x = positive (if x = x then 1 else 0)

let demanded_trap () = same nan

(*: local_trap : u -> v *)
let local_trap () =
  (*: same : x -> {v | v > 0 \/ x > 0} *)
  let same x = assert (x = x); 1 in
  same nan

(*: outer : a -> b -> c -> {v | v \/ a} *)
let outer a b c =
  (*: any_two : u -> {v | v} *)
  let any_two () = a = b || b = c || a = c in
  assert (any_two ()); true

(*: outer_at_its_type : u -> {v | v} *)
let outer_at_its_type () = outer false true false

let outer_trap () = outer 1 2 3

(*: wrapped : x -> {v | v} *)
let wrapped x = let open struct type 'a box = Box of 'a end in Box x = Box x

(*: wrapped_trap : x -> {v | v} *)
let wrapped_trap (type a) (x : a) = let open struct type box = Box of a end in Box x = Box x

(*: measure is_double (a, b, _) = a = b *)

(*: nested : x -> {v | is_double((1, 1, (2, 3)))} *)
let nested (x : unit) = 0

(*: nested_bug : x -> {v | is_double((1, 1, (2, 3))) /\ is_double(((1, 1), (2, 3), x))} *)
let nested_bug (x : unit) = 0

(*: one_type : u -> v *)
let one_type () =
  let rec go x y n = if n = 1 then go y x 0 else assert (x == y || x <> y) in
  go 0 0 1

(*: two_types_trap : u -> v *)
let two_types_trap () =
  let rec go : 'a. 'a -> 'a -> int -> unit =
   fun x y n -> if n = 1 then go [ 1 ] (List.rev [ 1 ]) 0 else assert (x == y || x <> y)
  in
  go 0 0 1
