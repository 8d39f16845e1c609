(* What a helper keeps true of the parts of its values: a record's fields, and the lists in a list. *)

type 'a queue = { front : 'a list; back : 'a list }

let rec push_all q = function [] -> q | x :: xs -> push_all { q with back = x :: q.back } xs

(*: queue_of : l -> {v | len(v.front) + len(v.back) = len(l)} *)
let queue_of l = push_all { front = []; back = [] } l

(*: queue_of_bug : l -> {v | len(v.front) = len(l)} *)
let queue_of_bug l = push_all { front = []; back = [] } l

type tally = { passed : int; failed : int }

let rec count t = function
  | [] -> t
  | true :: rest -> count { t with passed = t.passed + 1 } rest
  | false :: rest -> count { t with failed = t.failed + 1 } rest

(*: tally : l -> {v | v.passed + v.failed = len(l) /\ v.passed >= 0} *)
let tally l = count { passed = 0; failed = 0 } l

(*: tally_bug : l -> {v | v.passed + v.failed = len(l) /\ v.passed > 0} *)
let tally_bug l = count { passed = 0; failed = 0 } l

let rec but_last acc = function
  | [] | [ _ ] -> acc
  | x :: xs -> but_last (x :: acc) xs

(*: shorter : l -> {v | len(v) = max(0, len(l) - 1)} *)
let shorter l = but_last [] l

(*: shorter_bug : l -> {v | len(v) = len(l) - 1} *)
let shorter_bug l = but_last [] l

let rec divide q r b = if r < b then (q, r) else divide (q + 1) (r - b) b

(*: div_mod : {a | a >= 0} -> {b | b > 0} -> {(q, r) | a = q * b + r /\ 0 <= r /\ r < b} *)
let div_mod a b = divide 0 a b

(*: div_mod_bug : {a | a >= 0} -> {b | b > 0} -> {(q, r) | a = q * b + r /\ 0 <= r /\ r < b} *)
let div_mod_bug a b = divide 1 a b

let rec merge a b =
  match (a, b) with
  | [], l | l, [] -> l
  | x :: xs, y :: ys -> if x <= y then x :: merge xs b else y :: merge a ys

let rec merge_all = function [] -> [] | run :: runs -> merge run (merge_all runs)

(*: merged : {runs | forall run in Rmem(runs). sorted(run)} -> {v | sorted(v)} *)
let merged runs = merge_all runs

(*: merged_bug : runs -> {v | sorted(v)} *)
let merged_bug runs = merge_all runs
