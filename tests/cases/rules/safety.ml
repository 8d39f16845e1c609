(* flags: --safety *)
(* expect: reflexive at_int at_float_trap total guarded_match guarded_match_bug known_match *)
(* expect: callback_index callback_index_bug handled_trap option_get option_get_bug *)

let reflexive x = assert (x = x)
let at_int () = reflexive 1
let at_float_trap () = reflexive nan

let total = function [] -> 0 | [ _ ] -> 1 | _ :: _ :: _ -> 2
let guarded_match n = match[@warning "-8"] n with x when x >= 0 -> 1 | x when x < 0 -> 2
let guarded_match_bug n = match[@warning "-8"] n with x when x > 0 -> 1 | x when x < 0 -> 2
let known_match l = if List.length l > 0 then match[@warning "-8"] l with x :: _ -> x else 0

let callback_index a = Array.init (Array.length a) (fun i -> a.(i) + 1)
let callback_index_bug a = Array.init (Array.length a) (fun i -> a.(i + 1) + 1)

let handled_trap a b = try a / b with Division_by_zero -> 0

let option_get o = if o = None then 0 else Option.get o
let option_get_bug (o : int option) = Option.get o

(* A caller answers for what it passes to a function that is not safe for every argument. *)
(* expect: element_bug careful_caller careless_caller_bug distant_caller_bug *)
let element_bug (a : int array) i = a.(i)
let careful_caller a = if Array.length a > 0 then element_bug a 0 else 0
let careless_caller_bug a = element_bug a 0
let distant_caller_bug () = careless_caller_bug [||]
