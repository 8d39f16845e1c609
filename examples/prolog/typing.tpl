% Type inference for the lambda calculus, with variables as de Bruijn indices.
% The occurs check is what refuses lam(ap(here, here)).
ty : type.
arrow : ty -> ty -> ty.

context : type.
empty : context.
with : ty -> context -> context.

term : type.
here : term.
up : term -> term.
lam : term -> term.
ap : term -> term -> term.

has : context -> term -> ty -> prop.
has(with(T, _), here, T).
has(with(_, G), up(E), T) :- has(G, E, T).
has(G, lam(E), arrow(S, T)) :- has(with(S, G), E, T).
has(G, ap(F, E), T) :- has(G, F, arrow(S, T)), has(G, E, S).

% The type of: fun f -> fun x -> f (f x)
?- has(empty, lam(lam(ap(up(here), ap(up(here), here)))), Type).
