exception Late
val now : int = Int.fromLarge (Time.toMicroseconds (Time.now ()))
val limit = 2 + 3
fun read () = now
fun next n = if n > limit then raise Late else n + 1
structure Clock = struct val start = now end
