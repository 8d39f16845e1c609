(*: id : x -> v *)
let id (x : int) = x

(*: app : (x -> {y | y > 0}) -> {v | v > 0};
    app : (x -> {y | y < 0}) -> {v | v < 0} *)
let app f : int = f 0

(*: met : u -> v *)
let met () = let k = id 1 in app (fun x ->
  (*: right : z -> {v | v = z} *)
  let right z = z + 0 in
  ignore (right x); k)

(* Only a second proof, through `id`, meets a spec. The first checks the callback for no argument. *)
(*: mixed_trap : u -> v *)
let mixed_trap () = let k = id 1 in app (fun x ->
  (*: wrong_trap : z -> {v | v = 7} *)
  let wrong_trap z = z + 0 in
  ignore (wrong_trap x); k)

(*: pos : {x | x > 0} -> v *)
let pos x = assert (x > 0); x

(*: make : a -> b -> ({x | x > 0} -> y, z);
    make : a -> b -> ({x | x > 1} -> y, z);
    make : a -> b -> ({w | a = ()}, z) *)
let make a b = ((fun x -> if a = b then x else pos x), 0)

(*: at_unit : u -> v *)
let at_unit () = let g, _ = make () () in g 0

(*: at_int_trap : u -> v *)
let at_int_trap () = let g, _ = make 1 2 in g 0
