(* expect: fine empty_trap opened opened_trap *)
(*: assume List.hd : {l | l <> []} -> v;
    assume Absent.f : {n | n > 0} -> v *)
let fine () = List.hd [ 1 ]
let empty_trap () : int = List.hd []
let opened () = Absent.(f 1)
let opened_trap () = Absent.(f 0)
