(*: constant_trap : p -> {v | v} *)
fun constant_trap p = case p of (leaf, 0) => true | (_, 1) => true | (_, n) => n <> 0
(*: variable : p -> {v | v} *)
fun variable p = case p of (tree, 0) => true | (_, 1) => true | (_, n) => n <> 0
