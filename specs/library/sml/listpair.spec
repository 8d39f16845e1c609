(* `a` has the first components of `l`, in order, and `b` has the second. *)
predicate zipped(l, a, b) = len(a) = len(l) /\ len(b) = len(l)
  /\ Rmem(a) = Rmem[Rfst](l) /\ Robs(a) = Robs[Rfst](l) /\ Roas(a) = Roas[Rfst](l)
  /\ Rmem(b) = Rmem[Rsnd](l) /\ Robs(b) = Robs[Rsnd](l) /\ Roas(b) = Roas[Rsnd](l);

safe zipEq : (a, {b | len(b) = len(a)}) -> _;
safe mapEq : f -> (a, {b | len(b) = len(a)}) -> _;
safe appEq : f -> (a, {b | len(b) = len(a)}) -> _;
safe foldlEq : f -> acc -> (a, {b | len(b) = len(a)}) -> _;
safe foldrEq : f -> acc -> (a, {b | len(b) = len(a)}) -> _;

zip : (a, b) -> {v | len(v) = min(len(a), len(b))
  /\ Rmem[Rfst](v) C= Rmem(a) /\ Rmem[Rsnd](v) C= Rmem(b) /\ (len(a) = len(b) => zipped(v, a, b))};
mapEq : f -> (a, b) -> {v | len(v) = len(a) /\ len(v) = len(b)};
