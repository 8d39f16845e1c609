any_order : l -> {v | Rmem(v) = Rmem(l) /\ Bmem(v) = Bmem(l) /\ len(v) = len(l)};
search_order : l -> {v | Rmem(v) = Rmem(l) /\ Bmem(v) = Bmem(l) /\ len(v) = len(l)};
