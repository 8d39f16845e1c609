(* These functions have no built-in spec, since their code says as much under any order. Each claim
   is proved both of that code and of OCaml's set.ml. *)

for_all : ({x | x in Rset(s)} -> b) as p -> s
  -> {v | if v then forall x in Rset(s). p(x) ~> true else exists x in Rset(s). p(x) ~> false};
exists : ({x | x in Rset(s)} -> b) as p -> s
  -> {v | if v then exists x in Rset(s). p(x) ~> true else forall x in Rset(s). p(x) ~> false};
filter : ({x | x in Rset(s)} -> b) as p -> s -> {v | Rset(v) C= Rset(s) /\ size(v) <= size(s)
  /\ (forall x in Rset(v). p(x) ~> true) /\ forall x in Rset(s) - Rset(v). p(x) ~> false};
partition : ({x | x in Rset(s)} -> b) as p -> s -> {(yes, no) | Rset(yes) U Rset(no) = Rset(s)
  /\ size(yes) + size(no) = size(s)
  /\ (forall x in Rset(yes). p(x) ~> true) /\ forall x in Rset(no). p(x) ~> false};
map : ({x | x in Rset(s)} -> y) as f -> s -> {v | size(v) <= size(s)
  /\ (forall y in Rset(v). exists x in Rset(s). f(x) ~> y)
  /\ forall x in Rset(s). exists y in Rset(v). f(x) ~> y};
filter_map : ({x | x in Rset(s)} -> o) as f -> s -> {v | size(v) <= size(s)
  /\ (forall y in Rset(v). exists x in Rset(s). f(x) ~> Some(y))
  /\ forall x in Rset(s). f(x) ~> None \/ exists y in Rset(v). f(x) ~> Some(y)};
iter : ({x | x in Rset(s)} -> u) -> s -> v;
fold : ({x | x in Rset(s)} -> acc -> next) -> s -> first -> v;
