bits : _ -> {v | 0 <= v /\ v < 1073741824};
int : bound -> {v | 0 <= v /\ v < bound};
full_int : bound -> {v | 0 <= v /\ v < bound};
safe int : {bound | 0 < bound /\ bound < 1073741824} -> _;
safe full_int : {bound | 0 < bound} -> _;
