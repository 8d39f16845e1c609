(* A set is its elements in ascending order. Names that end in two underscores are private. *)

module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

module type S = sig
  type elt
  type t

  val empty : t
  val is_empty : t -> bool
  val singleton : elt -> t
  val mem : elt -> t -> bool
  val add : elt -> t -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val diff : t -> t -> t
  val disjoint : t -> t -> bool
  val subset : t -> t -> bool
  val compare : t -> t -> int
  val equal : t -> t -> bool
  val cardinal : t -> int
  val elements : t -> elt list
  val to_list : t -> elt list
  val of_list : elt list -> t
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val map : (elt -> elt) -> t -> t
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val split : elt -> t -> t * bool * t
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val to_seq : t -> unit -> elt Stdlib__base.node
  val to_rev_seq : t -> unit -> elt Stdlib__base.node
  val to_seq_from : elt -> t -> unit -> elt Stdlib__base.node
  val add_seq : (unit -> elt Stdlib__base.node) -> t -> t
  val of_seq : (unit -> elt Stdlib__base.node) -> t
end

module Make (Ord : OrderedType) = struct
  type elt = Ord.t
  type t = { hidden__ : Stdlib__base.hidden; items__ : elt list }

  let make__ items__ = { hidden__ = Stdlib__base.hidden; items__ }
  let empty = make__ []
  let is_empty s = List.is_empty s.items__
  let singleton x = make__ [ x ]
  let mem x s = List.exists (fun y -> Ord.compare x y = 0) s.items__

  let rec insert__ x = function
    | [] -> [ x ]
    | y :: ys as l ->
        let order = Ord.compare x y in
        if order = 0 then l else if order < 0 then x :: l else y :: insert__ x ys

  let add x s = if mem x s then s else make__ (insert__ x s.items__)
  let filter p s = make__ (List.filter p s.items__)
  let remove x s = if mem x s then filter (fun y -> Ord.compare x y <> 0) s else s

  let rec merge__ a b =
    match (a, b) with
    | [], rest | rest, [] -> rest
    | x :: xs, y :: ys ->
        let order = Ord.compare x y in
        if order = 0 then Stdlib__base.either x y :: merge__ xs ys
        else if order < 0 then x :: merge__ xs b
        else y :: merge__ a ys

  let union a b = make__ (merge__ a.items__ b.items__)
  let inter a b = filter (fun x -> mem x b) a
  let diff a b = filter (fun x -> not (mem x b)) a
  let for_all p s = List.for_all p (Stdlib__base.search_order s.items__)
  let exists p s = List.exists p (Stdlib__base.search_order s.items__)
  let disjoint a b = for_all (fun x -> not (mem x b)) a
  let subset a b = for_all (fun x -> mem x b) a
  let equal a b = subset a b && subset b a
  let compare a b = List.compare Ord.compare a.items__ b.items__
  let cardinal s = List.length s.items__
  let elements s = s.items__
  let to_list s = elements s
  let of_list l = make__ (List.sort_uniq Ord.compare l)
  let iter f s = List.iter f s.items__
  let fold f s first = List.fold_left (fun acc x -> f x acc) first s.items__
  let map f s = of_list (List.map f s.items__)
  let filter_map f s = of_list (List.filter_map f s.items__)
  let partition p s = let yes, no = List.partition p s.items__ in (make__ yes, make__ no)

  let split x s =
    (filter (fun y -> Ord.compare x y > 0) s, mem x s, filter (fun y -> Ord.compare x y < 0) s)

  let find x s = List.find (fun y -> Ord.compare x y = 0) s.items__
  let find_opt x s = List.find_opt (fun y -> Ord.compare x y = 0) s.items__
  let find_first p s = List.find p s.items__
  let find_first_opt p s = List.find_opt p s.items__
  let find_last p s = List.find p (List.rev s.items__)
  let find_last_opt p s = List.find_opt p (List.rev s.items__)
  let min_elt s = match s.items__ with [] -> raise Not_found | x :: _ -> x
  let min_elt_opt s = match s.items__ with [] -> None | x :: _ -> Some x
  let max_elt s = match List.rev s.items__ with [] -> raise Not_found | x :: _ -> x
  let max_elt_opt s = match List.rev s.items__ with [] -> None | x :: _ -> Some x
  let choose s = min_elt s
  let choose_opt s = min_elt_opt s
  let to_seq s = List.to_seq s.items__
  let to_rev_seq s = List.to_seq (List.rev s.items__)
  let to_seq_from x s = to_seq (filter (fun y -> Ord.compare y x >= 0) s)
  let add_seq items s = List.fold_left (fun s x -> add x s) s (List.of_seq items)
  let of_seq items = add_seq items empty
end
