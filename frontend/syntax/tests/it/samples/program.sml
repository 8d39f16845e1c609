(* Rare syntax. Each declaration starts a line. *)
datatype ('a, 'b) t = A | op B of 'a * 'b | C of {x : int, 1 : 'b -> 'b} withtype u = int list
datatype copy = datatype M.t
type ''a pair = ''a * ''a and none = {}
exception E of string
exception F = M.E
val 'a rec f = fn (x : 'a) => x and g = fn _ => ()
val {a, b = SOME _, c : int as 1, ...} = r and (x as [_, #"a"], nil, op :: (y, z)) = s
fun ('a, 'b) h 0 y : int = (y; ~1) | h x y = case x of 1 => 0x1F | _ => raise E "a\^A\  \b"
val loop = while !r < 1.0e~3 do r := #1 p + #name q handle Div => 0w1 | _ => let in a; b end;
  infix 5 ++ infixr ** nonfix div
fun a ++ b = div (a, b) and (a ** b) c = op ++ (a, b)
local val hidden = 1 in val shown = hidden end
abstype s = S of int with fun make n = S n end
signature S = sig eqtype t type 'a u = int val + : t and x : t structure A : T include U V end
signature T = sig structure A : S sharing type A.t = t end where type t = int and type u = t
structure A :> S = struct open B C.D end : T
structure B = let val x = 1 in F (val y = x) end
functor F (X : S) : T = G (X)
functor G (type t val x : t) = struct end
