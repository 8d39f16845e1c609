safe init : {n | 0 <= n} -> f -> _;
