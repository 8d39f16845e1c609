relation Rfv (Var x) = {x}
           | (App (f, a)) = Rfv(f) U Rfv(a)
           | (Abs (x, body)) = Rfv(body) - {x};

contains : l -> x -> {v | v <=> (x in Rmem(l))};
freeVars : e -> {l | Rmem(l) = Rfv(e)};
createNewName : taken -> x -> {v | not (v in Rmem(taken))};
alphaConvert : e -> {v | Rfv(v) = Rfv(e)};
subst : s -> x -> e
  -> {v | if x in Rfv(e) then Rfv(v) = (Rfv(e) - {x}) U Rfv(s) else Rfv(v) = Rfv(e)};
