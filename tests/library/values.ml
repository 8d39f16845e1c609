(* Specs checked on values, of OCaml's own functions: one that is assumed, and the parts of list.spec
   that have an [exists] with no set. It prints the claims that fail. *)

let check name holds = if not holds then print_endline name
let rec before = function [] -> [] | x :: xs -> List.map (fun y -> (x, y)) xs @ before xs
let all l p = List.for_all p l
let some l p = List.exists p l
let numbers () = List.init (Random.int 9) (fun _ -> Random.int 6)

(* The result of [run], and each argument of its callback with the answer. *)
let recorded answer run =
  let calls = ref [] in
  let result = run (fun x -> let y = answer x in calls := (x, y) :: !calls; y) in
  (result, !calls)

let indexed () =
  let l = numbers () and any _ = Random.int 50 in
  let n = List.length l in
  let v, calls = recorded any (List.init n) in
  check "init" (all calls (fun (i, _) -> 0 <= i && i < n) && all v (fun y -> some calls (fun c -> snd c = y)));
  check "init: order"
    (all (before v) (fun (a, b) ->
         some calls (fun (i, x) -> some calls (fun (j, y) -> i < j && x = a && y = b))));
  let is_fair ((i, x), _) = List.nth l i = x in
  let v, calls = recorded any (fun f -> List.mapi (fun i x -> f (i, x)) l) in
  check "mapi" (all calls is_fair && List.map snd (List.sort compare calls) = v);
  let v, calls = recorded (fun _ -> Random.bool ()) (fun p -> List.filteri (fun i x -> p (i, x)) l) in
  let answered x truth = some calls (fun ((_, y), b) -> y = x && b = truth) in
  check "filteri"
    (all calls is_fair && all v (fun x -> answered x true)
    && all l (fun x -> List.mem x v || answered x false));
  let v, calls = recorded (fun _ -> numbers ()) (fun f -> List.concat_map f l) in
  check "concat_map" (List.rev_map fst calls = l && List.concat (List.rev_map snd calls) = v)

let misorders c a b = (a < b && c >= 0) || (a > b && c <= 0)

let ordered () =
  let l = numbers () and k = if Random.bool () then Fun.id else fun x -> x / 2 in
  let answer (a, b) = if Random.int 8 = 0 then Random.int 3 - 1 else compare (k a) (k b) in
  let through sort = recorded answer (fun cmp -> sort (fun a b -> cmp (a, b))) in
  let ascends key v = all (before v) (fun (a, b) -> key a <= key b) in
  let erred calls key = some calls (fun ((x, y), c) -> misorders c (key x) (key y)) in
  let v, calls = through (fun cmp -> List.stable_sort cmp l) in
  check "stable_sort"
    (all calls (fun ((x, y), _) -> List.mem x l && List.mem y l)
    && all [ k; (fun x -> -k x) ] (fun key -> ascends key v || erred calls key));
  let a = List.sort compare l and b = List.sort compare (numbers ()) in
  let v, calls = through (fun cmp -> List.merge cmp a b) in
  check "merge"
    (all calls (fun ((x, y), _) -> List.mem x a && List.mem y b)
    && (ascends Fun.id v || erred calls Fun.id));
  let v, calls = through (fun cmp -> List.sort_uniq cmp l) in
  check "sort_uniq: members"
    (all l (fun x -> List.mem x v) || some calls (fun ((x, y), c) -> x <> y && c = 0));
  check "sort_uniq: order"
    (all (before v) (fun (a, b) -> a < b)
    || erred calls Fun.id
    || some calls (fun ((x, y), c) -> x = y && c <> 0))

module Ints = Set.Make (Int)

let disjoint () =
  let some_numbers () = List.init (Random.int 12) (fun _ -> Random.int 60) in
  let a = some_numbers () and b = some_numbers () in
  let set l = List.fold_right Ints.add l Ints.empty in
  check "disjoint" (Ints.disjoint (set a) (set b) = all a (fun x -> not (List.mem x b)));
  check "disjoint: itself" (let s = set a in Ints.disjoint s s = (a = []))

let () =
  Random.init 1;
  for _ = 1 to 3000 do indexed (); ordered (); disjoint () done
