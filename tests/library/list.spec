(* What the proofs of the built-in specs need to be told about OCaml's list.ml. *)

nth.nth_aux : l -> {n | 0 <= n} -> {v | v in Rmem(l) /\ n < len(l) /\ (n = 0 => v in Rhd(l))};

rev_map2.rmap2_f : acc -> a -> b -> {v | len(v) = len(acc) + len(a) /\ len(a) = len(b)
  /\ forall z in Rmem(v) - Rmem(acc). exists (x, y) in Rmem(a) X Rmem(b). f(x, y) ~> z};

filter_map.aux : acc -> l -> {v | Rmem(acc) C= Rmem(v) /\ len(v) <= len(acc) + len(l)
  /\ (forall y in Rmem(v) - Rmem(acc). exists x in Rmem(l). f(x) ~> Some(y))
  /\ (forall x in Rmem(l). f(x) ~> None \/ exists y in Rmem(v). f(x) ~> Some(y))
  /\ (forall (c, d) in Robs(v) - Roas(acc).
        (c in Rmem(acc) /\ exists b in Rmem(l). f(b) ~> Some(d))
        \/ exists (a, b) in Robs(l). f(a) ~> Some(c) /\ f(b) ~> Some(d))
  /\ (len(v) = len(acc) + len(l) \/ exists x in Rmem(l). f(x) ~> None)};

(* `v` is `acc` reversed, and then some of `l`. *)
predicate extends(v, acc, l) = Rmem(acc) C= Rmem(v) /\ Rmem(v) C= Rmem(acc) U Rmem(l)
  /\ Robs(v) C= Roas(acc) U Robs(l) U Rmem(acc) X Rmem(l)
  /\ Roas(v) C= Robs(acc) U Roas(l) U Rmem(l) X Rmem(acc);

find_all.find : acc -> l -> {v | extends(v, acc, l)
  /\ Bmem(v) C= Bmem(acc) U Bmem(l) /\ len(v) <= len(acc) + len(l)
  /\ (forall x in Rmem(v) - Rmem(acc). p(x) ~> true)
  /\ (forall x in Rmem(l) - Rmem(v). p(x) ~> false)
  /\ Roas(acc) C= Robs(v)
  /\ (forall (a, b) in Rmem(acc) X Rmem(l) - Robs(v). p(b) ~> false)
  /\ (forall (a, b) in Robs(l) - Robs(v). p(a) ~> false \/ p(b) ~> false)
  /\ (forall x in Bmem(acc) U Bmem(l) - Bmem(v). p(x) ~> false)
  /\ (len(v) = len(acc) + len(l) \/ exists x in Rmem(l). p(x) ~> false)
  /\ (len(v) < len(acc) + len(l) \/ Rmem(l) C= Rmem(v))};

partition.part : yes -> no -> l -> {(a, b) | extends(a, yes, l) /\ extends(b, no, l)
  /\ Rmem(l) C= Rmem(a) U Rmem(b)
  /\ Bmem(a) U Bmem(b) = Bmem(yes) U Bmem(no) U Bmem(l)
  /\ len(a) + len(b) = len(yes) + len(no) + len(l)
  /\ (forall x in Rmem(a) - Rmem(yes). p(x) ~> true)
  /\ (forall x in Rmem(b) - Rmem(no). p(x) ~> false)};

(* The parts that can be proved of the specs that have an `exists` with no set. *)

init : n -> f -> {v | len(v) = n};
mapi : f -> l -> {v | len(v) = len(l)};
filteri : p -> l -> {v | sublist(v, l)};
filteri.aux : i -> acc -> l -> {v | extends(v, acc, l)
  /\ Bmem(v) C= Bmem(acc) U Bmem(l) /\ len(v) <= len(acc) + len(l)};
merge : cmp -> a -> b -> {v | Rmem(v) = Rmem(a) U Rmem(b) /\ Bmem(v) = Bmem(a) U Bmem(b)
  /\ len(v) = len(a) + len(b) /\ Robs(a) U Robs(b) C= Robs(v)};

predicate together(v, a, b) = Rmem(v) = Rmem(a) U Rmem(b) /\ Bmem(v) = Bmem(a) U Bmem(b)
  /\ len(v) = len(a) + len(b);
predicate merged(v, a, b, acc) = Rmem(v) = Rmem(a) U Rmem(b) U Rmem(acc)
  /\ Bmem(v) = Bmem(a) U Bmem(b) U Bmem(acc) /\ len(v) = len(a) + len(b) + len(acc);

stable_sort : cmp -> l -> {v | permutation(v, l)};
stable_sort.rev_merge : a -> b -> acc -> {v | merged(v, a, b, acc)};
stable_sort.rev_merge_rev : a -> b -> acc -> {v | merged(v, a, b, acc)};
stable_sort.sort : n -> l -> {(v, rest) | together(l, v, rest) /\ len(v) = n};
stable_sort.rev_sort : n -> l -> {(v, rest) | together(l, v, rest) /\ len(v) = n};
