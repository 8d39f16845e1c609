(* These hold of an application whose argument meets the spec of `Ord.compare`. *)
module Make {
  assume Ord.compare : a -> b -> {c | (c < 0 <=> a < b) /\ (c = 0 <=> a = b)};

  relation Rbindings {bindings__} = Rmem(bindings__);
  relation Rkeys {bindings__} = Rmem[Rfst](bindings__);
  measure size {bindings__} = len(bindings__);
  predicate maps(m, k, d) = (k, d) in Rbindings(m) /\ k in Rkeys(m)
    /\ forall (j, e) in Rbindings(m). j = k => e = d;
  (* The bindings of every key but `k` are the same. *)
  predicate elsewhere(a, b, k) = (forall (j, e) in Rbindings(a). j = k \/ (j, e) in Rbindings(b))
    /\ forall (j, e) in Rbindings(b). j = k \/ (j, e) in Rbindings(a);

  empty : {v | Rbindings(v) = {} /\ Rkeys(v) = {} /\ size(v) = 0};
  is_empty : m -> {v | (v <=> Rkeys(m) = {}) /\ (v <=> Rbindings(m) = {}) /\ (v <=> size(m) = 0)};
  singleton : k -> d -> {v | Rbindings(v) = {(k, d)} /\ Rkeys(v) = {k} /\ size(v) = 1};
  cardinal : m -> {v | v = size(m)};
  mem : k -> m -> {v | v <=> k in Rkeys(m)};
  find : k -> m -> {v | maps(m, k, v)};
  find_opt : k -> m -> {v | (v = None <=> not (k in Rkeys(m))) /\ forall d in Ropt(v). maps(m, k, d)};
  add : k -> d -> m -> {v | Rkeys(v) = {k} U Rkeys(m) /\ maps(v, k, d) /\ elsewhere(v, m, k)
    /\ size(v) = if k in Rkeys(m) then size(m) else size(m) + 1};
  remove : k -> m -> {v | Rkeys(v) = Rkeys(m) - {k} /\ Rbindings(v) C= Rbindings(m)
    /\ elsewhere(v, m, k) /\ size(v) = if k in Rkeys(m) then size(m) - 1 else size(m)};
  split : k -> m -> {(below, found, above) | Rkeys(below) U Rkeys(above) = Rkeys(m) - {k}
    /\ Rbindings(below) U ({k} X Ropt(found)) U Rbindings(above) = Rbindings(m)
    /\ (found = None <=> not (k in Rkeys(m)))
    /\ (forall j in Rkeys(below). j < k) /\ (forall j in Rkeys(above). k < j)};

  bindings : m -> {v | Rmem(v) = Rbindings(m) /\ Rmem[Rfst](v) = Rkeys(m) /\ len(v) = size(m)
    /\ forall (a, b) in Robs[Rfst](v). a < b};
  to_list : m -> {v | Rmem(v) = Rbindings(m) /\ Rmem[Rfst](v) = Rkeys(m) /\ len(v) = size(m)
    /\ forall (a, b) in Robs[Rfst](v). a < b};
  of_list : l -> {v | Rkeys(v) = Rmem[Rfst](l) /\ Rbindings(v) C= Rmem(l) /\ size(v) <= len(l)};
  min_binding : m -> {(k, d) | maps(m, k, d) /\ forall j in Rkeys(m). k <= j};
  max_binding : m -> {(k, d) | maps(m, k, d) /\ forall j in Rkeys(m). j <= k};
  choose : m -> {(k, d) | maps(m, k, d)};
  min_binding_opt : m -> {v | (v = None <=> Rkeys(m) = {})
    /\ forall (k, d) in Ropt(v). maps(m, k, d) /\ forall j in Rkeys(m). k <= j};
  max_binding_opt : m -> {v | (v = None <=> Rkeys(m) = {})
    /\ forall (k, d) in Ropt(v). maps(m, k, d) /\ forall j in Rkeys(m). j <= k};
  choose_opt : m -> {v | (v = None <=> Rkeys(m) = {}) /\ forall (k, d) in Ropt(v). maps(m, k, d)};

  (* A search asks about few keys, so it finds the first only if the answers are monotonic. *)
  find_first : ({x | x in Rkeys(m)} -> b) as p -> m -> {(k, d) | maps(m, k, d) /\ p(k) ~> true
    /\ forall x in Rkeys(m). k <= x \/ exists y in Rkeys(m). x <= y /\ p(y) ~> false};
  find_last : ({x | x in Rkeys(m)} -> b) as p -> m -> {(k, d) | maps(m, k, d) /\ p(k) ~> true
    /\ forall x in Rkeys(m). x <= k \/ exists y in Rkeys(m). y <= x /\ p(y) ~> false};
  find_first_opt : ({x | x in Rkeys(m)} -> b) as p -> m
    -> {v | (forall (k, d) in Ropt(v). maps(m, k, d) /\ p(k) ~> true) /\ forall x in Rkeys(m).
      (exists (k, d) in Ropt(v). k <= x) \/ exists y in Rkeys(m). x <= y /\ p(y) ~> false};
  find_last_opt : ({x | x in Rkeys(m)} -> b) as p -> m
    -> {v | (forall (k, d) in Ropt(v). maps(m, k, d) /\ p(k) ~> true) /\ forall x in Rkeys(m).
      (exists (k, d) in Ropt(v). x <= k) \/ exists y in Rkeys(m). y <= x /\ p(y) ~> false};
}
