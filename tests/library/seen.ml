(* Lists of which nothing is known. Each is named after a callback's parameter or result, and stands
   for the values that it took in one run. *)

external i : int list = "unknown"
external x : 'a list = "unknown"
external y : 'a list = "unknown"
external ys : 'a list list = "unknown"
external c : int list = "unknown"

let j = i
