(* Each feature that OCaml lacks, with a true spec and a false twin. *)

(*: half : n -> {v | 2 * v <= n} *)
fun half n = n div 2

(*: half_bug : n -> {v | 2 * v <= n} *)
fun half_bug n = Int.quot (n, 2)

(*: parity : n -> {v | v = 0 \/ v = 1} *)
fun parity n = n mod 2

(*: parity_bug : n -> {v | v = 0 \/ v = 1} *)
fun parity_bug n = Int.rem (n, 2)

(*: distance : (a, b) -> {v | v >= 0} *)
fun distance (a, b) = abs (a - b)

(*: inOrder : u -> {(a, b) | a < b} *)
fun inOrder () = let val r = ref 0 in (!r, (r := 1; !r)) end

(*: inOrder_bug : u -> {(a, b) | b < a} *)
fun inOrder_bug () = let val r = ref 0 in (!r, (r := 1; !r)) end

(*: written : u -> {v | v = 1} *)
fun written () = let val r = ref 0 in #a {b = r := 1, a = !r} end

(*: written_bug : u -> {v | v = 0} *)
fun written_bug () = let val r = ref 0 in #a {b = r := 1, a = !r} end

(*: staged : u -> {v | v = 1} *)
fun staged () = let val r = ref 0 fun set n = (r := n; fn x => x) in set 1 (!r) end

(*: staged_bug : u -> {v | v = 0} *)
fun staged_bug () = let val r = ref 0 fun set n = (r := n; fn x => x) in set 1 (!r) end

(*: sameCell_bug : u -> {v | v} *)
fun sameCell_bug () = ref 1 = ref 1

type 'a queue = {front : 'a list, back : 'a list}

(*: relation Ritems {front; back} = Rmem(front) U Rmem(back);
    push : (x, q) -> {v | Ritems(v) = Ritems(q) U {x} /\ v.front = q.front} *)
fun push (x, q : 'a queue) = {front = #front q, back = x :: #back q}

(*: push_bug : (x, q) -> {v | Ritems(v) = Ritems(q) U {x}} *)
fun push_bug (x, {front, ...} : 'a queue) = {front = front, back = [x]}

datatype 'a tree = leaf | node of {left : 'a tree, key : 'a, right : 'a tree}

(*: relation Rkey (node {key}) = {key};
    relation Rkeys = Rkey*;
    keys : t -> {v | Rmem(v) = Rkeys(t)} *)
fun keys leaf = [] | keys (node n) = keys (#left n) @ #key n :: keys (#right n)

(*: keys_bug : t -> {v | Rmem(v) = Rkeys(t)} *)
fun keys_bug leaf = [] | keys_bug (node {key, right, ...}) = key :: keys_bug right

(*: cons : (x, l) -> {v | Rmem(v) = {x} U Rmem(l)} *)
fun cons pair = op :: pair

(*: firsts : l -> {v | Rmem(v) = Rmem[Rfst](l)} *)
fun firsts l = map #1 (l : ('a * 'b) list)

(*: firsts_bug : l -> {v | Rmem(v) = Rmem[Rfst](l)} *)
fun firsts_bug l = map #2 (l : ('a * 'a) list)

(*: reverse : l -> {v | Robs(v) = Roas(l)} *)
fun reverse l = foldl op :: [] l

(*: reverse_bug : l -> {v | Robs(v) = Roas(l)} *)
fun reverse_bug l = foldr op :: [] l

(*: without : k -> l -> {v | Rmem(v) = Rmem(l) - {k}} *)
fun without k l = List.filter (fn x => x <> k) l

(*: has : k -> l -> {v | v <=> (k in Rmem(l))} *)
fun has k l = List.exists (fn x => x = k) l

(*: first : l -> {v | Ropt(v) = Rhd(l)} *)
fun first l = if null l then NONE else SOME (hd l)

(*: safely : l -> {v | Ropt(v) C= Rmem(l)} *)
fun safely l = SOME (List.last l) handle Empty => NONE

(*: larger : (a, b) -> {v | v >= a /\ v >= b} *)
fun larger (a, b) = case Int.compare (a, b) of LESS => b | _ => a

local
  (*: onto : (a, b) -> {v | Rmem(v) = Rmem(a) U Rmem(b)} *)
  fun onto ([], b) = b | onto (x :: a, b) = onto (a, x :: b)
in
  (*: copy : l -> {v | Rmem(v) = Rmem(l)} *)
  fun copy l = onto (l, [])
end

structure Stack :> sig type 'a t val fromList : 'a list -> 'a t end = struct
  type 'a t = 'a list

  (*: fromList : l -> {v | len(v) = len(l)} *)
  fun fromList l = rev l
end

functor Keep (type t val wanted : t -> bool) = struct
  (*: keep : l -> {v | Rmem(v) C= Rmem(l)} *)
  fun keep l = List.filter wanted l

  (*: keep_bug : l -> {v | Rmem(v) = Rmem(l)} *)
  fun keep_bug l = List.filter wanted l
end

infix 6 +
fun a + b = a - b

(*: next_bug : n -> {v | v > n} *)
fun next_bug n = n + 1
