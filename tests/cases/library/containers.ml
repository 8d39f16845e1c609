(* What callers learn from the built-in specs of sets and maps. *)

module Ints = Set.Make (Int)
module Names = Map.Make (String)

module Halves = Set.Make (struct
  type t = int

  let compare a b = compare (a / 2) (b / 2)
end)

(*: added : x -> s -> {v | v} *)
let added x s = Ints.mem x (Ints.add x s)

(*: removed_bug : x -> y -> s -> {v | v} *)
let removed_bug x y s = Ints.mem x (Ints.remove y (Ints.add x s))

(*: dedup : l -> {v | Rmem(v) = Rmem(l) /\ sorted(v) /\ len(v) <= len(l)} *)
let dedup l = Ints.elements (Ints.of_list l)

(* This order takes 0 and 1 for the same. *)
(*: dedup_bug : l -> {v | Rmem(v) = Rmem(l)} *)
let dedup_bug l = Halves.elements (List.fold_right Halves.add l Halves.empty)

(*: to_set : l -> {v | Ints.Rset(v) = Rmem(l)} *)
let to_set l = List.fold_left (fun s x -> Ints.add x s) Ints.empty l

(*: common : a -> b -> {v | Ints.Rset(v) C= Ints.Rset(a)} *)
let common a b = Ints.diff a (Ints.diff a b)

(*: positive : s -> {v | Ints.Rset(v) C= Ints.Rset(s) /\ forall x in Ints.Rset(v). x > 0} *)
let positive s = Ints.filter (fun x -> x > 0) s

(*: members : s -> {v | Rmem(v) = Ints.Rset(s)} *)
let members s = Ints.fold List.cons s []

(*: stored : k -> d -> m -> {v | v = d} *)
let stored k d m = Names.find k (Names.add k d m)

(*: stored_bug : k -> j -> d -> m -> {v | v = d} *)
let stored_bug k j d m = Names.find k (Names.add j 0 (Names.add k d m))

(*: kept : k -> {j | j <> k} -> m -> {v | v = Some(1)} *)
let kept k j m = Names.(find_opt k (remove j (add k 1 m)))

(*: counted : k -> m -> {v | Names.Rkeys(v) = {k} U Names.Rkeys(m)} *)
let counted k m = Names.update k (function None -> Some 1 | Some n -> Some (n + 1)) m

(*: bumped : m -> {v | Names.Rkeys(v) = Names.Rkeys(m)} *)
let bumped m = Names.map succ m

(* A traversal sees what its own callback adds or replaces. *)
(*: waiting : u -> {v | v = 2} *)
let waiting () =
  let q = Queue.create () in
  Queue.add 1 q;
  Queue.add 2 q;
  Queue.length q

(*: grown_trap : u -> {v | v <> 3} *)
let grown_trap () =
  let q = Queue.create () in
  Queue.add 1 q;
  Queue.add 2 q;
  Queue.fold (fun _ x -> if x = 1 then Queue.add 3 q; x) 0 q

(*: replaced_trap : u -> {v | v = 1} *)
let replaced_trap () =
  let t = Hashtbl.create 1 in
  Hashtbl.add t 1 1;
  Hashtbl.add t 2 1;
  Hashtbl.fold (fun _ d _ -> Hashtbl.replace t 1 2; Hashtbl.replace t 2 2; d) t 1
