(Ra, Rb) map : (x -> {y | Rb(y) = Ra(x)}) -> l
  -> {v | Rmem[Rb](v) = Rmem[Ra](l) /\ Robs[Rb](v) = Robs[Ra](l)};
(Rm, Ro) foldl : ((x, acc) -> {v | Rm(v) = {x} U Rm(acc) /\ Ro(v) = ({x} X Rm(acc)) U Ro(acc)})
  -> b -> l -> {v | Rm(v) = Rmem(l) U Rm(b) /\ Ro(v) = Roas(l) U Ro(b) U (Rmem(l) X Rm(b))};
(Rm, Ro) foldr : ((x, acc) -> {v | Rm(v) = {x} U Rm(acc) /\ Ro(v) = ({x} X Rm(acc)) U Ro(acc)})
  -> b -> l -> {v | Rm(v) = Rmem(l) U Rm(b) /\ Ro(v) = Robs(l) U Ro(b) U (Rmem(l) X Rm(b))};
(R) exists : (x -> {b | b <=> (R(x) <> {})}) -> l -> {v | v <=> (Rmem[R](l) <> {})};
(R) filter : (x -> {b | if b then R(x) = {x} else R(x) = {}}) -> l -> {v | Rmem(v) = Rmem[R](l)};

keys : l -> {v | Rmem(v) = Rmem[Rfst](l) /\ Robs(v) = Robs[Rfst](l)};
rev : l -> {v | Rmem(v) = Rmem(l) /\ Robs(v) = Roas(l)};
append : (a, b) -> {v | Robs(v) = Robs(a) U Robs(b) U (Rmem(a) X Rmem(b))};
contains : l -> s -> {v | v <=> (s in Rmem(l))};

relation Rroot (Node (l, x, r)) = {x};
relation Rtmem = Rroot*;

(Rm) addAll : ((x, acc) -> {v | Rm(v) = {x} U Rm(acc)}) -> b -> l -> {v | Rm(v) = Rmem(l) U Rm(b)};
insert : (x, t) -> {v | Rtmem(v) = {x} U Rtmem(t)};
makeTree : l -> {v | Rtmem(v) = Rmem(l)};
