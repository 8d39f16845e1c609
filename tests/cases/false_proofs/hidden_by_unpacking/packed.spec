value_trap : x -> {v | v > 0};
A.inner_trap : x -> {v | v > 0};
module A { block_trap : x -> {v | v > 0}; }
later : x -> {v | v > 0};
