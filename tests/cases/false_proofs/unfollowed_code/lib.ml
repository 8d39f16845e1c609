let add = let k = 10 in fun x -> k + x
let divide = let k = 10 in fun x -> k / x
let double x = 2 * x
let invert x = 10 / x
