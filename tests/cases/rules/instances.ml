(* Calls at another type, and calls that stop part of the way. *)

let rec reflexive : 'a. int -> 'a -> bool = fun n x -> if n = 0 then x = x else reflexive (n - 1) nan

(*: at_another_type_bug : u -> {v | v} *)
let at_another_type_bug () = reflexive 1 0

(*: through_a_sibling_bug : u -> {v | v} *)
let through_a_sibling_bug () =
  let rec same : 'a. int -> 'a -> bool = fun n x -> if n = 0 then x = x else other (n - 1)
  and other n = same n nan in
  same 1 0

(*: at_the_same_type : u -> {v | v} *)
let at_the_same_type () =
  let rec same : 'a. int -> 'a -> bool = fun n x -> if n = 0 then x = x else same (n - 1) x in
  same 1 0

(*: read_late : u -> {v | v = 1} *)
let read_late () =
  let r = ref 0 in
  let get cell () = !cell in
  let later = get r in
  r := 1;
  later ()

(*: read_early_trap : u -> {v | v = 1} *)
let read_early_trap () =
  let r = ref 0 in
  let get { contents } () = contents in
  let later = get r in
  r := 1;
  later ()

(*: onto_itself_bug : u -> {v | v = 1} *)
let onto_itself_bug () =
  let q = Queue.create () in
  Queue.add 1 q;
  Queue.transfer q q;
  Queue.length q

type colour = Red | Green

(*: one_of_two : {o | o <> None} -> {v | v = Some(Red) \/ v = Some(Green)} *)
let one_of_two o = o

(*: one_of_two_bug : {o | o <> None} -> {v | v = Some(Red)} *)
let one_of_two_bug o = o

(*: lookup : k -> l -> {v | v = None <=> not (k in Rmem[Rfst](l))} *)
let lookup k l = try Some (List.assoc k l) with Not_found -> None

(*: lookup_bug : k -> l -> {v | v = None => not (k in Rmem[Rfst](l))} *)
let lookup_bug k l = try Some (List.assoc (List.assoc k l) l) with Not_found -> None
