safe get : s -> {i | 0 <= i /\ i < length(s)} -> _;
safe unsafe_get : s -> {i | 0 <= i /\ i < length(s)} -> _;
safe get_uint8 : s -> {i | 0 <= i /\ i < length(s)} -> _;
safe make : {n | 0 <= n} -> c -> _;
safe init : {n | 0 <= n} -> f -> _;
safe sub : s -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(s)} -> _;
safe blit : s -> {from | 0 <= from} -> b -> {at | 0 <= at}
  -> {n | 0 <= n /\ from + n <= length(s) /\ at + n <= length(b)} -> _;
safe index_from : s -> {i | 0 <= i /\ i <= length(s)} -> c -> _;
safe index_from_opt : s -> {i | 0 <= i /\ i <= length(s)} -> c -> _;
safe contains_from : s -> {i | 0 <= i /\ i <= length(s)} -> c -> _;
safe rindex_from : s -> {i | -1 <= i /\ i < length(s)} -> c -> _;
safe rindex_from_opt : s -> {i | -1 <= i /\ i < length(s)} -> c -> _;
safe rcontains_from : s -> {i | 0 <= i /\ i < length(s)} -> c -> _;

get : s -> i -> {_ | 0 <= i /\ i < length(s)};
make : n -> c -> {v | length(v) = n};
init : n -> ({i | 0 <= i /\ i < n} -> c) -> {v | length(v) = n};
sub : s -> start -> n -> {v | length(v) = n /\ 0 <= start /\ start + n <= length(s)};
of_bytes : b -> {v | length(v) = length(b)};
to_bytes : s -> {v | length(v) = length(s)};
concat : separator -> l -> {v | (l = [] => v = "") /\ forall s in Rmem(l). length(s) <= length(v)};
trim : s -> {v | length(v) <= length(s)};
escaped : s -> {v | length(v) >= length(s)};
uppercase_ascii : s -> {v | length(v) = length(s)};
lowercase_ascii : s -> {v | length(v) = length(s)};
index_from_opt : s -> from -> c -> {v | forall i in Ropt(v). 0 <= from /\ from <= i /\ i < length(s)};
rindex_from_opt : s -> from -> c -> {v | forall i in Ropt(v). i <= from /\ 0 <= i /\ i < length(s)};
split_on_char : c -> s -> {v | v <> [] /\ len(v) <= length(s) + 1
  /\ forall part in Rmem(v). length(part) <= length(s)};
hash : s -> {v | v >= 0};
