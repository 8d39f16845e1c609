use "a.sml";
fun g () = Util.f 1
