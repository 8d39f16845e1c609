hash : x -> {v | v >= 0};
seeded_hash : seed -> x -> {v | v >= 0};
