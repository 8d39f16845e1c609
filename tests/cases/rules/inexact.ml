(* flags: --safety *)
(* expect: specified specified_trap harmless stored stored_trap local local_trap *)
(* expect: escaping escaping_trap deeper_trap local_spec local_spec_trap *)
(* expect: applied applied_trap matched matched_trap aliased_trap random_trap *)
(* Code that is safe where comparisons are exact need not be safe at float. *)

(*: pick : x -> {l | x in Rmem(l)} -> v *)
let rec pick x = function y :: rest -> if x = y then y else pick x rest | [] -> assert false

let specified (x : int) = pick x [ x ]
let specified_trap (x : float) = pick x [ x ]

(*: larger : a -> b -> {v | v = a \/ v = b} *)
let larger a b = if a < b then b else a

let harmless (x : float) = larger x 0.

let reflexive x = assert (x = x)
let checks = [ reflexive ]
let stored () = List.iter (fun f -> f 0) checks
let stored_trap () = List.iter (fun f -> f nan) checks

let local () =
  let check = Some (fun x -> assert (x = x)) in
  Option.iter (fun f -> f 0) check

let local_trap () =
  let check = Some (fun x -> assert (x = x)) in
  Option.iter (fun f -> f nan) check

let escaping () = ignore (Sys.opaque_identity reflexive 0)
let escaping_trap () = ignore (Sys.opaque_identity reflexive nan)

let deeper_trap () =
  let rec go : 'a. int -> 'a -> unit = fun n x -> assert (x = x); if n > 0 then go (n - 1) nan in
  go 1 0

let local_spec () =
  (*: check : x -> v *)
  let check x = assert (x = x) in
  check 0

let local_spec_trap () =
  (*: check : x -> v *)
  let check x = assert (x = x) in
  check nan

module type Point = sig type t val x : t end

module Safe (X : Point) = struct let same () = assert (X.x = X.x) end
module Ints = Safe (struct type t = int let x = 0 end)
module Floats = Safe (struct type t = float let x = nan end)

let applied () = Ints.same ()
let applied_trap () = Floats.same ()

let matched o =
  if o = None then raise Exit;
  let (Some x) = o and _ = () in
  x + 0

let matched_trap o =
  let (Some x) = o and _ = if o = None then raise Exit in
  x + 0

module Reals = Float.Array

let aliased_trap a = Reals.get a 0
let random_trap state = Random.State.int state 0

(* A value whose spec holds at less than its type is checked again at any other. *)
(* expect: narrowed_alias narrowed_record narrowed_record_bug *)

(*: reverse : l -> {v | Rmem[Rfst](v) = Rmem[Rfst](l)} *)
let reverse = List.rev

let narrowed_alias () = reverse [ 1 ]

type 'a judge = { judge : 'a -> 'a -> 'a -> unit; seen : 'a list }

(*: strict : {v | forall x in Rmem(v.seen). x} *)
let strict = { judge = (fun a b c -> assert (a = b || b = c || a = c)); seen = [] }

let narrowed_record () = strict.judge true false true
let narrowed_record_bug () = strict.judge 1 2 3
