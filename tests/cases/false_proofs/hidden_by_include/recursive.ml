let hidden_trap _ = 1
let kept _ = 1

module rec R : sig
  val hidden_trap : int -> int
end = struct
  let hidden_trap _ = -1
end

include R
