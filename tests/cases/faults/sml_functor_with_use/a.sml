functor F (X : sig
  (*: n : {v | v > 0} *)
  val n : int
end) = struct val k = X.n end
