val first : int array -> int
val both_bug : int array -> int
val guarded : int array -> int
