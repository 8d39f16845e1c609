(* flags: --safety *)
(* expect: aliased aliased_trap paired_trap wrapped_trap module_trap *)
let check x = assert (x = x)

let aliased () = let g = check in g 1
let aliased_trap () = let g = check in g nan
let paired_trap () = let g, _ = (check, 0) in g nan
let wrapped_trap () = let g = let h = check in fun x -> h x in g nan
let module_trap () = let module M = struct let g = check end in M.g nan
