opaque_identity : x -> {v | v = x};
