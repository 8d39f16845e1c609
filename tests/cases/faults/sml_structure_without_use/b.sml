(* error: line 2 names Util *)
fun g () = Util.f 0
