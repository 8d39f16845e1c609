(* Helpers, loops and the Basis, with no specs of their own. *)

(*: reverse : l -> {v | Robs(v) = Roas(l)} *)
fun reverse l =
  let fun go [] acc = acc | go (x::xs) acc = go xs (x::acc) in go l [] end

(*: reversePaired : l -> {v | Robs(v) = Roas(l)} *)
fun reversePaired l =
  let fun go ([], acc) = acc | go (x::xs, acc) = go (xs, x::acc) in go (l, []) end

(*: count : l -> {v | v = len(l)} *)
fun count l = foldl (fn (_, k) => k + 1) 0 l

(*: sameLength : l -> {v | v = len(l)} *)
fun sameLength l = length (List.rev (List.map (fn x => x) l))

(*: countByCell : l -> {v | v = len(l)} *)
fun countByCell l = let val c = ref 0 in app (fn _ => c := !c + 1) l; !c end

(*: ins : (x, {l | sorted(l)}) -> {v | sorted(v) /\ Bmem(v) = {x} U Bmem(l)} *)
fun ins (x, []) = [x] | ins (x, y :: ys) = if x <= y then x :: y :: ys else y :: ins (x, ys)

(*: sort : l -> {v | sorted(v) /\ Bmem(v) = Bmem(l)} *)
fun sort l = foldr ins [] l

(*: quicksort : l -> {v | sorted(v) /\ Rmem(v) = Rmem(l)} *)
fun quicksort [] = [] | quicksort (p :: xs) = let val (a, b) = List.partition (fn x => x < p) xs in quicksort a @ p :: quicksort b end

(*: sum : {n | n >= 0} -> {v | v >= 0} *)
fun sum n =
  let val i = ref 0 val s = ref 0 in while !i < n do (s := !s + !i; i := !i + 1); !s end

(*: twice : l -> {v | Robs(v) = Robs(l)} *)
val twice = fn l => (rev o rev) l

(*: paired : (a, b) -> {v | Rmem[Rfst](v) = Rmem(a)} *)
fun paired (a, b) = ListPair.zipEq (a, b)

(*: paired_bug : (a, b) -> {v | Rmem[Rfst](v) = Rmem(a)} *)
fun paired_bug (a, b) = ListPair.zip (a, b)

(*: flatten : ls -> {v | Rmem(v) = Rmem[Rmem](ls)} *)
fun flatten ls = foldr op @ [] ls

(*: ordered_bug : (a, b) -> {v | v} *)
fun ordered_bug (a : real, b) = a < b orelse a >= b
