safe add_substring : b -> s -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(s)} -> _;
safe add_subbytes : b -> s -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(s)} -> _;
