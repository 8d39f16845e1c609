safe get : b -> {i | 0 <= i /\ i < length(b)} -> _;
safe set : b -> {i | 0 <= i /\ i < length(b)} -> c -> _;
safe unsafe_get : b -> {i | 0 <= i /\ i < length(b)} -> _;
safe unsafe_set : b -> {i | 0 <= i /\ i < length(b)} -> c -> _;
safe get_uint8 : b -> {i | 0 <= i /\ i < length(b)} -> _;
safe set_uint8 : b -> {i | 0 <= i /\ i < length(b)} -> n -> _;
safe create : {n | 0 <= n} -> _;
safe make : {n | 0 <= n} -> c -> _;
safe init : {n | 0 <= n} -> f -> _;
safe sub : b -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(b)} -> _;
safe sub_string : b -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(b)} -> _;
safe fill : b -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(b)} -> c -> _;
safe blit : a -> {from | 0 <= from} -> b -> {at | 0 <= at}
  -> {n | 0 <= n /\ from + n <= length(a) /\ at + n <= length(b)} -> _;
safe blit_string : s -> {from | 0 <= from} -> b -> {at | 0 <= at}
  -> {n | 0 <= n /\ from + n <= length(s) /\ at + n <= length(b)} -> _;
safe index_from : b -> {i | 0 <= i /\ i <= length(b)} -> c -> _;
safe index_from_opt : b -> {i | 0 <= i /\ i <= length(b)} -> c -> _;
safe contains_from : b -> {i | 0 <= i /\ i <= length(b)} -> c -> _;
safe rindex_from : b -> {i | -1 <= i /\ i < length(b)} -> c -> _;
safe rindex_from_opt : b -> {i | -1 <= i /\ i < length(b)} -> c -> _;
safe rcontains_from : b -> {i | 0 <= i /\ i < length(b)} -> c -> _;

get : b -> i -> {_ | 0 <= i /\ i < length(b)};
set : b -> i -> c -> {_ | 0 <= i /\ i < length(b)};
create : n -> {v | length(v) = n};
