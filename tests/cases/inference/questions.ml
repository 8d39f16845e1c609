(* Helpers that answer yes or no, or that keep an accumulator in order. *)

type term = Var of string | App of term * term | Lam of string * term

(*: relation Rfree (Var x) = {x} | (App (f, a)) = Rfree(f) U Rfree(a) | (Lam (x, b)) = Rfree(b) - {x} *)

(*: is_closed : t -> {v | v <=> Rfree(t) = {}} *)
let is_closed t =
  let rec within bound = function
    | Var x -> List.mem x bound
    | App (f, a) -> within bound f && within bound a
    | Lam (x, b) -> within (x :: bound) b
  in
  within [] t

(*: is_closed_bug : t -> {v | v <=> Rfree(t) = {}} *)
let is_closed_bug t =
  let rec within bound = function
    | Var x -> List.mem x bound
    | App (f, a) -> within bound f || within bound a
    | Lam (x, b) -> within (x :: bound) b
  in
  within [] t

(*: merge : {a | sorted(a)} -> {b | sorted(b)} -> {v | sorted(v)} *)
let merge a b =
  let rec go acc a b =
    match (a, b) with
    | [], rest | rest, [] -> List.rev_append acc rest
    | x :: xs, y :: ys -> if x <= y then go (x :: acc) xs b else go (y :: acc) a ys
  in
  go [] a b

(*: merge_bug : {a | sorted(a)} -> {b | sorted(b)} -> {v | sorted(v)} *)
let merge_bug a b =
  let rec go acc a b =
    match (a, b) with
    | [], rest | rest, [] -> acc @ rest
    | x :: xs, y :: ys -> if x <= y then go (x :: acc) xs b else go (y :: acc) a ys
  in
  go [] a b

type expr = Num of int | Neg of expr | Add of expr * expr
type instruction = Push of int | Negate | Sum

(*: measure effect (Push _) = 1 | Negate = 0 | Sum = -1;
    measure growth [] = 0 | (i :: rest) = effect(i) + growth(rest) *)

(*: compile : e -> {v | growth(v) = 1} *)
let rec compile = function
  | Num n -> [ Push n ]
  | Neg a -> compile a @ [ Negate ]
  | Add (a, b) -> compile a @ compile b @ [ Sum ]

(*: compile_bug : e -> {v | growth(v) = 1} *)
let rec compile_bug = function
  | Num n -> [ Push n ]
  | Neg a -> compile_bug a @ [ Negate ]
  | Add (a, b) -> compile_bug a @ compile_bug b
