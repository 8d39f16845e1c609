(* What the proofs of the built-in specs need to be told about OCaml's map.ml. *)

relation Rbindings Empty = {} | (Node {l; v; d; r}) = Rbindings(l) U {(v, d)} U Rbindings(r);
relation Rkeys Empty = {} | (Node {l; v; r}) = Rkeys(l) U {v} U Rkeys(r);
measure size Empty = 0 | (Node {l; r}) = size(l) + 1 + size(r);
(* Balance matters only to speed, but `merge` asserts that a node is no lower than `Empty`. *)
measure valid Empty = true
  | (Node {l; v; r; h}) = valid(l) /\ valid(r) /\ h >= 0
      /\ (forall a in Rkeys(l). a < v) /\ (forall a in Rkeys(r). v < a)
      /\ (forall (a, d) in Rbindings(l). a in Rkeys(l))
      /\ forall (a, d) in Rbindings(r). a in Rkeys(r);

predicate below(t, x) = valid(t) /\ forall a in Rkeys(t). a < x;
predicate above(t, x) = valid(t) /\ forall a in Rkeys(t). x < a;
predicate before(a, b) = valid(a) /\ valid(b) /\ forall (x, y) in Rkeys(a) X Rkeys(b). x < y;
predicate joined(t, l, x, d, r) = valid(t) /\ Rkeys(t) = Rkeys(l) U {x} U Rkeys(r)
  /\ Rbindings(t) = Rbindings(l) U {(x, d)} U Rbindings(r) /\ size(t) = size(l) + 1 + size(r);

create : l -> {x | below(l, x)} -> d -> {r | above(r, x)} -> {t | joined(t, l, x, d, r)};
bal : l -> {x | below(l, x)} -> d -> {r | above(r, x)} -> {t | joined(t, l, x, d, r)};
join : l -> {x | below(l, x)} -> d -> {r | above(r, x)} -> {t | joined(t, l, x, d, r)};
add_min_binding : x -> d -> {r | above(r, x)} -> {t | joined(t, Empty, x, d, r)};
add_max_binding : x -> d -> {l | below(l, x)} -> {t | joined(t, l, x, d, Empty)};
remove_min_binding : {s | valid(s)} -> {t | valid(t) /\ size(t) = size(s) - 1
  /\ Rkeys(t) C Rkeys(s) /\ (forall (m, a) in (Rkeys(s) - Rkeys(t)) X Rkeys(s). m <= a)
  /\ Rbindings(t) C= Rbindings(s)
  /\ forall (k, d) in Rbindings(s) - Rbindings(t). not (k in Rkeys(t))};
concat : a -> {b | before(a, b)} -> {t | valid(t) /\ Rkeys(t) = Rkeys(a) U Rkeys(b)
  /\ Rbindings(t) = Rbindings(a) U Rbindings(b) /\ size(t) = size(a) + size(b)};
concat_or_join : l -> {x | below(l, x)} -> o -> {r | above(r, x)} -> {t | valid(t)
  /\ Rkeys(t) = Rkeys(l) U (if o = None then {} else {x}) U Rkeys(r)
  /\ Rbindings(t) = Rbindings(l) U ({x} X Ropt(o)) U Rbindings(r)};

predicate rises(l) = forall (a, b) in Robs[Rfst](l). a < b;
bindings_aux : {acc | rises(acc)}
  -> {s | valid(s) /\ forall (a, b) in Rkeys(s) X Rmem[Rfst](acc). a < b}
  -> {v | rises(v) /\ Rmem(v) = Rbindings(s) U Rmem(acc)
       /\ Rmem[Rfst](v) = Rkeys(s) U Rmem[Rfst](acc) /\ len(v) = size(s) + len(acc)};

find_first_aux : j -> e -> ({x | x in Rkeys(m)} -> b) as p -> {m | below(m, j)}
  -> {(k, d) | (k = j /\ d = e \/ maps(m, k, d) /\ p(k) ~> true)
       /\ forall x in Rkeys(m). k <= x \/ exists y in Rkeys(m). x <= y /\ p(y) ~> false};
find_last_aux : j -> e -> ({x | x in Rkeys(m)} -> b) as p -> {m | above(m, j)}
  -> {(k, d) | (k = j /\ d = e \/ maps(m, k, d) /\ p(k) ~> true)
       /\ forall x in Rkeys(m). x <= k \/ exists y in Rkeys(m). y <= x /\ p(y) ~> false};
find_first_opt_aux : j -> e -> ({x | x in Rkeys(m)} -> b) as p -> {m | below(m, j)}
  -> {o | exists (k, d) in Ropt(o). (k = j /\ d = e \/ maps(m, k, d) /\ p(k) ~> true)
       /\ forall x in Rkeys(m). k <= x \/ exists y in Rkeys(m). x <= y /\ p(y) ~> false};
find_last_opt_aux : j -> e -> ({x | x in Rkeys(m)} -> b) as p -> {m | above(m, j)}
  -> {o | exists (k, d) in Ropt(o). (k = j /\ d = e \/ maps(m, k, d) /\ p(k) ~> true)
       /\ forall x in Rkeys(m). x <= k \/ exists y in Rkeys(m). y <= x /\ p(y) ~> false};
