type 'a t = { hidden__ : Stdlib__base.hidden; mutable front__ : 'a list; mutable back__ : 'a list }

exception Empty

let items__ q = q.front__ @ List.rev q.back__
let create () = { hidden__ = Stdlib__base.hidden; front__ = []; back__ = [] }
let copy q = { hidden__ = Stdlib__base.hidden; front__ = q.front__; back__ = q.back__ }
let clear q = q.front__ <- []; q.back__ <- []
let add x q = q.back__ <- x :: q.back__
let push x q = add x q

let peek_opt q =
  if List.is_empty q.front__ then begin
    q.front__ <- List.rev q.back__;
    q.back__ <- []
  end;
  match q.front__ with [] -> None | x :: _ -> Some x

let take_opt q =
  let first = peek_opt q in
  q.front__ <- List.drop 1 q.front__;
  first

let peek q = match peek_opt q with Some x -> x | None -> raise Empty
let take q = match take_opt q with Some x -> x | None -> raise Empty
let top q = peek q
let pop q = take q
let drop q = ignore (take q)
let is_empty q = List.is_empty q.front__ && List.is_empty q.back__
let length q = List.length q.front__ + List.length q.back__
let iter f q = List.iter f (items__ (Stdlib__base.opaque q))
let fold f acc q = List.fold_left f acc (items__ (Stdlib__base.opaque q))

let transfer from onto =
  let items = items__ from in
  List.iter (fun x -> add x onto) items;
  clear from

let to_seq q = Stdlib__base.opaque (List.to_seq (items__ q))
let add_seq q items = Stdlib__base.iter_seq (fun x -> add x q) items
let of_seq items = let q = create () in add_seq q items; q
