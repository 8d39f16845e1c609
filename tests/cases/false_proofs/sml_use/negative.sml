fun sign () = ~1
