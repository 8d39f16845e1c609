(* Data structures with invariants: a search tree and a queue. *)

module Search_tree = struct
  type 'a t = Leaf | Node of 'a t * 'a * 'a t

  (*: relation Rroot (Node (_, x, _)) = {x};
      relation Rkeys = Rroot*;
      relation Rstep (Node (l, x, r)) = (Rkeys(l) X {x}) U ({x} X Rkeys(r));
      relation Rorder = Rstep*;
      predicate ordered(t) = forall (a, b) in Rorder(t). a < b *)

  (*: add : x -> {t | ordered(t)} -> {v | ordered(v) /\ Rkeys(v) = {x} U Rkeys(t)} *)
  let rec add x = function
    | Leaf -> Node (Leaf, x, Leaf)
    | Node (l, y, r) as t ->
        if x < y then Node (add x l, y, r) else if x > y then Node (l, y, add x r) else t

  (*: mem : x -> {t | ordered(t)} -> {v | v <=> x in Rkeys(t)} *)
  let rec mem x = function
    | Leaf -> false
    | Node (l, y, r) -> x = y || mem x (if x < y then l else r)

  (*: pop_min : {t | ordered(t) /\ t <> Leaf}
        -> {(m, v) | ordered(v) /\ Rkeys(t) = {m} U Rkeys(v) /\ forall x in Rkeys(v). m < x} *)
  let rec pop_min = function
    | Leaf -> assert false
    | Node (Leaf, x, r) -> (x, r)
    | Node (l, x, r) ->
        let m, l = pop_min l in
        (m, Node (l, x, r))

  (*: remove : x -> {t | ordered(t)} -> {v | ordered(v) /\ Rkeys(v) = Rkeys(t) - {x}} *)
  let rec remove x = function
    | Leaf -> Leaf
    | Node (l, y, r) when x < y -> Node (remove x l, y, r)
    | Node (l, y, r) when x > y -> Node (l, y, remove x r)
    | Node (l, _, Leaf) -> l
    | Node (l, _, r) ->
        let m, r = pop_min r in
        Node (l, m, r)
end

module Fifo = struct
  type 'a t = { front : 'a list; back : 'a list }

  (*: relation Ritems {front; back} = Rmem(front) U Rmem(back);
      relation Rahead {front; back} = Robs(front) U Roas(back) U (Rmem(front) X Rmem(back));
      predicate primed(q) = q.front = [] => q.back = [] *)

  (*: push : x -> {q | primed(q)} -> {v | primed(v) /\ Ritems(v) = Ritems(q) U {x}
                                       /\ Rahead(v) = Rahead(q) U (Ritems(q) X {x})} *)
  let push x q = if q.front = [] then { q with front = [ x ] } else { q with back = x :: q.back }

  (*: pop : {q | primed(q) /\ Ritems(q) <> {}}
        -> {(x, v) | primed(v) /\ Ritems(q) = {x} U Ritems(v)
                  /\ Rahead(q) = ({x} X Ritems(v)) U Rahead(v)} *)
  let pop = function
    | { front = [ x ]; back } -> (x, { front = List.rev back; back = [] })
    | { front = x :: front; back } -> (x, { front; back })
    | { front = []; _ } -> assert false
end

(*: both_present : a -> b -> {v | v} *)
let both_present a b =
  let t = Search_tree.(add a (add b Leaf)) in
  Search_tree.mem a t && Search_tree.mem b t
