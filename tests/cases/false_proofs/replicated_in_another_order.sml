functor F (M : sig datatype shade = dark | light end) = struct
  datatype shade = datatype M.shade
end

structure M = F (struct datatype shade = light | dark end)

(*: pick_trap : u -> {v | v = 0} *)
fun pick_trap () = case M.light of M.dark => 0 | _ => 1
