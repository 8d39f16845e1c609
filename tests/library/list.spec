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

init_aux : first -> n -> (i -> y) as f -> {v | len(v) = max(n - first, 0)
  /\ (forall y in Rmem(v). exists i. first <= i /\ f(i) ~> y)
  /\ forall (a, b) in Robs(v). exists (i, j). i < j /\ f(i) ~> a /\ f(j) ~> b};
init_tailrec_aux : acc -> first -> n -> (i -> y) as f -> {v | len(v) = len(acc) + max(n - first, 0)
  /\ (forall y in Rmem(v) - Rmem(acc). exists i. f(i) ~> y)
  /\ forall (a, b) in Roas(v) - Roas(acc). (a in Rmem(acc) /\ exists j. first <= j /\ f(j) ~> b)
       \/ exists (i, j). i < j /\ f(i) ~> a /\ f(j) ~> b};

shadowed mapi : first
  -> ({i | first <= i /\ i < first + len(l)} -> {x | x in Rmem(l)} -> y) as f -> l
  -> {v | len(v) = len(l)
  /\ (forall y in Rmem(v). exists x in Rmem(l). exists i. first <= i /\ f(i, x) ~> y)
  /\ (forall x in Rmem(l). exists y in Rmem(v). exists i. f(i, x) ~> y)
  /\ forall (c, d) in Robs(v). exists (a, b) in Robs(l).
       exists (i, j). i < j /\ f(i, a) ~> c /\ f(j, b) ~> d};

filteri.aux : first -> acc -> l -> {v | extends(v, acc, l)
  /\ Bmem(v) C= Bmem(acc) U Bmem(l) /\ len(v) <= len(acc) + len(l)
  /\ (forall x in Rmem(v) - Rmem(acc). exists i. p(i, x) ~> true)
  /\ (forall x in Rmem(l) - Rmem(v). exists i. p(i, x) ~> false)};

(* This `f` is that of `concat_map`, which fixes the type of `Seen.ys`. *)
concat_map.aux : (x -> {ys | f(x) ~> ys /\ ys in Rmem(Seen.ys)}) -> acc -> l
  -> {v | Rmem(acc) C= Rmem(v)
  /\ (forall y in Rmem(v) - Rmem(acc). exists x in Rmem(l). exists ys. f(x) ~> ys /\ y in Rmem(ys))
  /\ (forall x in Rmem(l). exists ys. f(x) ~> ys /\ Rmem(ys) C= Rmem(v))};

(* The sorts return a list as it is if its length is below 2. *)
predicate is_short(l) = len(l) < 2 => l = [] \/ l = [hd(l)];
length_aux : n -> l -> {v | v = n + len(l) /\ is_short(l)};
length : l -> {v | is_short(l)};

predicate together(v, a, b) = Rmem(v) = Rmem(a) U Rmem(b) /\ Bmem(v) = Bmem(a) U Bmem(b)
  /\ len(v) = len(a) + len(b);
predicate merged(v, a, b, acc) = Rmem(v) = Rmem(a) U Rmem(b) U Rmem(acc)
  /\ Bmem(v) = Bmem(a) U Bmem(b) U Bmem(acc) /\ len(v) = len(a) + len(b) + len(acc);

(K) stable_sort.rev_merge : l -> m -> acc -> {v | merged(v, l, m, acc)
  /\ ((forall (a, b) in Robs[K](l) U Robs[K](m). a <= b)
      /\ (forall (a, b) in Robs[K](acc) U (Rmem[K](l) U Rmem[K](m)) X Rmem[K](acc). b <= a)
      => (forall (a, b) in Robs[K](v). a >= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, a, b))
  /\ ((forall (a, b) in Robs[K](l) U Robs[K](m). a >= b)
      /\ (forall (a, b) in Robs[K](acc) U (Rmem[K](l) U Rmem[K](m)) X Rmem[K](acc). b >= a)
      => (forall (a, b) in Robs[K](v). a <= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, b, a))};
(K) stable_sort.rev_merge_rev : l -> m -> acc -> {v | merged(v, l, m, acc)
  /\ ((forall (a, b) in Robs[K](l) U Robs[K](m). a >= b)
      /\ (forall (a, b) in Robs[K](acc) U (Rmem[K](l) U Rmem[K](m)) X Rmem[K](acc). b >= a)
      => (forall (a, b) in Robs[K](v). a <= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, a, b))
  /\ ((forall (a, b) in Robs[K](l) U Robs[K](m). a <= b)
      /\ (forall (a, b) in Robs[K](acc) U (Rmem[K](l) U Rmem[K](m)) X Rmem[K](acc). b <= a)
      => (forall (a, b) in Robs[K](v). a >= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, b, a))};
(K) stable_sort.sort : n -> l -> {(v, rest) | together(l, v, rest) /\ len(v) = n
  /\ ((forall (a, b) in Robs[K](v). a <= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, a, b))
  /\ ((forall (a, b) in Robs[K](v). a >= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, b, a))};
(K) stable_sort.rev_sort : n -> l -> {(v, rest) | together(l, v, rest) /\ len(v) = n
  /\ ((forall (a, b) in Robs[K](v). a >= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, a, b))
  /\ ((forall (a, b) in Robs[K](v). a <= b) \/ (exists x in Rmem(v). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, b, a))};

predicate rises(l) = forall (a, b) in Robs(l). a < b;
predicate falls(l) = forall (a, b) in Robs(l). a > b;
predicate before(a, b) = forall (x, y) in Rmem(a) X Rmem(b). x < y;
predicate some_of(v, a, b, acc) = Rmem(v) C= Rmem(a) U Rmem(b) U Rmem(acc)
  /\ Bmem(v) C= Bmem(a) U Bmem(b) U Bmem(acc) /\ len(v) <= len(a) + len(b) + len(acc)
  /\ (v = [] => a = [] /\ b = [] /\ acc = []);
predicate cut(l, n, v, rest) = Rmem(v) U Rmem(rest) C= Rmem(l) /\ Bmem(v) U Bmem(rest) C= Bmem(l)
  /\ len(v) <= n /\ len(rest) = len(l) - n /\ v <> [];

sort_uniq.rev_merge : a -> b -> acc -> {v | some_of(v, a, b, acc)
  /\ (Rmem(a) U Rmem(b) U Rmem(acc) C= Rmem(v) \/ exists (x, y). x <> y /\ cmp(x, y) ~> 0)
  /\ (rises(a) /\ rises(b) /\ falls(acc) /\ before(acc, a) /\ before(acc, b) => falls(v)
        \/ exists (x, y, c). cmp(x, y) ~> c /\ (misorders(c, x, y) \/ x = y /\ c <> 0))};
sort_uniq.rev_merge_rev : a -> b -> acc -> {v | some_of(v, a, b, acc)
  /\ (Rmem(a) U Rmem(b) U Rmem(acc) C= Rmem(v) \/ exists (x, y). x <> y /\ cmp(x, y) ~> 0)
  /\ (falls(a) /\ falls(b) /\ rises(acc) /\ before(a, acc) /\ before(b, acc) => rises(v)
        \/ exists (x, y, c). cmp(x, y) ~> c /\ (misorders(c, x, y) \/ x = y /\ c <> 0))};
sort_uniq.sort : n -> l -> {(v, rest) | cut(l, n, v, rest)
  /\ (Rmem(l) C= Rmem(v) U Rmem(rest) \/ exists (x, y). x <> y /\ cmp(x, y) ~> 0)
  /\ (rises(v) \/ exists (x, y, c). cmp(x, y) ~> c /\ (misorders(c, x, y) \/ x = y /\ c <> 0))};
sort_uniq.rev_sort : n -> l -> {(v, rest) | cut(l, n, v, rest)
  /\ (Rmem(l) C= Rmem(v) U Rmem(rest) \/ exists (x, y). x <> y /\ cmp(x, y) ~> 0)
  /\ (falls(v) \/ exists (x, y, c). cmp(x, y) ~> c /\ (misorders(c, x, y) \/ x = y /\ c <> 0))};
