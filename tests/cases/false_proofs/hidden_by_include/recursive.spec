hidden_trap : x -> {v | v > 0};
kept : x -> {v | v > 0};
