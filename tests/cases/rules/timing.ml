(* When patterns are matched, and when a partial application runs. *)

(*: guard_writes : u -> {v | v = 1} *)
let guard_writes () =
  let r = ref 0 and s = ref 0 in
  match r with { contents = 0 } when (s := 1; false) -> 0 | _ -> !s

(*: guard_writes_trap : u -> {v | v = 1} *)
let guard_writes_trap () =
  let r = ref 0 in
  match r with { contents = 0 } when (r := 1; false) -> 0 | { contents = 1 } -> 1 | _ -> 2

(*: in_turn : u -> {v | v = 0} *)
let in_turn () =
  let r = ref 0 in
  let { contents = a } = r in
  let () = r := 1 in
  a

(*: together_trap : u -> {v | v = 1} *)
let together_trap () =
  let r = ref 0 in
  let { contents = a } = r and () = r := 1 in
  a

(*: labelled_first : u -> {v | v = 1} *)
let labelled_first () =
  let r = ref 0 in
  let f ~a = incr r; fun ~b ~c -> a + b + c in
  let rest = f ~a:1 ~c:2 in
  let before = !r in
  ignore (rest ~b:0);
  before

(*: optional_first : u -> {v | v = 0} *)
let optional_first () =
  let r = ref 0 in
  let f ?a = incr r; fun ~b ~c -> b + c in
  let rest = f ~a:1 ~c:2 in
  let before = !r in
  ignore (rest ~b:0);
  before

(*: optional_first_bug : u -> {v | v = 1} *)
let optional_first_bug () =
  let r = ref 0 in
  let f ?a = incr r; fun ~b ~c -> b + c in
  let rest = f ~a:1 ~c:2 in
  let before = !r in
  ignore (rest ~b:0);
  before

(*: defaults_each_call : u -> {v | v = 2} *)
let defaults_each_call () =
  let r = ref 0 in
  let f ?a = incr r; fun x -> x + 1 in
  let twice (g : int -> int) = g (g 0) in
  ignore (twice f);
  !r

(*: defaults_each_call_bug : u -> {v | v = 1} *)
let defaults_each_call_bug () =
  let r = ref 0 in
  let f ?a = incr r; fun x -> x + 1 in
  let twice (g : int -> int) = g (g 0) in
  ignore (twice f);
  !r

(*: two_left_out : u -> {v | v = 1} *)
let two_left_out () =
  let r = ref 0 in
  let f ~a ~b = incr r; fun ~c ~d -> a + b + c + d in
  let h = (f ~b:1 ~d:2 : a:int -> c:int -> int) ~a:1 in
  ignore (h ~c:1); ignore (h ~c:1); !r

(*: two_left_out_bug : u -> {v | v = 2} *)
let two_left_out_bug () =
  let r = ref 0 in
  let f ~a ~b = incr r; fun ~c ~d -> a + b + c + d in
  let h = (f ~b:1 ~d:2 : a:int -> c:int -> int) ~a:1 in
  ignore (h ~c:1); ignore (h ~c:1); !r

let sum ?(a = 0) ~b ~c () = a + b + c

(*: kept_back : n -> {v | v = n + 3} *)
let kept_back n = let rest = sum ~a:n ~c:2 in rest ~b:1 ()

(*: kept_back_trap : u -> {v | v = 1} *)
let kept_back_trap () =
  let r = ref 0 in
  let rest = sum ~a:(incr r; 1) ~c:2 in
  ignore (rest ~b:1 ()); ignore (rest ~b:1 ()); !r

(*: default_last : u -> {v | v = 2} *)
let default_last () =
  let r = ref 0 in
  let f ?(a = (incr r; 0)) x y = a + x + y in
  let g = f 1 in
  ignore (g 1); ignore (g 1); !r

(*: default_between : n -> {v | v = n + 16} *)
let default_between n =
  let f ?(a = 2 * 8) x : int -> int = fun y -> a + x + y in
  f n 0

(*: default_between_trap : u -> {v | v = 1} *)
let default_between_trap () =
  let r = ref 0 in
  let f ?(a = (incr r; 0)) x : int -> int = fun y -> a + x + y in
  let g = f 1 in
  ignore (g 1); ignore (g 1); !r

(*: default_before_a_test_trap : u -> {v | v = 2} *)
let default_before_a_test_trap () =
  let r = ref 0 in
  let f ?(a = (incr r; 0)) (lazy x) y = a + x + y in
  let g = f (lazy 1) in
  ignore (g 1); ignore (g 1); !r

(*: not_forced : u -> {v | v = 1} *)
let not_forced () =
  let r = ref 0 and f x y = Lazy.force x + y in
  let z = lazy (raise Exit) in
  try let _ = f z in r := 1; raise Exit with Exit -> !r

(*: forced_early_trap : u -> {v | v = 1} *)
let forced_early_trap () =
  let r = ref 0 and f (lazy x) y = x + y in
  let z = lazy (raise Exit) in
  try let _ = f z in r := 1; raise Exit with Exit -> !r

module Lazy_and : sig external ( && ) : bool -> bool -> bool = "%sequand" end = Bool
module Strict_and : sig val ( && ) : bool -> bool -> bool end = Bool

(*: skipped : u -> {v | v = 0} *)
let skipped () = let r = ref 0 in ignore Lazy_and.(false && (r := 1; true)); !r

(*: skipped_bug : u -> {v | v = 0} *)
let skipped_bug () = let r = ref 0 in ignore Strict_and.(false && (r := 1; true)); !r

(*: opened_trap : u -> {v | v = 0} *)
let opened_trap () = let r = ref 0 in ignore (Bool.((( && ))) false (r := 1; true)); !r
