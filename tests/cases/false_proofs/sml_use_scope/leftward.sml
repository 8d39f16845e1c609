infix 6 -
