(* A function with no spec here is read by the checker at each call: those that are not recursive,
   and the folds and iterators, which have no one best spec. *)

(* `v` is `l` with some of its elements left out. *)
predicate sublist(v, l) = Rmem(v) C= Rmem(l) /\ Robs(v) C= Robs(l) /\ Roas(v) C= Roas(l)
  /\ Bmem(v) C= Bmem(l) /\ len(v) <= len(l);
predicate permutation(v, l) = Rmem(v) = Rmem(l) /\ Bmem(v) = Bmem(l) /\ len(v) = len(l);
(* A comparison's result `c` says that `a` and `b` are not in the order that they are in. *)
predicate misorders(c, a, b) = a < b /\ c >= 0 \/ a > b /\ c <= 0;

length : l -> {v | v = len(l)};

safe hd : {l | l <> []} -> _;
safe tl : {l | l <> []} -> _;
safe nth : l -> {n | 0 <= n /\ n < len(l)} -> _;
safe nth_opt : l -> {n | 0 <= n} -> _;
safe init : {n | 0 <= n} -> f -> _;
safe take : {n | 0 <= n} -> l -> _;
safe drop : {n | 0 <= n} -> l -> _;
safe combine : a -> {b | len(b) = len(a)} -> _;
safe iter2 : f -> a -> {b | len(b) = len(a)} -> _;
safe map2 : f -> a -> {b | len(b) = len(a)} -> _;
safe rev_map2 : f -> a -> {b | len(b) = len(a)} -> _;
safe for_all2 : p -> a -> {b | len(b) = len(a)} -> _;
safe exists2 : p -> a -> {b | len(b) = len(a)} -> _;
safe fold_left2 : f -> acc -> a -> {b | len(b) = len(a)} -> _;
safe fold_right2 : f -> a -> {b | len(b) = len(a)} -> acc -> _;

nth : l -> n -> {v | v in Rmem(l) /\ 0 <= n /\ n < len(l) /\ (n = 0 => v in Rhd(l))};
nth_opt : l -> n -> {v | Ropt(v) C= Rmem(l) /\ 0 <= n /\ (v = None <=> n >= len(l))
  /\ (n = 0 => Ropt(v) = Rhd(l))};

rev_append : a -> b -> {v | Rmem(v) = Rmem(a) U Rmem(b)
  /\ Robs(v) = Roas(a) U Robs(b) U Rmem(a) X Rmem(b)
  /\ Roas(v) = Robs(a) U Roas(b) U Rmem(b) X Rmem(a)
  /\ Bmem(v) = Bmem(a) U Bmem(b) /\ len(v) = len(a) + len(b) /\ (a = [] => v = b)};
rev : l -> {v | Rmem(v) = Rmem(l) /\ Robs(v) = Roas(l) /\ Roas(v) = Robs(l)
  /\ Bmem(v) = Bmem(l) /\ len(v) = len(l)};
concat : ls -> {v | Rmem(v) = Rmem[Rmem](ls)
  /\ Robs(v) = Rmem[Robs](ls) U Robs[Rmem](ls) /\ Roas(v) = Rmem[Roas](ls) U Roas[Rmem](ls)
  /\ forall l in Rmem(ls). len(l) <= len(v)};

(* A negative count raises in 5.3, and is taken as 0 in 5.4. *)
take : n -> l -> {v | sublist(v, l) /\ len(v) = min(max(n, 0), len(l)) /\ Rhd(v) C= Rhd(l)
  /\ (n >= len(l) => v = l)};
drop : n -> l -> {v | sublist(v, l) /\ len(v) = max(len(l) - max(n, 0), 0) /\ (n <= 0 => v = l)};

mem : x -> l -> {v | v <=> x in Rmem(l)};
memq : x -> l -> {v | v => x in Rmem(l)};
assoc : k -> l -> {v | (k, v) in Rmem(l) /\ k in Rmem[Rfst](l)};
assq : k -> l -> {v | (k, v) in Rmem(l)};
assoc_opt : k -> l -> {v | {k} X Ropt(v) C= Rmem(l) /\ (v = None <=> not (k in Rmem[Rfst](l)))};
assq_opt : k -> l -> {v | {k} X Ropt(v) C= Rmem(l)};
mem_assoc : k -> l -> {v | v <=> k in Rmem[Rfst](l)};
mem_assq : k -> l -> {v | v => k in Rmem[Rfst](l)};
remove_assoc : k -> l -> {v | sublist(v, l) /\ Rmem[Rfst](l) C= {k} U Rmem[Rfst](v)
  /\ Rmem[Rfst](v) C= Rmem[Rfst](l) /\ Robs[Rfst](v) C= Robs[Rfst](l)
  /\ (k in Rmem[Rfst](v) => (k, k) in Robs[Rfst](l))
  /\ (forall (j, d) in Rmem(l). j = k \/ (j, d) in Rmem(v))
  /\ if k in Rmem[Rfst](l) then len(v) = len(l) - 1 else v = l};
remove_assq : k -> l -> {v | sublist(v, l) /\ Rmem[Rfst](l) C= {k} U Rmem[Rfst](v)};

split : l -> {(a, b) | Rmem(a) = Rmem[Rfst](l) /\ Rmem(b) = Rmem[Rsnd](l)
  /\ Robs(a) = Robs[Rfst](l) /\ Robs(b) = Robs[Rsnd](l)
  /\ Roas(a) = Roas[Rfst](l) /\ Roas(b) = Roas[Rsnd](l)
  /\ Bmem(a) = Bmem[Rfst](l) /\ Bmem(b) = Bmem[Rsnd](l)
  /\ len(a) = len(l) /\ len(b) = len(l)};
combine : a -> b -> {v | Rmem[Rfst](v) = Rmem(a) /\ Rmem[Rsnd](v) = Rmem(b)
  /\ Robs[Rfst](v) = Robs(a) /\ Robs[Rsnd](v) = Robs(b)
  /\ Roas[Rfst](v) = Roas(a) /\ Roas[Rsnd](v) = Roas(b)
  /\ Bmem[Rfst](v) = Bmem(a) /\ Bmem[Rsnd](v) = Bmem(b)
  /\ len(v) = len(a) /\ len(v) = len(b)};

init : n -> ({i | 0 <= i /\ i < n} -> y) as f -> {v | len(v) = n
  /\ (forall y in Rmem(v). exists i. f(i) ~> y)
  /\ forall (a, b) in Robs(v). exists (i, j). i < j /\ f(i) ~> a /\ f(j) ~> b};

map : ({x | x in Rmem(l)} -> y) as f -> l -> {v | len(v) = len(l)
  /\ (forall y in Rmem(v). exists x in Rmem(l). f(x) ~> y)
  /\ (forall x in Rmem(l). exists y in Rmem(v). f(x) ~> y)
  /\ (forall (c, d) in Robs(v). exists (a, b) in Robs(l). f(a) ~> c /\ f(b) ~> d)
  /\ (forall (a, b) in Robs(l). exists (c, d) in Robs(v). f(a) ~> c /\ f(b) ~> d)
  /\ (forall (c, d) in Roas(v). exists (a, b) in Roas(l). f(a) ~> c /\ f(b) ~> d)
  /\ (forall (a, b) in Roas(l). exists (c, d) in Roas(v). f(a) ~> c /\ f(b) ~> d)
  /\ (forall y in Rhd(v). exists x in Rhd(l). f(x) ~> y)};
mapi : ({i | 0 <= i /\ i < len(l)} -> {x | x in Rmem(l)} -> y) as f -> l -> {v | len(v) = len(l)
  /\ (forall y in Rmem(v). exists x in Rmem(l). exists i. f(i, x) ~> y)
  /\ (forall x in Rmem(l). exists y in Rmem(v). exists i. f(i, x) ~> y)
  /\ forall (c, d) in Robs(v). exists (a, b) in Robs(l).
       exists (i, j). i < j /\ f(i, a) ~> c /\ f(j, b) ~> d};
map2 : ({x | x in Rmem(a)} -> {y | y in Rmem(b)} -> z) as f -> a -> b
  -> {v | len(v) = len(a) /\ len(v) = len(b)
       /\ forall z in Rmem(v). exists (x, y) in Rmem(a) X Rmem(b). f(x, y) ~> z};
rev_map2 : ({x | x in Rmem(a)} -> {y | y in Rmem(b)} -> z) as f -> a -> b
  -> {v | len(v) = len(a) /\ len(v) = len(b)
       /\ forall z in Rmem(v). exists (x, y) in Rmem(a) X Rmem(b). f(x, y) ~> z};
filter_map : ({x | x in Rmem(l)} -> o) as f -> l -> {v | len(v) <= len(l)
  /\ (forall y in Rmem(v). exists x in Rmem(l). f(x) ~> Some(y))
  /\ (forall x in Rmem(l). f(x) ~> None \/ exists y in Rmem(v). f(x) ~> Some(y))
  /\ (forall (c, d) in Robs(v). exists (a, b) in Robs(l). f(a) ~> Some(c) /\ f(b) ~> Some(d))
  /\ (len(v) = len(l) \/ exists x in Rmem(l). f(x) ~> None)};
concat_map : ({x | x in Rmem(l)} -> ys) as f -> l -> {v |
     (forall y in Rmem(v). exists x in Rmem(l). exists ys. f(x) ~> ys /\ y in Rmem(ys))
  /\ (forall x in Rmem(l). exists ys. f(x) ~> ys /\ Rmem(ys) C= Rmem(v))};

for_all : ({x | x in Rmem(l)} -> b) as p -> l
  -> {v | if v then forall x in Rmem(l). p(x) ~> true else exists x in Rmem(l). p(x) ~> false};
exists : ({x | x in Rmem(l)} -> b) as p -> l
  -> {v | if v then exists x in Rmem(l). p(x) ~> true else forall x in Rmem(l). p(x) ~> false};
for_all2 : ({x | x in Rmem(a)} -> {y | y in Rmem(b)} -> c) as p -> a -> b
  -> {v | if v then len(a) = len(b) else exists (x, y) in Rmem(a) X Rmem(b). p(x, y) ~> false};
exists2 : ({x | x in Rmem(a)} -> {y | y in Rmem(b)} -> c) as p -> a -> b
  -> {v | if v then exists (x, y) in Rmem(a) X Rmem(b). p(x, y) ~> true else len(a) = len(b)};

find : ({x | x in Rmem(l)} -> b) as p -> l -> {v | v in Rmem(l) /\ p(v) ~> true
  /\ forall x in Rmem(l). x = v \/ (v, x) in Robs(l) \/ p(x) ~> false};
find_opt : ({x | x in Rmem(l)} -> b) as p -> l -> {v | Ropt(v) C= Rmem(l)
  /\ (forall x in Ropt(v). p(x) ~> true) /\ (v = None => forall x in Rmem(l). p(x) ~> false)};
find_map : ({x | x in Rmem(l)} -> o) as f -> l
  -> {v | if v = None then forall x in Rmem(l). f(x) ~> None else exists x in Rmem(l). f(x) ~> v};
find_index : ({x | x in Rmem(l)} -> b) as p -> l -> {v | (forall i in Ropt(v). 0 <= i /\ i < len(l))
  /\ if v = None then forall x in Rmem(l). p(x) ~> false else exists x in Rmem(l). p(x) ~> true};

filter : ({x | x in Rmem(l)} -> b) as p -> l -> {v | sublist(v, l)
  /\ (forall x in Rmem(v). p(x) ~> true)
  /\ (forall x in Rmem(l). x in Rmem(v) \/ p(x) ~> false)
  /\ (forall (a, b) in Robs(l). (a, b) in Robs(v) \/ p(a) ~> false \/ p(b) ~> false)
  /\ (forall x in Bmem(l) - Bmem(v). p(x) ~> false)
  /\ (len(v) = len(l) \/ exists x in Rmem(l). p(x) ~> false)
  /\ (len(v) < len(l) \/ Rmem(l) C= Rmem(v))};
filteri : ({i | 0 <= i /\ i < len(l)} -> {x | x in Rmem(l)} -> b) as p -> l -> {v | sublist(v, l)
  /\ (forall x in Rmem(v). exists i. p(i, x) ~> true)
  /\ (forall x in Rmem(l). x in Rmem(v) \/ exists i. p(i, x) ~> false)};
take_while : ({x | x in Rmem(l)} -> b) as p -> l -> {v | sublist(v, l) /\ Rhd(v) C= Rhd(l)
  /\ forall x in Rmem(v). p(x) ~> true};
drop_while : ({x | x in Rmem(l)} -> b) as p -> l -> {v | sublist(v, l)
  /\ (forall x in Rhd(v). p(x) ~> false) /\ forall x in Rmem(l). x in Rmem(v) \/ p(x) ~> true};
partition : ({x | x in Rmem(l)} -> b) as p -> l -> {(yes, no) | Rmem(yes) U Rmem(no) = Rmem(l)
  /\ Robs(yes) U Robs(no) C= Robs(l) /\ Roas(yes) U Roas(no) C= Roas(l)
  /\ Bmem(yes) U Bmem(no) = Bmem(l) /\ len(yes) + len(no) = len(l)
  /\ (forall x in Rmem(yes). p(x) ~> true) /\ (forall x in Rmem(no). p(x) ~> false)};
partition_map : ({x | x in Rmem(l)} -> side) -> l -> {(a, b) | len(a) + len(b) = len(l)};
fold_left_map : (acc -> {x | x in Rmem(l)} -> next) -> first -> l -> {(last, v) | len(v) = len(l)};
equal : ({x | x in Rmem(a)} -> {y | y in Rmem(b)} -> c) as eq -> a -> b -> {v |
  if v then len(a) = len(b)
         /\ (a = b \/ exists (x, y) in Rmem(a) X Rmem(b). x <> y /\ eq(x, y) ~> true)
  else a <> b \/ exists x in Rmem(a). eq(x, x) ~> false};

(* A callback may answer anything. So the result is in order, or else some answer was not. *)
merge : ({x | x in Rmem(a)} -> {y | y in Rmem(b)} -> c) as cmp -> a -> b -> {v |
     Rmem(v) = Rmem(a) U Rmem(b) /\ Bmem(v) = Bmem(a) U Bmem(b) /\ len(v) = len(a) + len(b)
  /\ Robs(a) U Robs(b) C= Robs(v)
  /\ (sorted(a) /\ sorted(b) =>
        sorted(v) \/ exists (x, y, c). cmp(x, y) ~> c /\ misorders(c, x, y))};
(* The order is that of some key `K` of the elements. *)
(K) stable_sort : ({x | x in Rmem(l)} -> {y | y in Rmem(l)} -> c) as cmp -> l
  -> {v | permutation(v, l)
  /\ ((forall (a, b) in Robs[K](v). a <= b) \/ (exists x in Rmem(l). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, a, b))
  /\ ((forall (a, b) in Robs[K](v). a >= b) \/ (exists x in Rmem(l). K(x) = {})
        \/ exists (x, y, c). cmp(x, y) ~> c /\ exists (a, b) in K(x) X K(y). misorders(c, b, a))};
sort_uniq : ({x | x in Rmem(l)} -> {y | y in Rmem(l)} -> c) as cmp -> l -> {v |
     Rmem(v) C= Rmem(l) /\ Bmem(v) C= Bmem(l) /\ len(v) <= len(l) /\ (v = [] => l = [])
  /\ (Rmem(v) = Rmem(l) \/ exists (x, y). x <> y /\ cmp(x, y) ~> 0)
  /\ ((forall (a, b) in Robs(v). a < b)
        \/ exists (x, y, c). cmp(x, y) ~> c /\ (misorders(c, x, y) \/ x = y /\ c <> 0))};
