relation Rroot (Node (c, l, x, r)) = {x};
relation Rtmem = Rroot*;

(* The pairs that each walk meets in order at one node; their closures are over the whole tree. *)
relation Rin (Node (c, l, x, r)) = (Rtmem(l) X ({x} U Rtmem(r))) U ({x} X Rtmem(r));
relation Rback (Node (c, l, x, r)) = (Rtmem(r) X ({x} U Rtmem(l))) U ({x} X Rtmem(l));
relation Rpre (Node (c, l, x, r)) = ({x} X Rtmem(l)) U (({x} U Rtmem(l)) X Rtmem(r));
relation Rpost (Node (c, l, x, r)) = (Rtmem(l) X (Rtmem(r) U {x})) U (Rtmem(r) X {x});
relation Rins = Rin*;
relation Rbacks = Rback*;
relation Rpres = Rpre*;
relation Rposts = Rpost*;

balance : t -> {v | Rtmem(v) = Rtmem(t) /\ Rins(v) = Rins(t)};
inOrder : t -> {l | Rmem(l) = Rtmem(t) /\ Robs(l) = Rins(t)};
preOrder : t -> {l | Rmem(l) = Rtmem(t) /\ Robs(l) = Rpres(t)};
postOrder : t -> {l | Rmem(l) = Rtmem(t) /\ Robs(l) = Rposts(t)};
mirrorImage : t -> {v | Rtmem(v) = Rtmem(t) /\ Rins(v) = Rbacks(t)};
