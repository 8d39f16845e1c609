exception Uneven

let rec concat front back = match front with [] -> back | x :: front -> x :: concat front back
let rec rev = function [] -> [] | x :: xs -> concat (rev xs) [ x ]
let rec revAppend = function [], back -> back | x :: xs, back -> revAppend (xs, x :: back)

let rec zip = function
  | [], [] -> []
  | x :: xs, y :: ys -> (x, y) :: zip (xs, ys)
  | _ -> raise Uneven

let rec unzip = function
  | [] -> ([], [])
  | (x, y) :: rest ->
      let xs, ys = unzip rest in
      (x :: xs, y :: ys)

let rec dup = function [] -> [] | x :: xs -> (x, x) :: dup xs
let rec flatten = function [] -> [] | l :: rest -> concat l (flatten rest)
