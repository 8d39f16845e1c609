(* A wrong `subst`: a binder captures the free variables of what is put under it. *)

datatype term = Var of string | App of term * term | Abs of string * term

exception NotAnAbstraction

fun contains [] _ = false
  | contains (name :: names) x = name = x orelse contains names x

fun freeVars (Var x) = [x]
  | freeVars (App (f, a)) = freeVars f @ freeVars a
  | freeVars (Abs (x, body)) = List.filter (fn y => y <> x) (freeVars body)

fun createNewName taken x = if contains taken x then createNewName taken (x ^ "'") else x

fun alphaConvert (Abs (x, body)) =
      let val x' = createNewName (x :: freeVars body) x
      in Abs (x', subst (Var x') x body) end
  | alphaConvert _ = raise NotAnAbstraction

and subst s x (e as Var y) = if y = x then s else e
  | subst s x (App (f, a)) = App (subst s x f, subst s x a)
  | subst s x (e as Abs (y, body)) =
      if y = x then e else Abs (y, subst s x body)
