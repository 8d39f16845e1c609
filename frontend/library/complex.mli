type t = { re : float; im : float }

val zero : t
val one : t
val i : t
val neg : t -> t
val add : t -> t -> t
val sub : t -> t -> t
val mul : t -> t -> t
val div : t -> t -> t
val norm : t -> float
