(* What the proofs of the built-in specs need to be told about OCaml's set.ml. *)

relation Rset Empty = {} | (Node {l; v; r}) = Rset(l) U {v} U Rset(r);
measure size Empty = 0 | (Node {l; r}) = size(l) + 1 + size(r);
measure ordered Empty = true
  | (Node {l; v; r}) = ordered(l) /\ ordered(r)
      /\ (forall a in Rset(l). a < v) /\ forall a in Rset(r). v < a;
(* Balance matters only to speed, but `union` takes a node of height 1 to have no children. *)
measure tall Empty = true
  | (Node {l; r; h}) = tall(l) /\ tall(r) /\ h >= 1 /\ (h = 1 => l = Empty /\ r = Empty);
predicate valid(t) = ordered(t) /\ tall(t);

predicate below(t, x) = valid(t) /\ forall a in Rset(t). a < x;
predicate above(t, x) = valid(t) /\ forall a in Rset(t). x < a;
predicate before(a, b) = valid(a) /\ valid(b) /\ forall (x, y) in Rset(a) X Rset(b). x < y;
predicate together(t, a, b) = valid(t) /\ Rset(t) = Rset(a) U Rset(b)
  /\ size(t) = size(a) + size(b);
(* This is no precondition, since `split_bis` joins a tree that comes out of a closure. *)
predicate joined(t, l, x, r) = below(l, x) /\ above(r, x)
  => valid(t) /\ Rset(t) = Rset(l) U {x} U Rset(r) /\ size(t) = size(l) + 1 + size(r);

create : l -> x -> r -> {t | joined(t, l, x, r)};
bal : l -> x -> r -> {t | joined(t, l, x, r)};
join : l -> x -> r -> {t | joined(t, l, x, r)};
add_min_element : x -> r -> {t | joined(t, Empty, x, r)};
add_max_element : x -> l -> {t | joined(t, l, x, Empty)};
remove_min_elt : {s | valid(s)} -> {t | valid(t) /\ size(t) = size(s) - 1 /\ Rset(t) C Rset(s)
  /\ forall (m, a) in (Rset(s) - Rset(t)) X Rset(s). m <= a};
merge : a -> {b | before(a, b)} -> {t | together(t, a, b)};
concat : a -> {b | before(a, b)} -> {t | together(t, a, b)};
split : x -> {s | valid(s)}
  -> {(l, found, r) | size(l) + size(r) = if found then size(s) - 1 else size(s)};
try_join : {l | valid(l)} -> x -> {r | valid(r)} -> {t | valid(t)
  /\ Rset(t) = Rset(l) U {x} U Rset(r) /\ size(t) <= size(l) + 1 + size(r)};
try_concat : {a | valid(a)} -> {b | valid(b)} -> {t | valid(t)
  /\ Rset(t) = Rset(a) U Rset(b) /\ size(t) <= size(a) + size(b)};

(* It calls itself on nodes of height 0. *)
subset : {a | ordered(a)} -> {b | ordered(b)} -> {v | v <=> Rset(a) C= Rset(b)};

relation Rrest (More (x, t, e)) = {x} U Rset(t) U Rrest(e);
measure ascends End = true
  | (More (x, t, e)) = ordered(t) /\ ascends(e) /\ (forall a in Rset(t) U Rrest(e). x < a)
      /\ forall (a, b) in Rset(t) X Rrest(e). a < b;
cons_enum : s -> e -> {v | Rrest(v) = Rset(s) U Rrest(e)
  /\ (ordered(s) /\ ascends(e) /\ (forall (a, b) in Rset(s) X Rrest(e). a < b) => ascends(v))};
compare_aux : a -> b -> {v | ascends(a) /\ ascends(b) => (v = 0 <=> Rrest(a) = Rrest(b))};

predicate rises(l) = forall (a, b) in Robs(l). a < b;
elements_aux : {acc | rises(acc)}
  -> {s | valid(s) /\ forall (a, b) in Rset(s) X Rmem(acc). a < b}
  -> {v | rises(v) /\ Rmem(v) = Rset(s) U Rmem(acc) /\ len(v) = size(s) + len(acc)};
of_sorted_list.sub : n -> {l | 0 <= n /\ n <= len(l) /\ rises(l)}
  -> {(t, rest) | valid(t) /\ rises(rest) /\ Rset(t) U Rmem(rest) = Rmem(l)
       /\ size(t) = n /\ len(rest) = len(l) - n /\ forall (a, b) in Rset(t) X Rmem(rest). a < b};
of_sorted_list : {l | rises(l)} -> {t | valid(t) /\ Rset(t) = Rmem(l) /\ size(t) = len(l)};

find_first_aux : best -> ({x | x in Rset(s)} -> b) as p -> {s | below(s, best)}
  -> {v | (v = best \/ v in Rset(s) /\ p(v) ~> true)
       /\ forall x in Rset(s). v <= x \/ exists y in Rset(s). x <= y /\ p(y) ~> false};
find_last_aux : best -> ({x | x in Rset(s)} -> b) as p -> {s | above(s, best)}
  -> {v | (v = best \/ v in Rset(s) /\ p(v) ~> true)
       /\ forall x in Rset(s). x <= v \/ exists y in Rset(s). y <= x /\ p(y) ~> false};
find_first_opt_aux : best -> ({x | x in Rset(s)} -> b) as p -> {s | below(s, best)}
  -> {o | exists v in Ropt(o). (v = best \/ v in Rset(s) /\ p(v) ~> true)
       /\ forall x in Rset(s). v <= x \/ exists y in Rset(s). x <= y /\ p(y) ~> false};
find_last_opt_aux : best -> ({x | x in Rset(s)} -> b) as p -> {s | above(s, best)}
  -> {o | exists v in Ropt(o). (v = best \/ v in Rset(s) /\ p(v) ~> true)
       /\ forall x in Rset(s). x <= v \/ exists y in Rset(s). y <= x /\ p(y) ~> false};
