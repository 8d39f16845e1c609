infix 9 -
