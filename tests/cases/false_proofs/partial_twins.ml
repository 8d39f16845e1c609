(* flags: --safety *)
(* expect: early early_trap dropped_trap half half_bug staged_trap *)

(*: m : {d | d <> Some([])} -> u -> y -> w *)
let m ?d:((x :: _) = [ 1 ]) () y = x + y

let early () = ignore (m ~d:[ 2 ] ())
let early_trap () = ignore (m ~d:[] ())

let dropped_trap () =
  let n ?d:((x :: _) = [ 1 ]) () y = x + y in
  let _ = n ~d:[] () in
  n () 1

(*: safe share : total -> {n | n <> 0} -> v *)
let share total n = total / n

let half total = share total 2
let half_bug total = List.map (share total) [ 2; 0 ]

(* The match may run before there is an `n`, so it cannot count on the condition. *)
(*: safe staged_trap : l -> {n | l <> []} -> v *)
let staged_trap (x :: _) n = x + n
