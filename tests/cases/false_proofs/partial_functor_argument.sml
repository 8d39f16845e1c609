(* must fail *)
(* flags: --safety *)
(* Breaks: first_trap [] raises Empty. *)
functor First (L : LIST) = struct fun first l = L.hd l end
structure Lists = First (List)
fun first_trap l = Lists.first l
