(* flags: --safety *)
(* expect: opened_trap local_trap alias_trap included_trap syntax_trap qualified_trap mangled_trap *)
(* expect: passed_trap modelled_trap unknown_type_trap inner_trap outer_trap veiled_trap both_trap *)
(* expect: labelled_trap result_trap later_trap size dimension missing *)
(* A partial function of the standard library is known however it is reached. *)

let opened_trap a = let open Float.Array in get a 0
let local_trap n = Nativeint.(div n n)

module Reals = Float.Array
module Row = struct include Bigarray.Array1 end

let alias_trap a = Reals.get a 0
let included_trap a = Row.get a 0
let syntax_trap a = a.{0}
let qualified_trap a = Stdlib.Float.Array.get a 0
let mangled_trap a = Stdlib__Float.ArrayLabels.sub a ~pos:0 ~len:1
let passed_trap table = List.map (Weak.get table) [ 1 ]

module Modelled : module type of Float = Float
module Sealed : Elsewhere.S = Float

let modelled_trap a = Modelled.Array.get a 0
let unknown_type_trap a = Sealed.Array.get a 0
let inner_trap a = let open Bigarray in Array1.get a 0
let outer_trap a = let open Float in Array.get a 0
let veiled_trap a = let open Bigarray in let open Elsewhere in Array1.get a 0
let both_trap a = let open Elsewhere in let open Float.Array in let open Elsewhere in get a 0
let labelled_trap a = StdLabels.Bytes.get_int8 a 0

module Constant (_ : sig end) = Float.Array
module Applied = Constant (Int)

let result_trap a = Applied.get a 0

(* No supported version has it. *)
let later_trap a = Array.stable_sort_sub compare a 0 1

let size a = let open Float.Array in length a
let dimension a = Row.dim a
let missing a = Elsewhere.get a 0 + Elsewhere.Array.get a 0
