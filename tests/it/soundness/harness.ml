(* Follows the prelude when generated functions are run in real OCaml. *)

let broken = ref false
let demand holds = if not holds then broken := true
let lower n = demand (n > 0); lower n
let first l = demand (l <> []); first l
let between a b = demand (a <= b); between a b
let twice f n = twice (fun x -> let y = f x in demand (y >= x); y) n
let within a b = List.for_all (fun x -> List.mem x b) a
let sorted l = List.sort compare l = l
let rec pairs = function [] -> [] | x :: xs -> List.map (fun y -> (x, y)) xs @ pairs xs
let pick choices = List.nth choices (Random.int (List.length choices))
let any_int () = pick [ -3; -1; 0; 0; 1; 1; 2; 3 ]
let any_list () = List.init (Random.int 4) (fun _ -> any_int ())
let any_tree () = List.fold_right graft (any_list ()) Leaf

let any_function () =
  let calls = ref 0 in
  pick [ Fun.id; succ; pred; (fun _ -> 0); (fun _ -> incr calls; !calls); (fun _ -> raise Exit) ]

let is_unsafe = function
  | Division_by_zero | Match_failure _ | Failure ("hd" | "tl" | "nth") -> true
  | Invalid_argument ("index out of bounds" | "option is None" | "List.nth") -> true
  | _ -> false

(* [trial] makes an input, calls the function, and says whether its spec held. *)
let test ~safety name trial =
  broken := false;
  for _ = 1 to 300 do
    counter := 0;
    match trial () with
    | held -> demand held
    | exception Assert_failure _ -> demand false
    | exception e -> demand (not (safety && is_unsafe e))
  done;
  Printf.printf "%s %s\n" name (if !broken then "breaks" else "holds")
