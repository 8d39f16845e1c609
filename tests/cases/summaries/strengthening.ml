(*: reverse_bug : l -> {v | Robs(l) = Robs(v)} *)
let rec reverse_bug = function [] -> [] | x :: r -> reverse_bug r @ [ x ]

(* The induction needs a lower bound that the spec does not give. *)
(*: count : l -> {v | v <> -1} *)
let rec count = function [] -> 0 | _ :: r -> count r + 1

(* Following its code does not excuse a recursive call from the precondition. *)
(*: down_bug : {n | n >= 0} -> {v | v = 0} *)
let rec down_bug n = if n <= 0 then 0 else down_bug (n - 2)
