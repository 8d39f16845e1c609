(* warning: line 3 names reached *)
type t = Low | High
(*: measure rank low = 0 | High = 1;
    lowest : u -> {v | rank(v) = 0} *)
let lowest () = Low
