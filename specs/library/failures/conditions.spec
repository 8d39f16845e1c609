(* The conditions that the tables beside this file name. One whose name starts with `array` is for
   an array, and one whose name starts with `text` for a string or bytes. *)

safe divisor : a -> {b | b <> 0} -> _;
safe paired_divisor : (a, {b | b <> 0}) -> _;
safe size : {n | 0 <= n} -> _;
safe second_size : x -> {n | 0 <= n} -> _;
safe two_sizes : {rows | 0 <= rows} -> {columns | 0 <= columns} -> _;
safe paired_size : ({n | 0 <= n}, x) -> _;
safe table_sizes : ({rows | 0 <= rows}, {columns | 0 <= columns}, x) -> _;
safe second_table_sizes : order -> ({rows | 0 <= rows}, {columns | 0 <= columns}, f) -> _;
safe bigarray_size : kind -> layout -> {n | 0 <= n} -> _;
safe bigarray_sizes : kind -> layout -> {rows | 0 <= rows} -> {columns | 0 <= columns} -> _;
safe random_bound : state -> {bound | 0 < bound /\ bound < 1073741824} -> _;
safe full_random_bound : state -> {bound | 0 < bound} -> _;
safe power : {(base, n) | base <> 0 \/ 0 <= n} -> _;

safe array_index : a -> {i | 0 <= i /\ i < length(a)} -> _;
safe array_range : a -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(a)} -> _;
safe array_slice : (a, {start | 0 <= start /\ start <= length(a)},
  {count | forall n in Ropt(count). 0 <= n /\ start + n <= length(a)}) -> _;
safe array_blit : a -> {from | 0 <= from} -> b -> {at | 0 <= at}
  -> {n | 0 <= n /\ from + n <= length(a) /\ at + n <= length(b)} -> _;

safe text_index : s -> {i | 0 <= i /\ i < length(s)} -> _;
safe text_index16 : s -> {i | 0 <= i /\ i + 2 <= length(s)} -> _;
safe text_index32 : s -> {i | 0 <= i /\ i + 4 <= length(s)} -> _;
safe text_index64 : s -> {i | 0 <= i /\ i + 8 <= length(s)} -> _;
safe text_range : s -> {start | 0 <= start} -> {n | 0 <= n /\ start + n <= length(s)} -> _;
safe text_transfer : channel -> s -> {start | 0 <= start}
  -> {n | 0 <= n /\ start + n <= length(s)} -> _;
safe text_part : (s, {start | 0 <= start}, {n | 0 <= n /\ start + n <= length(s)}) -> _;
safe text_slice : (s, {start | 0 <= start /\ start <= length(s)},
  {count | forall n in Ropt(count). 0 <= n /\ start + n <= length(s)}) -> _;
safe text_blit : s -> {from | 0 <= from} -> b -> {at | 0 <= at}
  -> {n | 0 <= n /\ from + n <= length(s) /\ at + n <= length(b)} -> _;
