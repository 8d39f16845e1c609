safe array : ({n | 0 <= n}, x) -> _;
safe tabulate : ({n | 0 <= n}, f) -> _;
