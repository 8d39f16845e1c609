(* For the set.ml of OCaml 4.13 or 5.3, unchanged:
     catalyst check --spec examples/stdlib/set.spec "$(ocamlc -where)/set.ml"
   Its operations are those of finite sets, and they keep its trees ordered and balanced. *)
module Make {
  assume Ord.compare : a -> b -> {c | (c < 0 <=> a < b) /\ (c = 0 <=> a = b)};

  relation Rroot (Node {v}) = {v};
  relation Rset = Rroot*;
  relation Rstep (Node {l; v; r}) = (Rset(l) X {v}) U ({v} X Rset(r));
  relation Rorder = Rstep*;

  (* Each node stores its true height, and its subtrees' heights differ by at most 2.
     That is what keeps `bal` from reaching `invalid_arg`. *)
  measure depth Empty = 0 | (Node {l; r}) = 1 + max(depth(l), depth(r));
  measure balanced Empty = true
    | (Node {l; r; h}) = h = 1 + max(depth(l), depth(r)) /\ balanced(l) /\ balanced(r)
                      /\ depth(l) <= depth(r) + 2 /\ depth(r) <= depth(l) + 2;

  predicate valid(t) = balanced(t) /\ forall (a, b) in Rorder(t). a < b;
  predicate below(t, x) = valid(t) /\ forall a in Rset(t). a < x;
  predicate above(t, x) = valid(t) /\ forall a in Rset(t). x < a;
  predicate before(a, b) = valid(a) /\ valid(b) /\ forall (x, y) in Rset(a) X Rset(b). x < y;
  predicate within(a, b, n) = depth(a) <= depth(b) + n /\ depth(b) <= depth(a) + n;
  predicate near(t, n) = n <= depth(t) /\ depth(t) <= n + 1;
  predicate joined(t, l, x, r) =
    valid(t) /\ Rset(t) = Rset(l) U {x} U Rset(r) /\ near(t, max(depth(l), depth(r)));

  bal : l -> {x | below(l, x)} -> {r | above(r, x) /\ within(l, r, 3)}
    -> {t | joined(t, l, x, r) /\ (within(l, r, 2) => depth(t) = 1 + max(depth(l), depth(r)))};
  add_min_element : x -> {r | above(r, x)} -> {t | joined(t, Empty, x, r)};
  add_max_element : x -> {l | below(l, x)} -> {t | joined(t, l, x, Empty)};
  join : l -> {x | below(l, x)} -> {r | above(r, x)} -> {t | joined(t, l, x, r)};

  min_elt : {s | valid(s)} -> {v | v in Rset(s) /\ forall a in Rset(s). v <= a};
  remove_min_elt : {s | valid(s)}
    -> {t | valid(t) /\ near(s, depth(t)) /\ Rset(t) C Rset(s)
         /\ forall (m, a) in (Rset(s) - Rset(t)) X Rset(s). m <= a};
  merge : a -> {b | before(a, b) /\ within(a, b, 2)}
    -> {t | valid(t) /\ Rset(t) = Rset(a) U Rset(b) /\ near(t, max(depth(a), depth(b)))};
  concat : a -> {b | before(a, b)} -> {t | valid(t) /\ Rset(t) = Rset(a) U Rset(b)};

  empty : {t | valid(t) /\ Rset(t) = {}};
  mem : x -> {s | valid(s)} -> {v | v <=> x in Rset(s)};
  add : x -> {s | valid(s)} -> {t | valid(t) /\ Rset(t) = {x} U Rset(s) /\ near(t, depth(s))};
  remove : x -> {s | valid(s)} -> {t | valid(t) /\ Rset(t) = Rset(s) - {x} /\ near(s, depth(t))};
  split : x -> {s | valid(s)}
    -> {(l, found, r) | below(l, x) /\ above(r, x) /\ (found <=> x in Rset(s))
                     /\ Rset(l) U Rset(r) = Rset(s) - {x}};
  union : {a | valid(a)} -> {b | valid(b)} -> {t | valid(t) /\ Rset(t) = Rset(a) U Rset(b)};
  inter : {a | valid(a)} -> {b | valid(b)} -> {t | valid(t) /\ Rset(t) = Rset(a) inter Rset(b)};
  diff : {a | valid(a)} -> {b | valid(b)} -> {t | valid(t) /\ Rset(t) = Rset(a) - Rset(b)};

  elements_aux : {acc | sorted(acc)}
    -> {s | valid(s) /\ forall (a, b) in Rset(s) X Rmem(acc). a < b}
    -> {v | sorted(v) /\ Rmem(v) = Rset(s) U Rmem(acc)};
  elements : {s | valid(s)} -> {v | sorted(v) /\ Rmem(v) = Rset(s)};

  (* The functions with no spec, such as `map` and `filter`, call these with trees of which nothing
     is known. A call must meet one spec, so each has a second that asks and promises nothing. *)
  bal : l -> x -> r -> t;
  add_min_element : x -> r -> t;
  add_max_element : x -> l -> t;
  join : l -> x -> r -> t;
  min_elt : s -> v;
  remove_min_elt : s -> t;
  concat : a -> b -> t;
  add : x -> s -> t;
  split : x -> s -> parts;
  union : a -> b -> t;
  inter : a -> b -> t;
  elements_aux : acc -> s -> v;
  elements : s -> v;
}
