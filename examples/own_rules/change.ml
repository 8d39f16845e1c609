(* Inference does not try remainders, so this needs `--rules multiples.flg`. *)

let rec pay debt = if debt <= 0 then debt else pay (debt - 5)

(*: change : {coins | coins >= 0} -> {v | v = 0} *)
let change coins = pay (5 * coins)
