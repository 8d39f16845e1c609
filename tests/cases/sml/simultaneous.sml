(* The parts of one declaration do not see each other. *)
val h = fn _ => 1
val k = fn x => h x and rec h = fn 0 => 2 | n => h (n - 1) and g = fn n => h n
(*: before_rec : u -> {v | v = 1} *)
fun before_rec () = k 0
(*: before_rec_bug : u -> {v | v = 2} *)
fun before_rec_bug () = k 0

(*: rec_part : u -> {v | v = 1} *)
fun rec_part () = let val a = 1 val a = 2 and rec f = fn _ => a in f () end
(*: rec_part_bug : u -> {v | v = 2} *)
fun rec_part_bug () = let val a = 1 val a = 2 and rec f = fn _ => a in f () end

structure A = struct structure N = struct val n = 0 end end
structure N = struct val n = 7 end
(*: two_opened : u -> {v | v = 7} *)
fun two_opened () = let open A N in n end
(*: one_by_one : u -> {v | v = 0} *)
fun one_by_one () = let open A open N in n end
structure Both = struct open A N end
(*: two_included_bug : u -> {v | v = 0} *)
fun two_included_bug () = Both.n

structure P = struct val x = 1 end
structure P = struct val x = 2 end and Q = struct
  (*: x : {v | v = 1} *)
  val x = P.x
end
functor F () = struct val y = 1 end
functor F () = struct val y = 2 end and G () = F ()
structure R = G ()
(*: earlier_functor : u -> {v | v = 1} *)
fun earlier_functor () = R.y

signature S = sig end
signature S = sig val abs : int -> int end and T = S
structure Hidden : T = struct fun abs _ = 0 end
(*: earlier_signature : u -> {v | v = 1} *)
fun earlier_signature () = let open Hidden in abs 1 end

exception X and Y
exception Z = X
exception X = Y and Y = X
(*: swapped_weak : u -> {v | v = 1} *)
fun swapped_weak () = (raise Y) handle Z => 1 | _ => 2
(*: swapped_bug : u -> {v | v = 2} *)
fun swapped_bug () = (raise Y) handle Z => 1 | _ => 2

fun size _ = 7
fun ignore _ = 7
(*: not_in_general : u -> {v | v = 7} *)
fun not_in_general () = let open General in size "" end
(*: in_general : u -> {v | v = 1} *)
fun in_general () = let open General in ignore (); case General.LESS of LESS => 1 | _ => 2 end
