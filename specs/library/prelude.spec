(* In scope everywhere. The order of the relations gives them the ids in `logic::RelationId`. *)

primitive relation RId = \x. {x};
primitive relation RDup = \x. {(x, x)};
primitive relation REq = \k. \x. if x = k then {x} else {};
primitive relation RNeq = \k. \x. {x} - {k};

relation (Rhd R) (x :: _) = R(x);
relation (Rmem R) = Rhd[R]*;
bag (Bmem R) = Rhd[R]*;
relation (Rob R) (x :: xs) = R(x) X Rmem[R](xs);
relation (Robs R) = Rob[R]*;
relation (Roa R) (x :: xs) = Rmem[R](xs) X R(x);
relation (Roas R) = Roa[R]*;
relation (Ropt R) (Some x) = R(x);
relation Rfst (a, _) = {a};
relation Rsnd (_, b) = {b};

measure len [] = 0 | (_ :: xs) = 1 + len(xs);

predicate sorted(l) = forall (a, b) in Robs(l). a <= b;
