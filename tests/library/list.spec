(* What the proofs of the built-in specs need to be told about OCaml's list.ml. *)

nth.nth_aux : l -> {n | 0 <= n} -> {v | v in Rmem(l) /\ n < len(l) /\ (n = 0 => v in Rhd(l))};

rev_map2.rmap2_f : acc -> a -> b -> {v | len(v) = len(acc) + len(a) /\ len(a) = len(b)
  /\ forall z in Rmem(v) - Rmem(acc). exists (x, y) in Rmem(a) X Rmem(b). f(x, y) ~> z};

(* `v` is `acc` reversed, and then some of `l`. *)
predicate extends(v, acc, l) = Rmem(acc) C= Rmem(v) /\ Rmem(v) C= Rmem(acc) U Rmem(l)
  /\ Robs(v) C= Roas(acc) U Robs(l) U Rmem(acc) X Rmem(l)
  /\ Roas(v) C= Robs(acc) U Roas(l) U Rmem(l) X Rmem(acc);

partition.part : yes -> no -> l -> {(a, b) | extends(a, yes, l) /\ extends(b, no, l)
  /\ Rmem(l) C= Rmem(a) U Rmem(b)
  /\ Bmem(a) U Bmem(b) = Bmem(yes) U Bmem(no) U Bmem(l)
  /\ len(a) + len(b) = len(yes) + len(no) + len(l)
  /\ (forall x in Rmem(a) - Rmem(yes). p(x) ~> true)
  /\ (forall x in Rmem(b) - Rmem(no). p(x) ~> false)};

shadowed mapi : first
  -> ({i | first <= i /\ i < first + len(l)} -> {x | x in Rmem(l)} -> y) as f -> l
  -> {v | len(v) = len(l)
  /\ (forall y in Rmem(v). exists x in Rmem(l). exists i. first <= i /\ f(i, x) ~> y)
  /\ (forall x in Rmem(l). exists y in Rmem(v). exists i. f(i, x) ~> y)
  /\ forall (c, d) in Robs(v). exists (a, b) in Robs(l).
       exists (i, j). i < j /\ f(i, a) ~> c /\ f(j, b) ~> d};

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
