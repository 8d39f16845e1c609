(* flags: --safety *)
(* expect: copy copy_trap whole whole_trap floats floats_trap roll roll_trap grid grid_trap *)
(* expect: numbers numbers_trap field_trap older_trap local_set local_map local_table left_out *)
(* expect: older_size older_size_trap *)
(* Ranges and sizes outside the built-in modules, and the exceptions that --safety allows. *)

let copy from onto b = output onto b 0 (input from b 0 (Bytes.length b))
let copy_trap from onto b = output onto b 1 (input from b 0 (Bytes.length b))
let whole out s = output_substring out s 0 (String.length s)
let whole_trap out s = output_substring out s 0 1
let older_size () = Array.create 1 0
let older_size_trap () = Array.create (-1) 0
let floats n = Float.Array.make (abs n) 0.
let floats_trap n = Float.Array.make (n - 1) 0.
let roll state = Random.State.int state 6
let roll_trap state n = Random.State.int state (abs n)
let grid n = Bigarray.Array2.create Bigarray.int Bigarray.c_layout 2 (abs n)
let grid_trap n = Bigarray.Array2.create Bigarray.int Bigarray.c_layout 2 (n + 1)
let numbers n = Seq.init (abs n) Fun.id
let numbers_trap n = Seq.init n Fun.id
let field_trap x = Obj.field x 1
let older_trap n = Pervasives.( / ) 1 n

let local_set l = let module S = Set.Make (Int) in S.elements (S.map succ (S.of_list l))
let local_map k = let module M = Map.Make (Int) in M.find k (M.add k 1 M.empty)

let local_table k =
  let module H = Hashtbl.Make (struct include Int let hash n = n end) in
  H.mem (H.create 1) k

let left_out buffer queue table s =
  ignore (Buffer.nth buffer 3, Uchar.of_int 3, Queue.pop queue, Hashtbl.find table 0);
  int_of_string s + Elsewhere.get buffer 3 + Float.Array.length (Float.Array.of_list [])
