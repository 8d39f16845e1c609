(* A map is its bindings in ascending order. Names that end in two underscores are private. *)

module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

module type S = sig
  type key
  type +'a t

  val empty : 'a t
  val is_empty : 'a t -> bool
  val singleton : key -> 'a -> 'a t
  val mem : key -> 'a t -> bool
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val add : key -> 'a -> 'a t -> 'a t
  val add_to_list : key -> 'a -> 'a list t -> 'a list t
  val remove : key -> 'a t -> 'a t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val cardinal : 'a t -> int
  val bindings : 'a t -> (key * 'a) list
  val to_list : 'a t -> (key * 'a) list
  val of_list : (key * 'a) list -> 'a t
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val min_binding : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> key * 'a
  val choose_opt : 'a t -> (key * 'a) option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val to_seq : 'a t -> unit -> (key * 'a) Stdlib__base.node
  val to_rev_seq : 'a t -> unit -> (key * 'a) Stdlib__base.node
  val to_seq_from : key -> 'a t -> unit -> (key * 'a) Stdlib__base.node
  val add_seq : (unit -> (key * 'a) Stdlib__base.node) -> 'a t -> 'a t
  val of_seq : (unit -> (key * 'a) Stdlib__base.node) -> 'a t
end

module Make (Ord : OrderedType) = struct
  type key = Ord.t
  type 'a t = { hidden__ : Stdlib__base.hidden; bindings__ : (key * 'a) list }

  let make__ bindings__ = { hidden__ = Stdlib__base.hidden; bindings__ }
  let empty = { hidden__ = Stdlib__base.hidden; bindings__ = [] }
  let is_empty m = List.is_empty m.bindings__
  let singleton key data = make__ [ (key, data) ]
  let mem key m = List.exists (fun (k, _) -> Ord.compare key k = 0) m.bindings__

  let rec lookup__ key = function
    | [] -> None
    | (k, d) :: rest -> if Ord.compare key k = 0 then Some d else lookup__ key rest

  let find_opt key m = lookup__ key m.bindings__
  let find key m = match find_opt key m with Some d -> d | None -> raise Not_found

  let rec insert__ key data = function
    | [] -> [ (key, data) ]
    | (k, d) :: rest as l ->
        let order = Ord.compare key k in
        (* OCaml keeps the old key if the data are physically equal. *)
        if order = 0 then (Stdlib__base.either key k, data) :: rest
        else if order < 0 then (key, data) :: l
        else (k, d) :: insert__ key data rest

  let add key data m = make__ (insert__ key data m.bindings__)
  let filter p m = make__ (List.filter (fun (k, d) -> p k d) m.bindings__)
  let remove key m = if mem key m then filter (fun k _ -> Ord.compare key k <> 0) m else m
  let update key f m = match f (find_opt key m) with Some d -> add key d m | None -> remove key m

  let add_to_list key data m =
    add key (match find_opt key m with Some l -> data :: l | None -> [ data ]) m

  let cardinal m = List.length m.bindings__
  let bindings m = m.bindings__
  let to_list m = bindings m
  let of_list l = List.fold_left (fun m (k, d) -> add k d m) empty l
  let iter (f : key -> 'a -> unit) m = List.iter (fun (k, d) -> f k d) m.bindings__
  let fold f m first = List.fold_left (fun acc (k, d) -> f k d acc) first m.bindings__
  let mapi f m = make__ (List.map (fun (k, d) -> (k, f k d)) m.bindings__)
  let map f m = mapi (fun _ d -> f d) m
  let for_all p m = List.for_all (fun (k, d) -> p k d) (Stdlib__base.search_order m.bindings__)
  let exists p m = List.exists (fun (k, d) -> p k d) (Stdlib__base.search_order m.bindings__)

  let filter_map f m =
    let keep (k, d) = match f k d with Some d -> Some (k, d) | None -> None in
    make__ (List.filter_map keep m.bindings__)

  let partition p m =
    let yes, no = List.partition (fun (k, d) -> p k d) m.bindings__ in
    (make__ yes, make__ no)

  let merge f a b =
    let keys = List.sort_uniq Ord.compare (List.map fst a.bindings__ @ List.map fst b.bindings__) in
    let keyed = make__ (List.map (fun k -> (k, ())) keys) in
    filter_map (fun k () -> f k (find_opt k a) (find_opt k b)) keyed

  let union f a b =
    merge (fun k x y -> match (x, y) with Some x, Some y -> f k x y | None, d | d, None -> d) a b

  let split key m =
    let below = filter (fun k _ -> Ord.compare key k > 0) m in
    (below, find_opt key m, filter (fun k _ -> Ord.compare key k < 0) m)

  let equal eq a b =
    List.equal (fun (j, x) (k, y) -> Ord.compare j k = 0 && eq x y) a.bindings__ b.bindings__

  let compare cmp a b =
    let order (j, x) (k, y) = match Ord.compare j k with 0 -> cmp x y | order -> order in
    List.compare order a.bindings__ b.bindings__

  let find_first p m = List.find (fun (k, _) -> p k) m.bindings__
  let find_first_opt p m = List.find_opt (fun (k, _) -> p k) m.bindings__
  let find_last p m = List.find (fun (k, _) -> p k) (List.rev m.bindings__)
  let find_last_opt p m = List.find_opt (fun (k, _) -> p k) (List.rev m.bindings__)
  let min_binding m = match m.bindings__ with [] -> raise Not_found | b :: _ -> b
  let min_binding_opt m = match m.bindings__ with [] -> None | b :: _ -> Some b
  let max_binding m = match List.rev m.bindings__ with [] -> raise Not_found | b :: _ -> b
  let max_binding_opt m = match List.rev m.bindings__ with [] -> None | b :: _ -> Some b
  let choose m = min_binding m
  let choose_opt m = min_binding_opt m
  let to_seq m = List.to_seq m.bindings__
  let to_rev_seq m = List.to_seq (List.rev m.bindings__)
  let to_seq_from key m = to_seq (filter (fun k _ -> Ord.compare k key >= 0) m)
  let add_seq items m = List.fold_left (fun m (k, d) -> add k d m) m (List.of_seq items)
  let of_seq items = add_seq items empty
end
