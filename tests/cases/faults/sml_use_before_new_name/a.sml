fun length _ = ~1
