% Four queens, none of which attacks another. An answer lists each queen's row.
nat : type.
z : nat.
s : nat -> nat.

list : type.
nil : list.
cons : nat -> list -> list.

differ : nat -> nat -> prop.
differ(z, s(_)).
differ(s(_), z).
differ(s(X), s(Y)) :- differ(X, Y).

% distance(X, Y, D): D is |X - Y|.
distance : nat -> nat -> nat -> prop.
distance(z, Y, Y).
distance(s(X), z, s(X)).
distance(s(X), s(Y), D) :- distance(X, Y, D).

rows : nat -> list -> prop.
rows(z, nil).
rows(s(N), cons(N, Rows)) :- rows(N, Rows).

pick : list -> nat -> list -> prop.
pick(cons(X, Xs), X, Xs).
pick(cons(Y, Ys), X, cons(Y, Zs)) :- pick(Ys, X, Zs).

% safe(Queens, Row, Gap): no queen shares a diagonal with one in Row, Gap columns from the first.
safe : list -> nat -> nat -> prop.
safe(nil, _, _).
safe(cons(Q, Queens), Row, Gap) :-
  distance(Q, Row, D), differ(D, Gap), safe(Queens, Row, s(Gap)).

place : list -> list -> list -> prop.
place(nil, Queens, Queens).
place(cons(R, Rs), Placed, Queens) :-
  pick(cons(R, Rs), Row, Rest), safe(Placed, Row, s(z)), place(Rest, cons(Row, Placed), Queens).

queens : nat -> list -> prop.
queens(N, Queens) :- rows(N, Rows), place(Rows, nil, Queens).

?- queens(s(s(s(s(z)))), Queens).
