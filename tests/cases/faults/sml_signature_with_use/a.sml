signature S = sig
  (*: one : u -> {v | v > 0} *)
  val one : unit -> int
end
