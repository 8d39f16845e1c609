(* The helpers of list.ml before OCaml 5.1, which collect their results in reverse. *)

filter_map.aux : acc -> l -> {v | Rmem(acc) C= Rmem(v) /\ len(v) <= len(acc) + len(l)
  /\ (forall y in Rmem(v) - Rmem(acc). exists x in Rmem(l). f(x) ~> Some(y))
  /\ (forall x in Rmem(l). f(x) ~> None \/ exists y in Rmem(v). f(x) ~> Some(y))
  /\ (forall (c, d) in Robs(v) - Roas(acc).
        (c in Rmem(acc) /\ exists b in Rmem(l). f(b) ~> Some(d))
        \/ exists (a, b) in Robs(l). f(a) ~> Some(c) /\ f(b) ~> Some(d))
  /\ (len(v) = len(acc) + len(l) \/ exists x in Rmem(l). f(x) ~> None)};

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

init_aux : first -> n -> (i -> y) as f -> {v | len(v) = max(n - first, 0)
  /\ (forall y in Rmem(v). exists i. first <= i /\ f(i) ~> y)
  /\ forall (a, b) in Robs(v). exists (i, j). i < j /\ f(i) ~> a /\ f(j) ~> b};
init_tailrec_aux : acc -> first -> n -> (i -> y) as f -> {v | len(v) = len(acc) + max(n - first, 0)
  /\ (forall y in Rmem(v) - Rmem(acc). exists i. f(i) ~> y)
  /\ forall (a, b) in Roas(v) - Roas(acc). (a in Rmem(acc) /\ exists j. first <= j /\ f(j) ~> b)
       \/ exists (i, j). i < j /\ f(i) ~> a /\ f(j) ~> b};

filteri.aux : first -> acc -> l -> {v | extends(v, acc, l)
  /\ Bmem(v) C= Bmem(acc) U Bmem(l) /\ len(v) <= len(acc) + len(l)
  /\ (forall x in Rmem(v) - Rmem(acc). exists i. p(i, x) ~> true)
  /\ (forall x in Rmem(l) - Rmem(v). exists i. p(i, x) ~> false)};

(* This `f` is that of `concat_map`, which fixes the type of `Seen.ys`. *)
concat_map.aux : (x -> {ys | f(x) ~> ys /\ ys in Rmem(Seen.ys)}) -> acc -> l
  -> {v | Rmem(acc) C= Rmem(v)
  /\ (forall y in Rmem(v) - Rmem(acc). exists x in Rmem(l). exists ys. f(x) ~> ys /\ y in Rmem(ys))
  /\ (forall x in Rmem(l). exists ys. f(x) ~> ys /\ Rmem(ys) C= Rmem(v))};
