safe chr : {n | 0 <= n /\ n <= 255} -> _;
safe unsafe_chr : {n | 0 <= n /\ n <= 255} -> _;
