type 'a t = { hidden__ : Stdlib__base.hidden; mutable items__ : 'a list }

exception Empty

let create () = { hidden__ = Stdlib__base.hidden; items__ = [] }
let copy s = { hidden__ = Stdlib__base.hidden; items__ = s.items__ }
let clear s = s.items__ <- []
let push x s = s.items__ <- x :: s.items__
let top_opt s = match s.items__ with [] -> None | x :: _ -> Some x
let top s = match s.items__ with [] -> raise Empty | x :: _ -> x
let pop_opt s = match s.items__ with [] -> None | x :: rest -> s.items__ <- rest; Some x
let pop s = match s.items__ with [] -> raise Empty | x :: rest -> s.items__ <- rest; x
let drop s = ignore (pop s)
let is_empty s = List.is_empty s.items__
let length s = List.length s.items__
let iter f s = List.iter f s.items__
let fold f acc s = List.fold_left f acc s.items__
let to_seq s = List.to_seq s.items__
let add_seq s items = Stdlib__base.iter_seq (fun x -> push x s) items
let of_seq items = let s = create () in add_seq s items; s
