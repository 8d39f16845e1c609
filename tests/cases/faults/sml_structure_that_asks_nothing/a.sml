structure Util = struct
  (*: next : x -> {v | v > x} *)
  fun next x = x + 1
end
