(* A table is its bindings, newest first. Nothing here depends on a hash, so the order of iteration
   is left open. *)

type ('a, 'b) t = { hidden__ : Stdlib__base.hidden; mutable bindings__ : ('a * 'b) list }

type statistics = {
  num_bindings : int;
  num_buckets : int;
  max_bucket_length : int;
  bucket_histogram : int array;
}

external hash : 'a -> int = "hash"
external seeded_hash : int -> 'a -> int = "hash"
external hash_param : int -> int -> 'a -> int = "hash"

let create ?random:(_ : bool option) (_ : int) = { hidden__ = Stdlib__base.hidden; bindings__ = [] }
let copy t = { hidden__ = Stdlib__base.hidden; bindings__ = t.bindings__ }
let clear t = t.bindings__ <- []
let reset t = clear t
let length t = List.length t.bindings__
let add t key data = t.bindings__ <- (key, data) :: t.bindings__
let find t key = List.assoc key t.bindings__
let find_opt t key = List.assoc_opt key t.bindings__
let mem t key = List.mem_assoc key t.bindings__
let remove t key = t.bindings__ <- List.remove_assoc key t.bindings__
let replace t key data = remove t key; add t key data
let find_all t key = List.map snd (List.filter (fun (k, _) -> compare k key = 0) t.bindings__)

let items__ t = Stdlib__base.any_order (Stdlib__base.opaque t).bindings__
let iter (f : 'a -> 'b -> unit) t = List.iter (fun (k, d) -> f k d) (items__ t)
let fold f t first = List.fold_left (fun acc (k, d) -> f k d acc) first (items__ t)

let filter_map_inplace f t =
  let keep (k, d) = match f k d with Some d -> Some (k, d) | None -> None in
  t.bindings__ <- List.filter_map keep (items__ t)

let to_seq t = Stdlib__base.opaque (List.to_seq (items__ t))
let to_seq_keys t = Stdlib__base.opaque (List.to_seq (List.map fst (items__ t)))
let to_seq_values t = Stdlib__base.opaque (List.to_seq (List.map snd (items__ t)))
let add_seq t s = Stdlib__base.iter_seq (fun (k, d) -> add t k d) s
let replace_seq t s = Stdlib__base.iter_seq (fun (k, d) -> replace t k d) s
let of_seq s = let t = create 0 in replace_seq t s; t

module type HashedType = sig
  type t

  val equal : t -> t -> bool
  val hash : t -> int
end

module type S = sig
  type key
  type 'a t

  val create : int -> 'a t
  val copy : 'a t -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val length : 'a t -> int
  val add : 'a t -> key -> 'a -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val mem : 'a t -> key -> bool
  val remove : 'a t -> key -> unit
  val replace : 'a t -> key -> 'a -> unit
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val to_seq : 'a t -> unit -> (key * 'a) Stdlib__base.node
  val to_seq_keys : 'a t -> unit -> key Stdlib__base.node
  val to_seq_values : 'a t -> unit -> 'a Stdlib__base.node
  val add_seq : 'a t -> (unit -> (key * 'a) Stdlib__base.node) -> unit
  val replace_seq : 'a t -> (unit -> (key * 'a) Stdlib__base.node) -> unit
  val of_seq : (unit -> (key * 'a) Stdlib__base.node) -> 'a t
end

type ('a, 'b) table__ = ('a, 'b) t

module Make (Key : HashedType) = struct
  type key = Key.t
  type 'a t = (key, 'a) table__

  let create n : 'a t = create n
  let copy (t : 'a t) = copy t
  let clear (t : 'a t) = clear t
  let reset (t : 'a t) = reset t
  let length (t : 'a t) = length t
  let hashing__ () = Stdlib__base.may_call (Key.hash, Key.equal)
  let add (t : 'a t) key data = hashing__ (); add t key data

  (* OCaml compares only the keys in one bucket, so any other may be passed over. *)
  let has__ key (k, _) = (Stdlib__base.opaque true || k = key) && Key.equal k key
  let find t key = hashing__ (); snd (List.find (has__ key) t.bindings__)
  let find_opt t key = try Some (find t key) with Not_found -> None
  let find_all t key = hashing__ (); List.map snd (List.filter (has__ key) t.bindings__)
  let mem t key = hashing__ (); List.exists (has__ key) t.bindings__

  let remove t key =
    let rec without = function
      | [] -> []
      | b :: rest -> if has__ key b then rest else b :: without rest
    in
    hashing__ ();
    t.bindings__ <- without t.bindings__

  let replace t key data = remove t key; add t key data
  let iter f (t : 'a t) = iter f t
  let fold f (t : 'a t) first = fold f t first
  let filter_map_inplace f (t : 'a t) = filter_map_inplace f t
  let to_seq (t : 'a t) = to_seq t
  let to_seq_keys (t : 'a t) = to_seq_keys t
  let to_seq_values (t : 'a t) = to_seq_values t
  let add_seq t s = Stdlib__base.iter_seq (fun (k, d) -> add t k d) s
  let replace_seq t s = Stdlib__base.iter_seq (fun (k, d) -> replace t k d) s
  let of_seq s = let t = create 0 in replace_seq t s; t
end
