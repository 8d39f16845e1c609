type t = float

type fpclass = Stdlib.fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let zero = 0.
let one = 1.
let minus_one = -1.
let pi = 3.141592653589793
let epsilon = epsilon_float
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let max_float = max_float
let min_float = min_float

external neg : float -> float = "float_negate"
external abs : float -> float = "float_abs"
external sqrt : float -> float = "float_sqrt"
external cbrt : float -> float = "float_cbrt"
external exp : float -> float = "float_exp"
external exp2 : float -> float = "float_exp2"
external log : float -> float = "float_log"
external log10 : float -> float = "float_log10"
external log2 : float -> float = "float_log2"
external expm1 : float -> float = "float_expm1"
external log1p : float -> float = "float_log1p"
external cos : float -> float = "float_cos"
external sin : float -> float = "float_sin"
external tan : float -> float = "float_tan"
external acos : float -> float = "float_acos"
external asin : float -> float = "float_asin"
external atan : float -> float = "float_atan"
external cosh : float -> float = "float_cosh"
external sinh : float -> float = "float_sinh"
external tanh : float -> float = "float_tanh"
external acosh : float -> float = "float_acosh"
external asinh : float -> float = "float_asinh"
external atanh : float -> float = "float_atanh"
external erf : float -> float = "float_erf"
external erfc : float -> float = "float_erfc"
external trunc : float -> float = "float_trunc"
external round : float -> float = "float_round"
external ceil : float -> float = "float_ceil"
external floor : float -> float = "float_floor"
external succ : float -> float = "float_succ"
external pred : float -> float = "float_pred"
external add : float -> float -> float = "float_add"
external sub : float -> float -> float = "float_subtract"
external mul : float -> float -> float = "float_multiply"
external div : float -> float -> float = "float_divide"
external rem : float -> float -> float = "float_remainder"
external pow : float -> float -> float = "float_power"
external atan2 : float -> float -> float = "float_atan2"
external hypot : float -> float -> float = "float_hypot"
external copy_sign : float -> float -> float = "float_copy_sign"
external next_after : float -> float -> float = "float_next_after"
external fma : float -> float -> float -> float = "float_fma"
external hash : float -> int = "hash"

let frexp x = frexp x
let ldexp x n = ldexp x n
let modf x = modf x
let classify_float x = classify_float x
let sign_bit x = copy_sign 1. x < 0.
let is_nan (x : float) = x <> x
let is_infinite x = abs x = infinity
let is_finite x = abs x < infinity
let is_integer x = is_finite x && trunc x = x
let of_int n = float_of_int n
let to_int x = int_of_float x
let of_string s = float_of_string s
let of_string_opt s = float_of_string_opt s
let to_string x = string_of_float x
let compare (a : float) b = compare a b
let equal a b = compare a b = 0
let min a b = if is_nan a || a < b || (a = b && sign_bit a) then a else b
let max a b = if is_nan a || a > b || (a = b && sign_bit b) then a else b
let min_max a b = (min a b, max a b)
let min_num a b = if is_nan a then b else if is_nan b then a else min a b
let max_num a b = if is_nan a then b else if is_nan b then a else max a b
let min_max_num a b = (min_num a b, max_num a b)
