(* What callers learn from the built-in specs of [List]. *)

(*: joined : a -> b -> {v | Bmem(v) = Bmem(a) U Bmem(b) /\ Rmem(a) X Rmem(b) C= Robs(v)} *)
let joined a b = List.append a b

(*: joined_bug : a -> b -> {v | Rmem(a) X Rmem(b) C= Robs(v)} *)
let joined_bug a b = List.rev_append b a

(*: twice : l -> {v | Robs(v) = Robs(l) /\ len(v) = len(l)} *)
let twice l = List.rev (List.rev l)

(*: all : ls -> {v | forall l in Rmem(ls). Rmem(l) C= Rmem(v)} *)
let all ls = List.flatten ls

(*: pick : l -> n -> {v | v = None \/ n < len(l)} *)
let pick l n = List.nth_opt l n

(*: pick_bug : l -> {n | n >= 0} -> {v | v <> None} *)
let pick_bug l n = List.nth_opt l n

(*: lookup : k -> l -> {v | v = 0 \/ (k, v) in Rmem(l)} *)
let lookup k l = Option.value (List.assoc_opt k l) ~default:0

(*: replace : k -> d -> l -> {v | Rmem[Rfst](v) = {k} U Rmem[Rfst](l)} *)
let replace k d l = (k, d) :: List.remove_assoc k l

(*: forget_bug : k -> l -> {v | not (k in Rmem[Rfst](v))} *)
let forget_bug k l = List.remove_assoc k l

(*: swap : l -> {v | Rmem[Rfst](v) = Rmem[Rsnd](l) /\ len(v) = len(l)} *)
let swap l = let a, b = List.split l in List.combine b a

(*: upto : n -> {v | len(v) = n /\ sorted(v) /\ forall x in Rmem(v). 0 <= x /\ x < n} *)
let upto n = List.init n (fun i -> i)

(*: upto_bug : n -> {v | forall x in Rmem(v). 0 < x} *)
let upto_bug n = List.init n (fun i -> i)

(*: shifted : {l | sorted(l)} -> {v | sorted(v)} *)
let shifted l = List.map (fun x -> x + 1) l

(*: shifted_bug : {l | sorted(l)} -> {v | sorted(v)} *)
let shifted_bug l = List.map (fun x -> 1 - x) l

(*: numbered : l -> {v | Rmem[Rsnd](v) = Rmem(l) /\ forall i in Rmem[Rfst](v). i < len(l)} *)
let numbered l = List.mapi (fun i x -> (i, x)) l

(*: present : l -> {v | Rmem(v) = Rmem[Ropt](l)} *)
let present l = List.filter_map Fun.id l

(*: doubled : l -> {v | Rmem(v) = Rmem(l)} *)
let doubled l = List.concat_map (fun x -> [ x; x ]) l

(*: doubled_bug : l -> {v | Rmem(v) = Rmem(l)} *)
let doubled_bug l = List.concat_map (fun x -> [ x; 0 ]) l

(*: large : l -> {v | forall x in Ropt(v). x in Rmem(l) /\ x > 9} *)
let large l = List.find_opt (fun x -> x > 9) l

(*: smallest : {l | sorted(l)} -> {v | forall x in Rmem(l). x > 0 => v <= x} *)
let smallest l = List.find (fun x -> x > 0) l

(*: without : x -> {l | x in Rmem(l)} -> {v | Rmem(v) = Rmem(l) - {x} /\ len(v) < len(l)} *)
let without x l = List.filter (( <> ) x) l

(*: ascending : l -> {v | sorted(v) /\ Bmem(v) = Bmem(l)} *)
let ascending l = List.sort compare l

(*: ascending_bug : l -> {v | sorted(v)} *)
let ascending_bug l = List.sort (fun a b -> compare b a) l

(*: descending : l -> {v | forall (a, b) in Robs(v). a >= b} *)
let descending l = List.sort (fun a b -> b - a) l

(*: distinct : l -> {v | Rmem(v) = Rmem(l) /\ forall (a, b) in Robs(v). a < b} *)
let distinct l = List.sort_uniq Int.compare l

(*: distinct_trap : l -> {v | Rmem(v) = Rmem(l)} *)
let distinct_trap l = List.sort_uniq (fun a b -> compare (a / 2) (b / 2)) l

(*: merged : {a | sorted(a)} -> {b | sorted(b)} -> {v | sorted(v)} *)
let merged a b = List.merge compare a b

(*: merged_bug : a -> {b | sorted(b)} -> {v | sorted(v)} *)
let merged_bug a b = List.merge compare a b

(*: same : a -> b -> {v | v <=> a = b} *)
let same a b = List.equal Int.equal a b

(*: by_key : l -> {v | forall (a, b) in Robs[Rfst](v). a <= b} *)
let by_key l = List.sort (fun (a, _) (b, _) -> compare a b) l

(*: by_key_bug : l -> {v | forall (a, b) in Robs[Rfst](v). a <= b} *)
let by_key_bug l = List.sort (fun (_, a) (_, b) -> compare a b) l
