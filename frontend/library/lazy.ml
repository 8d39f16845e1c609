type 'a t = 'a lazy_t

exception Undefined

external force : 'a t -> 'a = "force"
external force_val : 'a t -> 'a = "force"
external is_val : 'a t -> bool = "is_forced"
external from_val : 'a -> 'a t = "forced"

let from_fun f = lazy (f ())
let map f x = lazy (f (force x))
let map_val f x = if is_val x then from_val (f (force x)) else map f x
