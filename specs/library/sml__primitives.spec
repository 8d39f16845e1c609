extract : s -> start -> n -> {v | length(v) = n};
repeat : n -> c -> {v | length(v) = n};
