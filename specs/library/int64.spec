safe div : a -> {b | b <> zero} -> _;
safe rem : a -> {b | b <> zero} -> _;
safe unsigned_div : a -> {b | b <> zero} -> _;
safe unsigned_rem : a -> {b | b <> zero} -> _;

of_int : n -> {v | v = zero <=> n = 0};
