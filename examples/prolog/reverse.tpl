% Naive reverse.
item : type.
a : item.
b : item.
c : item.

list : type.
nil : list.
cons : item -> list -> list.

app : list -> list -> list -> prop.
app(nil, Ys, Ys).
app(cons(X, Xs), Ys, cons(X, Zs)) :- app(Xs, Ys, Zs).

rev : list -> list -> prop.
rev(nil, nil).
rev(cons(X, Xs), Zs) :- rev(Xs, Ys), app(Ys, cons(X, nil), Zs).

?- rev(cons(a, cons(b, cons(c, nil))), Reversed).
