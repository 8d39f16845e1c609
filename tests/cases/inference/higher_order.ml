(* flags: --safety --closed *)
(* expect: check climb twice doubled array_get initialise add_k summed unfold below down drained *)
(* expect: check_trap *)
(* Whole programs whose assertions depend on the functions that they pass around. *)

let check low x = assert (low <= x)
let rec climb f x = if Random.bool () then climb f (x + 1) else f x
let () = let start = Random.int 100 in climb (check start) start

let check_trap low x = assert (low < x)
let () = let start = Random.int 100 in climb (check_trap start) start

let twice f x = f (f x)
let doubled n = if n > 0 then assert (twice (fun x -> 2 * x) n > n)
let () = doubled (read_int ())

(* An array as a function from indices. *)
let array_get n i = assert (0 <= i && i < n); 0
let update a i x j = if j = i then x else a j
let rec initialise i n a = if i >= n then 0 else a i + initialise (i + 1) n (update a i 1)
let () = let n = read_int () in ignore (initialise 0 n (array_get n))

let rec add_k n k = if n <= 0 then k 0 else add_k (n - 1) (fun r -> k (r + n))
let summed n = add_k n (fun r -> assert (r >= n))
let () = summed (read_int ())

let rec unfold f n = if n <= 0 then [] else f n :: unfold f (n - 1)
let below n = List.iter (fun x -> assert (x < n)) (unfold pred n)
let () = below (read_int ())

let rec down n = if n = 0 then [] else n :: down (n - 1)
let drained n = if n >= 0 then List.fold_left (fun total x -> total + (100 / x)) 0 (down n) else 0
let () = ignore (drained (read_int ()))
