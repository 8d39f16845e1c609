safe extract : (s, {i | 0 <= i /\ i <= length(s)},
  {count | forall n in Ropt(count). 0 <= n /\ i + n <= length(s)}) -> _;

fields : ends -> s -> {v | v <> []};
