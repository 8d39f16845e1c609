concat : a -> b -> {v | Rmem(v) = Rmem(a) U Rmem(b)
                     /\ Robs(v) = Robs(a) U Robs(b) U (Rmem(a) X Rmem(b))};
rev : l -> {v | Rmem(v) = Rmem(l) /\ Robs(v) = Roas(l)};
revAppend : (a, b) -> {v | Rmem(v) = Rmem(a) U Rmem(b)
                        /\ Robs(v) = Roas(a) U Robs(b) U (Rmem(a) X Rmem(b))};
zip : (a, b) -> {v | Rmem[Rfst](v) = Rmem(a) /\ Robs[Rfst](v) = Robs(a)
                  /\ Rmem[Rsnd](v) = Rmem(b) /\ Robs[Rsnd](v) = Robs(b)};
unzip : l -> {(a, b) | Rmem(a) = Rmem[Rfst](l) /\ Robs(a) = Robs[Rfst](l)
                    /\ Rmem(b) = Rmem[Rsnd](l) /\ Robs(b) = Robs[Rsnd](l)};
dup : l -> {v | Rmem[Rfst](v) = Rmem(l) /\ Robs[Rfst](v) = Robs(l)
             /\ Rmem[Rsnd](v) = Rmem(l) /\ Robs[Rsnd](v) = Robs(l)};
flatten : ls -> {v | Rmem(v) = Rmem[Rmem](ls)};
