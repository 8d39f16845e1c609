(* What callers learn of the functions on sets and maps that take a function. *)

module S = Set.Make (Int)
module M = Map.Make (Int)

(*: common : a -> b -> {v | Rmem(v) = S.Rset(a) inter S.Rset(b)} *)
let common a b = S.elements (S.filter (fun x -> S.mem x b) a)

(*: common_bug : a -> b -> {v | Rmem(v) = S.Rset(a) inter S.Rset(b)} *)
let common_bug a b = S.elements (S.filter (fun x -> S.mem x a) a)

(*: signs : s -> {v | forall x in S.Rset(s). x in Rmem(v) <=> x < 0} *)
let signs s = S.elements (snd (S.partition (fun x -> x >= 0) s))

(*: signs_bug : s -> {v | forall x in S.Rset(s). x in Rmem(v) <=> x < 0} *)
let signs_bug s = S.elements (snd (S.partition (fun x -> x > 0) s))

(*: meet : a -> b -> {v | v <=> S.Rset(a) inter S.Rset(b) <> {}} *)
let meet a b = S.exists (fun x -> S.mem x b) a

(*: meet_bug : a -> b -> {v | v <=> S.Rset(a) inter S.Rset(b) <> {}} *)
let meet_bug a b = S.for_all (fun x -> S.mem x b) a

(*: within : a -> b -> {v | v <=> S.Rset(a) C= S.Rset(b)} *)
let within a b = S.for_all (fun x -> S.mem x b) a

(*: visited : s -> {v | Rmem(v) = S.Rset(s)} *)
let visited s = let seen = ref [] in S.iter (fun x -> seen := x :: !seen) s; !seen

(*: visited_bug : s -> {v | Rmem(v) = S.Rset(s)} *)
let visited_bug s = let seen = ref [] in S.iter (fun x -> seen := [ x + 1 ]) s; !seen

(*: without : a -> b -> {v | Rmem(v) = S.Rset(a) - S.Rset(b)} *)
let without a b = S.elements (S.fold S.remove b a)

(*: without_bug : a -> b -> {v | Rmem(v) = S.Rset(a) - S.Rset(b)} *)
let without_bug a b = S.elements (S.fold S.remove a b)

(*: ceiling : k -> s -> {v | v in S.Rset(s) /\ v >= k /\ forall x in S.Rset(s). x < k \/ v <= x} *)
let ceiling k s = S.find_first (fun x -> x >= k) s

(*: ceiling_bug : k -> s -> {v | v in S.Rset(s) /\ v >= k /\ forall x in S.Rset(s). x < k \/ v <= x} *)
let ceiling_bug k s = S.find_first (fun x -> x >= k - 1) s

(*: has_below : k -> s -> {v | v <=> exists x in S.Rset(s). x < k} *)
let has_below k s = S.find_last_opt (fun x -> x < k) s <> None

(* The test is not monotonic. In a tree with 2 at its root, OCaml's search for 1 goes right. *)
(*: has_trap : k -> s -> {v | v <=> k in S.Rset(s)} *)
let has_trap k s = S.find_first_opt (fun x -> x = k) s <> None

(*: has_last_trap : k -> s -> {v | v <=> k in S.Rset(s)} *)
let has_last_trap k s = S.find_last_opt (fun x -> x = k) s <> None

(*: first_even_trap : s -> {v | forall x in S.Rset(s). x mod 2 = 0 => v <= x} *)
let first_even_trap s = S.find_first (fun x -> x mod 2 = 0) s

(*: has_above : k -> m -> {v | v <=> exists j in M.Rkeys(m). j > k} *)
let has_above k m = M.find_first_opt (fun j -> j > k) m <> None

(*: has_key_trap : k -> m -> {v | v <=> k in M.Rkeys(m)} *)
let has_key_trap k (m : int M.t) = M.find_first_opt (fun j -> j = k) m <> None

(*: has_last_key_trap : k -> m -> {v | v <=> k in M.Rkeys(m)} *)
let has_last_key_trap k (m : int M.t) = M.find_last_opt (fun j -> j = k) m <> None

(*: keys : m -> {v | Rmem(v) = M.Rkeys(m)} *)
let keys m = M.fold (fun k _ acc -> k :: acc) m []

(*: keys_bug : m -> {v | Rmem(v) = M.Rkeys(m)} *)
let keys_bug m = M.fold (fun _ d acc -> d :: acc) m []

(*: domain : m -> {v | Rmem(v) = M.Rkeys(m)} *)
let domain m = let seen = ref [] in M.iter (fun k _ -> seen := k :: !seen) m; !seen

(*: domain_bug : m -> {v | Rmem(v) = M.Rkeys(m)} *)
let domain_bug m = let seen = ref [] in M.iter (fun k _ -> seen := []) m; !seen

(*: restrict : s -> m -> {v | Rmem[Rfst](v) = M.Rkeys(m) inter S.Rset(s)} *)
let restrict s m = M.bindings (M.filter (fun k _ -> S.mem k s) m)

(*: restrict_bug : s -> m -> {v | Rmem[Rfst](v) = M.Rkeys(m) inter S.Rset(s)} *)
let restrict_bug s m = M.bindings (M.filter (fun _ d -> S.mem d s) m)

(*: raised : m -> {v | forall (k, d) in M.Rbindings(m). (k, d + 1) in Rmem(v)} *)
let raised m = M.bindings (M.map succ m)

(*: raised_bug : m -> {v | forall (k, d) in M.Rbindings(m). (k, d + 1) in Rmem(v)} *)
let raised_bug m = M.bindings (M.map pred m)

(*: has_loop : m -> {v | v <=> exists (k, d) in M.Rbindings(m). d = k} *)
let has_loop m = M.exists (fun k d -> d = k) m

(*: has_loop_bug : m -> {v | v <=> exists (k, d) in M.Rbindings(m). d = k} *)
let has_loop_bug m = M.for_all (fun k d -> d = k) m

(*: closed : m -> {v | v <=> forall (k, d) in M.Rbindings(m). d in M.Rkeys(m)} *)
let closed m = M.for_all (fun _ d -> M.mem d m) m

(*: toggled : k -> m -> {v | k in Rmem[Rfst](v) <=> not (k in M.Rkeys(m))} *)
let toggled k m = M.bindings (M.update k (function None -> Some 0 | Some _ -> None) m)

(*: toggled_bug : k -> m -> {v | k in Rmem[Rfst](v) <=> not (k in M.Rkeys(m))} *)
let toggled_bug k m = M.bindings (M.update k (function None -> Some 0 | some -> some) m)

(*: both : a -> b -> {v | Rmem[Rfst](v) = M.Rkeys(a) U M.Rkeys(b)} *)
let both a b = M.bindings (M.union (fun _ d _ -> Some d) a b)

(*: both_bug : a -> b -> {v | Rmem[Rfst](v) = M.Rkeys(a) U M.Rkeys(b)} *)
let both_bug a b = M.bindings (M.union (fun _ _ _ -> None) a b)

(*: least : m -> {v | forall (k, d) in Ropt(v). forall j in M.Rkeys(m). k <= j} *)
let least m = M.min_binding_opt m

(*: least_trap : m -> {v | forall (k, d) in Ropt(v). forall j in M.Rkeys(m). k <= j} *)
let least_trap m = M.max_binding_opt m

(*: below : k -> m -> {v | forall j in M.Rkeys(m). j in Rmem[Rfst](v) <=> j < k} *)
let below k m = let v, _, _ = M.split k m in M.bindings v

(*: below_bug : k -> m -> {v | forall j in M.Rkeys(m). j in Rmem[Rfst](v) <=> j < k} *)
let below_bug k m = let _, _, v = M.split k m in M.bindings v

(*: key_above : m -> {(k, _) | k in M.Rkeys(m) /\ k > 0} *)
let key_above m = M.find_first (fun k -> k > 0) m

(*: key_above_trap : m -> {(k, _) | forall j in M.Rkeys(m). k <= j} *)
let key_above_trap m = M.find_first (fun k -> k > 0) m

(*: own_name : l -> {v | Robs(v) = Roas(l)} *)
let own_name l = Stdlib__List.rev l

(*: own_name_bug : l -> {v | Robs(v) = Robs(l)} *)
let own_name_bug l = Stdlib__List.rev l
