(* These hold of an application whose argument meets the spec of `Ord.compare`. *)
module Make {
  assume Ord.compare : a -> b -> {c | (c < 0 <=> a < b) /\ (c = 0 <=> a = b)};

  relation Rset {items__} = Rmem(items__);
  measure size {items__} = len(items__);

  empty : {v | Rset(v) = {} /\ size(v) = 0};
  is_empty : s -> {v | (v <=> Rset(s) = {}) /\ (v <=> size(s) = 0)};
  singleton : x -> {v | Rset(v) = {x} /\ size(v) = 1};
  cardinal : s -> {v | v = size(s)};
  mem : x -> s -> {v | v <=> x in Rset(s)};
  add : x -> s -> {v | Rset(v) = {x} U Rset(s)
    /\ size(v) = if x in Rset(s) then size(s) else size(s) + 1};
  remove : x -> s -> {v | Rset(v) = Rset(s) - {x}
    /\ size(v) = if x in Rset(s) then size(s) - 1 else size(s)};
  union : a -> b -> {v | Rset(v) = Rset(a) U Rset(b)
    /\ max(size(a), size(b)) <= size(v) /\ size(v) <= size(a) + size(b)};
  inter : a -> b -> {v | Rset(v) = Rset(a) inter Rset(b) /\ size(v) <= min(size(a), size(b))};
  diff : a -> b -> {v | Rset(v) = Rset(a) - Rset(b) /\ size(v) <= size(a)};
  disjoint : a -> b -> {v | v <=> Rset(a) inter Rset(b) = {}};
  subset : a -> b -> {v | v <=> Rset(a) C= Rset(b)};
  equal : a -> b -> {v | v <=> Rset(a) = Rset(b)};
  split : x -> s -> {(below, found, above) | Rset(below) U Rset(above) = Rset(s) - {x}
    /\ (found <=> x in Rset(s))
    /\ (forall a in Rset(below). a < x) /\ (forall a in Rset(above). x < a)};

  elements : s -> {v | Rmem(v) = Rset(s) /\ len(v) = size(s) /\ forall (a, b) in Robs(v). a < b};
  to_list : s -> {v | Rmem(v) = Rset(s) /\ len(v) = size(s) /\ forall (a, b) in Robs(v). a < b};
  of_list : l -> {v | Rset(v) = Rmem(l) /\ size(v) <= len(l)};

  min_elt : s -> {v | v in Rset(s) /\ forall a in Rset(s). v <= a};
  max_elt : s -> {v | v in Rset(s) /\ forall a in Rset(s). a <= v};
  choose : s -> {v | v in Rset(s)};
  find : x -> s -> {v | v = x /\ x in Rset(s)};
  min_elt_opt : s -> {v | Ropt(v) C= Rset(s) /\ (v = None <=> Rset(s) = {})
    /\ forall (m, a) in Ropt(v) X Rset(s). m <= a};
  max_elt_opt : s -> {v | Ropt(v) C= Rset(s) /\ (v = None <=> Rset(s) = {})
    /\ forall (m, a) in Ropt(v) X Rset(s). a <= m};
  choose_opt : s -> {v | Ropt(v) C= Rset(s) /\ (v = None <=> Rset(s) = {})};
  find_opt : x -> s -> {v | v = if x in Rset(s) then Some(x) else None};

  (* A search asks about few elements, so it finds the first only if the answers are monotonic. *)
  find_first : ({x | x in Rset(s)} -> b) as p -> s -> {v | v in Rset(s) /\ p(v) ~> true
    /\ forall x in Rset(s). v <= x \/ exists y in Rset(s). x <= y /\ p(y) ~> false};
  find_last : ({x | x in Rset(s)} -> b) as p -> s -> {v | v in Rset(s) /\ p(v) ~> true
    /\ forall x in Rset(s). x <= v \/ exists y in Rset(s). y <= x /\ p(y) ~> false};
  find_first_opt : ({x | x in Rset(s)} -> b) as p -> s -> {v | Ropt(v) C= Rset(s)
    /\ (forall x in Ropt(v). p(x) ~> true) /\ forall x in Rset(s).
      (exists y in Ropt(v). y <= x) \/ exists y in Rset(s). x <= y /\ p(y) ~> false};
  find_last_opt : ({x | x in Rset(s)} -> b) as p -> s -> {v | Ropt(v) C= Rset(s)
    /\ (forall x in Ropt(v). p(x) ~> true) /\ forall x in Rset(s).
      (exists y in Ropt(v). x <= y) \/ exists y in Rset(s). y <= x /\ p(y) ~> false};
}
