(* A value of the Basis that only stands for one of OCaml's library has the specs of that one. *)

safe hd : {l | l <> []} -> _;
safe tl : {l | l <> []} -> _;
safe valOf : {o | o <> NONE} -> _;
safe chr : {n | 0 <= n /\ n <= 255} -> _;
safe substring : (s, {i | 0 <= i}, {n | 0 <= n /\ i + n <= length(s)}) -> _;

length : l -> {v | v = len(l)};
rev : l -> {v | Rmem(v) = Rmem(l) /\ Robs(v) = Roas(l) /\ Roas(v) = Robs(l)
  /\ Bmem(v) = Bmem(l) /\ len(v) = len(l)};
map : ({x | x in Rmem(l)} -> y) as f -> l -> {v | len(v) = len(l)
  /\ (forall y in Rmem(v). exists x in Rmem(l). f(x) ~> y)
  /\ (forall x in Rmem(l). exists y in Rmem(v). f(x) ~> y)
  /\ (forall (c, d) in Robs(v). exists (a, b) in Robs(l). f(a) ~> c /\ f(b) ~> d)
  /\ (forall (a, b) in Robs(l). exists (c, d) in Robs(v). f(a) ~> c /\ f(b) ~> d)
  /\ (forall (c, d) in Roas(v). exists (a, b) in Roas(l). f(a) ~> c /\ f(b) ~> d)
  /\ (forall (a, b) in Roas(l). exists (c, d) in Roas(v). f(a) ~> c /\ f(b) ~> d)
  /\ (forall y in Rhd(v). exists x in Rhd(l). f(x) ~> y)};

concat : l -> {v | forall s in Rmem(l). length(s) <= length(v)};
implode : l -> {v | length(v) = len(l)};
explode : s -> {v | len(v) = length(s)};
