(* flags: --safety *)
(* expect: reads calls last_guard fixed_part writes_trap unknown_trap element_trap forces_trap *)
type t = { a : bool; mutable b : int option }

let is_small n = n < 10
let clear x = x.b <- None; false

let reads x = match x with { b = None; _ } -> 0 | { a; _ } when a -> 1 | { b = Some y; _ } -> y
let calls x n = match x with { b = None; _ } -> 0 | _ when is_small n -> 1 | { b = Some y; _ } -> y
let last_guard x = match x with { b = None; _ } -> 0 | { b = Some _; _ } when clear x -> 1 | _ -> 2
let fixed_part x = match x with { a = true; _ } -> 0 | _ when clear x -> 1 | { a = false; _ } -> 2

let writes_trap x = match x with { b = None; _ } -> 0 | _ when clear x -> 1 | { b = Some y; _ } -> y
let unknown_trap x f = match x with { b = None; _ } -> 0 | _ when f () -> 1 | { b = Some y; _ } -> y

let element_trap x f =
  match x with [| None |] -> 0 | [| _ |] when f () -> 1 | [| Some y |] -> y | _ -> 2

let forces_trap x z =
  match (x, z) with
  | { b = None; _ }, _ -> 0
  | _, (lazy true) -> 1
  | { b = Some y; _ }, _ -> y
