(* The helpers of list.ml from OCaml 5.1, which use `tail_mod_cons`. *)

shadowed init : first -> last -> ({i | first <= i /\ i <= last} -> y) as f
  -> {v | len(v) = max(last + 1 - first, 0)
  /\ (forall y in Rmem(v). exists i. first <= i /\ f(i) ~> y)
  /\ forall (a, b) in Robs(v). exists (i, j). i < j /\ f(i) ~> a /\ f(j) ~> b};

shadowed filteri : ({i | first <= i /\ i < first + len(l)} -> {x | x in Rmem(l)} -> b) as p
  -> first -> l -> {v | sublist(v, l)
  /\ (forall x in Rmem(v). exists i. p(i, x) ~> true)
  /\ (forall x in Rmem(l). x in Rmem(v) \/ exists i. p(i, x) ~> false)};

prepend_concat_map : front -> (x -> ys) as f -> l -> {v | Rmem(front) C= Rmem(v)
  /\ (forall y in Rmem(v) - Rmem(front). exists x in Rmem(l). exists ys. f(x) ~> ys /\ y in Rmem(ys))
  /\ (forall x in Rmem(l). exists ys. f(x) ~> ys /\ Rmem(ys) C= Rmem(v))};

take.aux : {n | 0 <= n} -> l -> {v | sublist(v, l) /\ len(v) = min(n, len(l)) /\ Rhd(v) C= Rhd(l)
  /\ (n >= len(l) => v = l)};
drop.aux : {i | i <= n} -> l -> {v | sublist(v, l) /\ len(v) = max(len(l) - (n - i), 0)
  /\ (i = n => v = l)};
take_while.aux : l -> {v | sublist(v, l) /\ Rhd(v) C= Rhd(l) /\ forall x in Rmem(v). p(x) ~> true};
find_index.aux : first -> l -> {v | (forall i in Ropt(v). first <= i /\ i < first + len(l))
  /\ if v = None then forall x in Rmem(l). p(x) ~> false else exists x in Rmem(l). p(x) ~> true};
