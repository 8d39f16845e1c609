(* flags: --safety *)
(* expect: any any_bug letter letter_bug bucket bucket_bug after after_bug squares second second_bug *)
(* expect: pairs pairs_bug first_word middle corner_bug copied *)
(* The library's partial functions, and the results that keep calls of them safe. *)

let any a = if Array.length a = 0 || Array.length a > 1000 then 0 else a.(Random.int (Array.length a))
let any_bug (a : int array) = if Array.length a > 1000 then 0 else a.(Array.length a / 2)
let letter n = Char.chr (97 + (abs n mod 26))
let letter_bug n = Char.chr (97 + n)
let bucket key = (Array.make 16 0).(Hashtbl.hash key land 15)
let bucket_bug n = (Array.make 16 0).(n land 16)

let after s =
  match String.index_opt s '=' with
  | Some i -> String.sub s (i + 1) (String.length s - i - 1)
  | None -> s

let after_bug s =
  match String.index_opt s 'a' with Some i -> String.sub s (i + 1) (String.length s - i) | None -> s

let squares (a : int array) = Array.init (Array.length a) (fun i -> a.(i) * a.(i))
let second l = if List.length l > 1 then List.nth l 1 else 0
let second_bug l = if l <> [] then List.hd (List.tl l) else 0
let pairs l = List.combine l (List.map succ l)
let pairs_bug l = List.combine l (List.filter (fun x -> x > 0) l)
let first_word s = List.hd (String.split_on_char ' ' s)
let middle a = if Array.length a = 0 then 0 else a.((Array.length a - 1) lsr 1)
let corner_bug n = (Array.make (abs n) 0).(0)

let copied (a : int array) =
  let b = Array.make (2 * Array.length a) 0 in
  Array.blit a 0 b (Array.length a) (Array.length a);
  b
