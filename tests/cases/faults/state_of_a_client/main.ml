let () = Counter.count := 1
