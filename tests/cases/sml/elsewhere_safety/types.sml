datatype tree = leaf | Fork
