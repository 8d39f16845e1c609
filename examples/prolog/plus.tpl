% Addition on Peano numbers: what is 2 + 2?
nat : type.
zero/0 : nat.
succ/1 : nat -> nat.

plus/3 : nat -> nat -> nat -> prop.
plus(zero, X, X).
plus(succ(X), Y, succ(Z)) :-
  plus(X, Y, Z).

?- plus(succ(succ(zero)), succ(succ(zero)), X).
