(* Mutable state: what is tracked, and each way in which tracking must stop. *)

(*: local_cell : n -> {v | v = n + 2} *)
let local_cell n = let r = ref n in incr r; r := !r + 1; !r

(*: local_cell_bug : n -> {v | v = n + 2} *)
let local_cell_bug n = let r = ref n in incr r; r := !r - 1; !r

(*: aliased : u -> {v | v = 1} *)
let aliased () = let a = ref 0 in let b = a in b := 1; !a

(*: aliased_bug : u -> {v | v = 0} *)
let aliased_bug () = let a = ref 0 in let b = a in b := 1; !a

(*: chosen_alias_bug : c -> {v | v = 0} *)
let chosen_alias_bug c = let a = ref 0 and b = ref 0 in (if c then a else b) := 1; !a

(*: stored_bug : u -> {v | v = 0} *)
let stored_bug () = let a = ref 0 in let all = [ a ] in List.hd all := 1; !a

(*: in_a_tuple : u -> {v | v = 1} *)
let in_a_tuple () = let a = ref 0 in let pair = (a, 5) in fst pair := 1; !a

(*: in_a_cell_bug : u -> {v | v = 0} *)
let in_a_cell_bug () = let a = ref 0 in let outer = ref a in !outer := 1; !a

(*: branches : c -> {v | if c then v = 1 else v = 2} *)
let branches c = let r = ref 0 in (if c then r := 1 else r := 2); !r

(*: branches_bug : c -> {v | v = 1} *)
let branches_bug c = let r = ref 0 in (if c then r := 1); !r

(*: through_a_closure : u -> {v | v = 2} *)
let through_a_closure () = let r = ref 0 in let bump () = incr r in bump (); bump (); !r

(*: through_a_closure_bug : u -> {v | v = 1} *)
let through_a_closure_bug () = let r = ref 0 in let bump () = incr r in bump (); bump (); !r

(*: operands_trap : u -> {v | v = 1} *)
let operands_trap () = let r = ref 0 in (incr r; 0) + !r

(*: operands_other_way_trap : u -> {v | v = 0} *)
let operands_other_way_trap () = let r = ref 0 in (incr r; 0) + !r

(*: separate_operands : u -> {v | v = 3} *)
let separate_operands () = let a = ref 0 and b = ref 1 in (incr a; !a) + (incr b; !b)

(*: handler_bug : c -> {v | v = 0} *)
let handler_bug c = let r = ref 0 in try r := 1; if c then raise Exit; r := 0; !r with Exit -> !r

(*: handler : c -> {v | v = 0} *)
let handler c = let r = ref 0 in try if c then raise Exit; !r with Exit -> !r

(*: raising_sibling_trap : u -> {v | v = 0} *)
let raising_sibling_trap () = let r = ref 0 in try fst ((raise Exit : int), incr r) with Exit -> !r

(*: mapped_bug : l -> {v | v = 0} *)
let mapped_bug (l : int list) = let r = ref 0 in ignore (List.map (fun _ -> incr r) l); !r

(*: iterated : l -> {v | v = len(l)} *)
let iterated (l : int list) = let r = ref 0 in List.iter (fun _ -> incr r) l; !r

(*: iterated_bug : l -> {v | v <= 1} *)
let iterated_bug (l : int list) = let r = ref 0 in List.iter (fun _ -> incr r) l; !r

(*: suspended_bug : u -> {v | v = 0} *)
let suspended_bug () = let r = ref 0 in let later = lazy !r in r := 1; Lazy.force later

(*: forced_bug : u -> {v | v = 0} *)
let forced_bug () = let r = ref 0 in let later = lazy (incr r) in Lazy.force later; !r

(*: staged_trap : a -> b -> {v | v = 1} *)
let staged_trap () = let r = ref 0 in fun () -> incr r; !r

(*: unstaged : a -> b -> {v | v = 1} *)
let unstaged () () = let r = ref 0 in incr r; !r

(*: counter_trap : u -> {v | v = 1} *)
let counter_trap = let r = ref 0 in fun () -> incr r; !r

let shared = ref 0

(*: global_trap : u -> {v | v = 0} *)
let global_trap () = !shared

let limit = 10
let twice_limit = 2 * limit

(*: constant : u -> {v | v = 20} *)
let constant () = twice_limit

(*: constant_bug : u -> {v | v = 10} *)
let constant_bug () = twice_limit

(*: loop_may_not_run_bug : n -> {v | v = 1} *)
let loop_may_not_run_bug n = let r = ref 0 in for _ = 1 to n do r := 1 done; !r

(*: loop_runs : {n | n >= 0} -> {v | v = n} *)
let loop_runs n = let r = ref 0 in for _ = 1 to n do incr r done; !r

(*: loop_facts_bug : n -> d -> {v | d <> 0} *)
let loop_facts_bug n d = for _ = 1 to n do ignore (1 / d) done

(*: loop_exit : n -> {v | v >= n} *)
let loop_exit n = let i = ref 0 in while !i < n do incr i done; !i

(*: loop_exit_bug : n -> {v | v = n} *)
let loop_exit_bug n = let i = ref 0 in while !i < n do incr i done; !i

(*: writing_test_bug : u -> {v | v = 0} *)
let writing_test_bug () = let i = ref 0 in while incr i; false do () done; !i

(*: nested_loops : {n | n >= 0} -> {v | v = 2 * n} *)
let nested_loops n = let r = ref 0 in for _ = 1 to n do for _ = 1 to 2 do incr r done done; !r

(*: nested_loops_bug : {n | n >= 0} -> {v | v = n} *)
let nested_loops_bug n = let r = ref 0 in for _ = 1 to n do for _ = 1 to 2 do incr r done done; !r

(*: recursive_writer_bug : n -> {v | v = 0} *)
let recursive_writer_bug n =
  let r = ref 0 in
  let rec go i = if i > 0 then (incr r; go (i - 1)) in
  go n; !r

(*: escaping_reader_bug : u -> {v | true} *)
let escaping_reader_bug () =
  let r = ref 0 and saved = ref (fun () -> ()) in
  let rec go first = assert (!r = 0); if first then saved := fun () -> go false in
  go true; r := 1; !saved ()

(*: specified_reader_bug : u -> {v | v = 0} *)
let specified_reader_bug () =
  let r = ref 0 in
  (*: bump : u -> {v | true} *)
  let bump () = incr r in
  bump (); !r

let run_twice f =
  (*: once : u -> {v | true} *)
  let once () = f () in
  once (); once ()

(*: held_by_a_callee_bug : u -> {v | v = 0} *)
let held_by_a_callee_bug () = let r = ref 0 in run_twice (fun () -> incr r); !r

type account = { owner : string; mutable balance : int }

(*: fixed_field : a -> {v | v = a.owner} *)
let fixed_field a = a.balance <- 0; a.owner

(*: local_record : n -> {v | v = n + 1} *)
let local_record n = let a = { owner = ""; balance = n } in a.balance <- a.balance + 1; a.balance

(*: copied_record_bug : n -> {v | v = n + 1} *)
let copied_record_bug n =
  let a = { owner = ""; balance = n } in
  let b = { a with owner = "b" } in
  b.balance <- n + 1; a.balance

(*: same_owner_trap : a -> {b | a.owner = b.owner} -> {v | v} *)
let same_owner_trap (a : account) b = a = b

(*: array_bug : u -> {v | v = 0} *)
let array_bug () = let a = [| 0 |] in a.(0) <- 1; a.(0)

(*: array_length : u -> {v | length(v) = 2} *)
let array_length () = [| 0; 1 |]

(*: guard_effect_bug : l -> {v | v = 0} *)
let guard_effect_bug (l : int list) =
  let r = ref 0 in
  match l with _ :: _ when (incr r; false) -> 0 | _ -> !r
