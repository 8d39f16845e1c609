(* Callers of these helpers read their summaries, which hold for any arguments. *)
let limit = 10
let clamp x = if x < 0 then 0 else if x > limit then limit else x
let pair x = (clamp x, clamp (-x))
let total x = let a, b = pair x in a + b

(*: bounded : x -> {v | 0 <= v /\ v <= 10} *)
let bounded x = total x

(*: bounded_bug : x -> {v | 0 <= v /\ v < 10} *)
let bounded_bug x = total x

(* What a summary leaves open is another value at each call. *)
let counter = ref 0
let next () = incr counter; !counter
let later () = next () + 1

(*: twice_bug : u -> {v | v} *)
let twice_bug () = let a = later () in a = later ()

(*: each_bug : l -> {v | forall a in Rmem(v). forall b in Rmem(v). a = b} *)
let each_bug (l : int list) = List.map (fun _ -> later ()) l

let swap (a, b) = (b, a)
let same x = x = x

(*: swapped : p -> {v | v = p} *)
let swapped p = swap (swap p)

(*: same_int : x -> {v | v} *)
let same_int (x : int) = same x

(*: same_float_bug : u -> {v | v} *)
let same_float_bug () = same nan

let scale x = (3 * x) - x - (x - 1)

(*: scaled : x -> {v | v = x + 2} *)
let scaled x = scale (scale x)

(*: scaled_bug : x -> {v | v = x} *)
let scaled_bug x = scale (scale x)

exception Negative of int

let check x = if x < 0 then raise (Negative x) else x
let check_both x y = let x = check x in x + check y

(*: sign : x -> y -> {v | v < 0 <=> x < 0 \/ y < 0} *)
let sign x y = try check_both x y with Negative n -> n

(*: sign_bug : x -> y -> {v | v < 0 <=> x < 0} *)
let sign_bug x y = try check_both x y with Negative n -> n
