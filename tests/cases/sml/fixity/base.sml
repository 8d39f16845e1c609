infixr 6 -
local infix 9 + in end
