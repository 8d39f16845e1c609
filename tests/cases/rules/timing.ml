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

(*: together_bug : u -> {v | v = 1} *)
let together_bug () =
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
