predicate sublist(v, l) = Rmem(v) C= Rmem(l) /\ Bmem(v) C= Bmem(l) /\ len(v) <= len(l)
  /\ Robs(v) C= Robs(l) /\ Roas(v) C= Roas(l);

safe last : {l | l <> []} -> _;
safe nth : (l, {n | 0 <= n /\ n < len(l)}) -> _;
safe take : (l, {n | 0 <= n /\ n <= len(l)}) -> _;
safe drop : (l, {n | 0 <= n /\ n <= len(l)}) -> _;
safe tabulate : ({n | 0 <= n}, f) -> _;

last : l -> {v | v in Rmem(l) /\ forall x in Rmem(l). x = v \/ (x, v) in Robs(l)};
nth : (l, n) -> {v | v in Rmem(l) /\ 0 <= n /\ n < len(l) /\ (n = 0 => v in Rhd(l))};
take : (l, n) -> {v | sublist(v, l) /\ len(v) = n /\ Rhd(v) C= Rhd(l)};
drop : (l, n) -> {v | sublist(v, l) /\ len(v) = len(l) - n /\ (n = 0 => v = l)};
