structure Util = struct
  (*: f : {x | x > 0} -> {v | v > 0} *)
  fun f (x : int) = x
end
