module type S = sig
  val value_trap : int -> int
  module A : sig val inner_trap : int -> int val block_trap : int -> int end
end

let packed =
  (module struct
    let value_trap _ = -1
    module A = struct let inner_trap _ = -1 let block_trap _ = -1 end
  end : S)

let value_trap _ = 1
module A = struct let inner_trap _ = 1 let block_trap _ = 1 end
include (val packed : S)
let later _ = 1
