(* These functions have no built-in spec, since their code says as much under any order. Each claim
   is proved both of that code and of OCaml's map.ml. *)

for_all : (k -> {d | (k, d) in Rbindings(m)} -> b) as p -> m -> {v |
  if v then forall (k, d) in Rbindings(m). p(k, d) ~> true
  else exists (k, d) in Rbindings(m). p(k, d) ~> false};
exists : (k -> {d | (k, d) in Rbindings(m)} -> b) as p -> m -> {v |
  if v then exists (k, d) in Rbindings(m). p(k, d) ~> true
  else forall (k, d) in Rbindings(m). p(k, d) ~> false};
filter : (k -> {d | (k, d) in Rbindings(m)} -> b) as p -> m -> {v | size(v) <= size(m)
  /\ Rkeys(v) C= Rkeys(m) /\ Rbindings(v) C= Rbindings(m)
  /\ (forall (k, d) in Rbindings(v). p(k, d) ~> true)
  /\ forall (k, d) in Rbindings(m) - Rbindings(v). p(k, d) ~> false};
partition : (k -> {d | (k, d) in Rbindings(m)} -> b) as p -> m
  -> {(yes, no) | Rkeys(yes) U Rkeys(no) = Rkeys(m) /\ size(yes) + size(no) = size(m)
  /\ Rbindings(yes) U Rbindings(no) = Rbindings(m)
  /\ (forall (k, d) in Rbindings(yes). p(k, d) ~> true)
  /\ forall (k, d) in Rbindings(no). p(k, d) ~> false};
map : (d -> e) as f -> m -> {v | Rkeys(v) = Rkeys(m) /\ size(v) = size(m)
  /\ forall (k, e) in Rbindings(v). exists (j, d) in Rbindings(m). j = k /\ f(d) ~> e};
mapi : (k -> {d | (k, d) in Rbindings(m)} -> e) as f -> m
  -> {v | Rkeys(v) = Rkeys(m) /\ size(v) = size(m)
  /\ forall (k, e) in Rbindings(v). exists (j, d) in Rbindings(m). j = k /\ f(k, d) ~> e};
filter_map : (k -> {d | (k, d) in Rbindings(m)} -> o) as f -> m -> {v | Rkeys(v) C= Rkeys(m)
  /\ (forall (k, e) in Rbindings(v). exists (j, d) in Rbindings(m). j = k /\ f(k, d) ~> Some(e))
  /\ forall (k, d) in Rbindings(m). k in Rkeys(v) \/ f(k, d) ~> None};
update : k -> (old -> new) as f -> m -> {v | elsewhere(v, m, k) /\ Rkeys(v) - {k} = Rkeys(m) - {k}
  /\ (k in Rkeys(v) \/ k in Rkeys(m) \/ f(None) ~> None)
  /\ (forall (j, d) in Rbindings(m). j <> k \/ k in Rkeys(v) \/ f(Some(d)) ~> None)
  /\ (forall (i, e) in Rbindings(v). i <> k \/ k in Rkeys(m) \/ f(None) ~> Some(e))
  /\ forall (j, d, i, e) in Rbindings(m) X Rbindings(v). j <> k \/ i <> k \/ f(Some(d)) ~> Some(e)};
merge : (k -> x -> y -> z) as f -> a -> b -> {v | Rkeys(v) C= Rkeys(a) U Rkeys(b)
  /\ (forall (k, d) in Rbindings(a). k in Rkeys(v) U Rkeys(b) \/ f(k, Some(d), None) ~> None)
  /\ (forall (k, e) in Rbindings(b). k in Rkeys(v) U Rkeys(a) \/ f(k, None, Some(e)) ~> None)
  /\ forall (k, d, j, e) in Rbindings(a) X Rbindings(b).
       j <> k \/ k in Rkeys(v) \/ f(k, Some(d), Some(e)) ~> None};
union : (k -> x -> y -> z) as f -> a -> b -> {v | Rkeys(v) C= Rkeys(a) U Rkeys(b)
  /\ (forall (k, d) in Rbindings(a). k in Rkeys(b) \/ (k, d) in Rbindings(v))
  /\ (forall (k, e) in Rbindings(b). k in Rkeys(a) \/ (k, e) in Rbindings(v))
  /\ forall (k, d, j, e) in Rbindings(a) X Rbindings(b).
       j <> k \/ k in Rkeys(v) \/ f(k, d, e) ~> None};
iter : (k -> {d | (k, d) in Rbindings(m)} -> u) -> m -> v;
fold : (k -> {d | (k, d) in Rbindings(m)} -> acc -> next) -> m -> first -> v;
