(* The same library spec is used inside its own callback, so its bound variables meet themselves. *)

(*: less : l -> m -> {v | v <=> (exists a in Rmem(l). exists b in Rmem(m). a < b)} *)
let less l (m : int list) = List.exists (fun a -> List.exists (fun b -> a < b) m) l

(*: less_bug : l -> m -> {v | v <=> (exists a in Rmem(l). exists b in Rmem(m). b < a)} *)
let less_bug l (m : int list) = List.exists (fun a -> List.exists (fun b -> a < b) m) l

(*: below : l -> m -> {v | v => (forall a in Rmem(l). forall b in Rmem(m). a <= b)} *)
let below l (m : int list) = List.for_all (fun a -> List.for_all (fun b -> a <= b) m) l

(*: below_bug : l -> m -> {v | v} *)
let below_bug l (m : int list) = List.for_all (fun a -> List.for_all (fun b -> a <= b) m) l

(*: three_deep_bug : l -> {v | not v} *)
let three_deep_bug (l : int list) =
  List.exists (fun a -> List.exists (fun b -> List.exists (fun c -> a < b && b < c) l) l) l

(*: found_bug : l -> m -> {v | v = None} *)
let found_bug l (m : int list) = List.find_opt (fun a -> List.find_opt (fun b -> a < b) m <> None) l

(*: predicate all_above(n, l) = forall x in Rmem(l). n < x;
    predicate separated(l, m) = forall x in Rmem(l). all_above(x, m) *)

(*: nested_predicate : l -> {m | separated(l, m) /\ l <> [] /\ m <> []} -> {v | v > 0} *)
let nested_predicate l m = List.hd m - List.hd l

(*: nested_predicate_bug : l -> {m | separated(l, m) /\ l <> [] /\ m <> []} -> {v | v > 1} *)
let nested_predicate_bug l m = List.hd m - List.hd l
