structure Tree = struct datatype t = leaf | node of int end
